"""A schedule as a table: the whole of a CSV file, and the first sheet of a plan's workbook."""

from functools import cache
from operator import attrgetter
from typing import Any

from islands.formats.tables.cells.clock import TableClock
from islands.formats.tables.cells.names import for_csv
from islands.formats.tables.layouts import csv_file
from islands.formats.tables.plan.marks import pins_of
from islands.formats.tables.plan.plan_layout import PLAN, STATED_COLUMNS
from islands.formats.tables.workbooks.sheet import Grid
from islands.model.instance import Instance
from islands.model.schedule import Schedule
from islands.model.shop.progress import number_of

_TEXT_COLUMNS = ("job", "machine", "name", "team")


def step_names(instance: Instance, schedule: Schedule) -> list[str | None]:
    """The name of each scheduled operation's step."""
    steps = {job.id: job.operations for job in instance.jobs}
    return [
        steps[entry.job][entry.step - 1].name if 0 < entry.step <= len(steps.get(entry.job, ())) else None
        for entry in schedule.operations
    ]


def label_headings(instance: Instance) -> dict[str, str]:
    """Each label's heading. One that a plan has for something else is marked as not to be read."""
    names = dict.fromkeys(name for job in instance.jobs for name in job.labels)
    taken = (name for name in names if PLAN.heading(name) or name.endswith("_time"))
    return {name: name for name in names} | {name: f"# {name} label" for name in taken}


def planners_columns(instance: Instance, schedule: Schedule) -> dict[str, list[Any]]:
    """The steps' own numbers and the jobs' labels, if there are any."""
    jobs, columns = {job.id: job for job in instance.jobs}, dict[str, list[Any]]()
    if any(step.number is not None for job in instance.jobs for step in job.operations):
        columns["number"] = [
            number_of(jobs[at.job], at.step) if at.job in jobs else at.step for at in schedule.operations
        ]
    for name, heading in label_headings(instance).items():
        columns[heading] = [
            jobs[at.job].labels.get(name) if at.job in jobs else None for at in schedule.operations
        ]
    return columns


def plan_columns(instance: Instance, schedule: Schedule) -> dict[str, list[Any]]:
    """Those after `name` are there only if they are used, so the others never change their place."""
    entries = schedule.operations
    columns = {name: list(map(attrgetter(name), entries)) for name in (*STATED_COLUMNS, "portions")}
    columns["name"] = step_names(instance, schedule)
    if instance.teams or any(at.team is not None for at in entries):
        columns["team"] = [at.team for at in entries]
    if any(at.setup_start is not None for at in entries):
        columns["setup_start"] = [at.setup_start for at in entries]
    if pins := pins_of(instance):
        columns["pinned"] = [
            "yes" if (at.job, at.lot, at.step, at.machine, at.start) in pins else None for at in entries
        ]
    if any(at.persons for at in entries):
        columns["persons"] = [" ".join(map(str, at.persons or ())) or None for at in entries]
    return columns | planners_columns(instance, schedule)


def encode_csv(instance: Instance, schedule: Schedule) -> bytes:
    text, columns = cache(for_csv), plan_columns(instance, schedule)
    for name in columns.keys() & {*_TEXT_COLUMNS, *label_headings(instance).values()}:
        columns[name] = [None if cell is None else text(cell) for cell in columns[name]]
    # A plan that goes beyond its first day may be replanned under another origin.
    clock = TableClock(instance.time_unit, instance.origin)
    if instance.origin and any(at.start < 0 or clock.day_of(at.end) for at in schedule.operations):
        columns["origin"] = [instance.origin.isoformat(" ")] * len(schedule.operations)
    return csv_file.encode(Grid(list(map(text, columns)), list(zip(*columns.values(), strict=True))))
