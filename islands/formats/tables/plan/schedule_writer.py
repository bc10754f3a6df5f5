"""A schedule as a table: the whole of a CSV file, and the first sheet of a plan's workbook."""

from functools import cache
from operator import attrgetter
from typing import Any

from islands.formats.tables.cells.names import for_csv
from islands.formats.tables.layouts import csv_file
from islands.formats.tables.plan.marks import pins_of
from islands.formats.tables.plan.plan_layout import STATED_COLUMNS
from islands.formats.tables.workbooks.sheet import Grid
from islands.model.instance import Instance
from islands.model.schedule import Schedule

_TEXT_COLUMNS = ("job", "machine", "name", "team")


def step_names(instance: Instance, schedule: Schedule) -> list[str | None]:
    """The name of each scheduled operation's step."""
    steps = {job.id: job.operations for job in instance.jobs}
    return [
        steps[entry.job][entry.step - 1].name if 0 < entry.step <= len(steps.get(entry.job, ())) else None
        for entry in schedule.operations
    ]


def plan_columns(instance: Instance, schedule: Schedule) -> dict[str, list[Any]]:
    """`team` and `pinned` come last, and only if they are used, so the others never change their place."""
    entries = schedule.operations
    columns = {name: list(map(attrgetter(name), entries)) for name in (*STATED_COLUMNS, "portions")}
    columns["name"] = step_names(instance, schedule)
    if instance.teams or any(at.team is not None for at in entries):
        columns["team"] = [at.team for at in entries]
    if pins := pins_of(instance):
        columns["pinned"] = [
            "yes" if (at.job, at.lot, at.step, at.machine, at.start) in pins else None for at in entries
        ]
    return columns


def encode_csv(instance: Instance, schedule: Schedule) -> bytes:
    text, columns = cache(for_csv), plan_columns(instance, schedule)
    for name in columns.keys() & _TEXT_COLUMNS:
        columns[name] = [None if cell is None else text(cell) for cell in columns[name]]
    return csv_file.encode(Grid(list(columns), list(zip(*columns.values(), strict=True))))
