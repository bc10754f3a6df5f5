"""Reads a schedule from a CSV file or a workbook, which a planner may have edited."""

import warnings
from collections.abc import Callable
from dataclasses import replace
from datetime import timedelta
from functools import partial

from islands.formats.tables.cells.clock import DAY, TableClock, daily_clock_time
from islands.formats.tables.cells.names import Names, read_text
from islands.formats.tables.cells.notation import Notation, shown_cell
from islands.formats.tables.instance.settings import read_format, read_objective, read_origin
from islands.formats.tables.layouts import csv_file
from islands.formats.tables.layouts.columns import keyword
from islands.formats.tables.layouts.table import Table
from islands.formats.tables.plan.marks import Mark, TimeReader, read_marks
from islands.formats.tables.plan.plan_layout import PLAN, SUMMARY, SUMMARY_SHEET
from islands.formats.tables.plan.plan_table import PlanTable
from islands.formats.tables.plan.schedule_writer import label_headings
from islands.formats.tables.workbooks.opening import open_workbook
from islands.formats.tables.workbooks.sheet import Cell, CellError
from islands.model import limits
from islands.model.errors import InputError, InputWarning
from islands.model.instance import Instance, Number, Objective
from islands.model.schedule import Schedule, ScheduledOperation, on_clock_of, origin_text
from islands.model.validation.faults import Faults
from islands.model.validation.values import text_fault


def decode(content: bytes | str, source: str, instance: Instance) -> Schedule:
    """The plan without the planner's marks, which get a warning."""
    schedule, marks = decode_marked(content, source, instance)
    if marks:
        more = f" and {len(marks) - 1} more" if len(marks) > 1 else ""
        message = "actual times and pins are not used here; give the plan to `islands replan` to use them"
        warnings.warn(f"{source}: {marks[0].place}{more}: {message}", InputWarning, stacklevel=2)
    return schedule


def decode_marked(content: bytes | str, source: str, instance: Instance) -> tuple[Schedule, list[Mark]]:
    """`content` is a workbook's bytes or a CSV file's text.

    A workbook's value and verdict are not read: they would be stale after any edit.
    """
    faults = Faults(source)
    objective = now = None
    if isinstance(content, str):
        sheet = csv_file.read_sheet(content, PLAN.name, PLAN, source)
    else:
        workbook = open_workbook(content, source)
        if not workbook.sheets:
            raise InputError(
                f"{source}: the workbook has no sheets; give a plan, as `islands solve` writes it"
            )
        titled = {keyword(title): (title, part) for title, part in reversed(workbook.sheets)}
        if SUMMARY_SHEET in titled:
            summary = Table(SUMMARY, workbook.read(*titled[SUMMARY_SHEET]), Notation(), faults)
            objective, now = _read_summary(summary, TableClock(instance.time_unit, instance.origin))
        sheet = workbook.read(*titled.get(PLAN.name) or titled.get("schedule") or workbook.sheets[0])
    table = PlanTable(PLAN, sheet, faults, label_headings(instance))
    if not table and not faults:
        faults.add(table.label, "there are no operations; give a schedule, as `islands solve` writes it")
    faults.raise_any()
    stated = table.value(0, "origin", partial(read_origin, notation=table.notation))
    made_for = replace(instance, origin=instance.origin and (stated or instance.origin))
    rows = _read_operations(table, made_for, as_typed=isinstance(content, bytes))
    faults.raise_any()
    operations = on_clock_of(instance, Schedule(rows, origin=origin_text(made_for.origin)), source).operations
    clock = TableClock(instance.time_unit, instance.origin)
    marks = read_marks(table, operations, instance, time_reader(table, clock))
    faults.raise_any()
    return Schedule(operations, objective=objective, origin=origin_text(instance.origin), now=now), marks


def _read_summary(table: Table, clock: TableClock) -> tuple[Objective | None, int | None]:
    stated = zip(table.cells("key"), table.cells("value"), strict=True)
    rows = {keyword(str(key)): row for row, (key, value) in enumerate(stated) if value is not None}
    if "format" in rows:
        table.value(rows["format"], "value", partial(read_format, notation=table.notation))
    objective = table.value(rows["objective"], "value", read_objective) if "objective" in rows else None
    try:
        now = clock.instant(table.cells("value")[rows["now"]], table.notation) if "now" in rows else None
    except CellError:
        now = None
    return objective, now if isinstance(now, int) else None


def _read_operations(table: Table, instance: Instance, as_typed: bool) -> list[ScheduledOperation]:
    def count(cell: Cell) -> int:
        return _whole(table.notation.whole_number(cell), cell, "number")

    jobs = Names("job", (job.id for job in instance.jobs))
    machines = Names("machine", (machine.id for machine in instance.machines))
    teams = Names("team", (team.id for team in instance.teams))
    clock = TableClock(instance.time_unit, instance.origin)
    table.check_units(clock.unit)
    ids = table.values("job", _id_reader(jobs, as_typed), "")
    starts, ends = _read_times(table, clock)
    setup_starts = [
        _beside(time, start, -1, clock) if isinstance(time, timedelta) else time
        for time, start in zip(
            table.values("setup_start", time_reader(table, clock), None), starts, strict=True
        )
    ]
    return list(
        map(
            ScheduledOperation,
            ids,
            table.values("lot", count, 0),
            _positions(instance, ids, table.values("step", count, 0), table.values("position", count, None)),
            table.values("machine", _id_reader(machines, as_typed), ""),
            starts,
            ends,
            table.values("portions", count, None),
            table.values("team", _id_reader(teams, as_typed), None),
            setup_starts,
            table.values("persons", _persons, None),
        )
    )


def _positions(instance: Instance, ids: list[str], steps: list[int], stated: list[int | None]) -> list[int]:
    """Without a `position`, a job's steps are the planner's numbers if any of them is no position."""
    jobs = {job.id: job for job in instance.jobs}
    numbered = {
        name
        for name, step in zip(ids, steps, strict=True)
        if name in jobs and step > len(jobs[name].operations)
    }
    places = {
        (name, step.number): at for name in numbered for at, step in enumerate(jobs[name].operations, 1)
    }
    return [
        position or places.get((name, step), step)
        for name, step, position in zip(ids, steps, stated, strict=True)
    ]


def _persons(cell: Cell) -> list[int]:
    """They are only a wish, so whatever else is typed there does no harm."""
    return [int(word) for word in str(cell).split() if word.isascii() and word.isdigit() and len(word) < 9]


def _id_reader(names: Names, as_typed: bool) -> Callable[[Cell], str]:
    """An id that the instance lacks is kept: the checker reports it, and a warm start drops it."""

    def read(cell: Cell) -> str:
        text = str(cell) if as_typed and cell in names else read_text(cell)
        if fault := text_fault(text):
            raise CellError(fault)
        return names.find(text) or text

    return read


def _whole(number: Number, cell: Cell, what: str) -> int:
    if not -limits.MAX_VALUE < number < limits.MAX_VALUE:
        raise CellError(f"{shown_cell(cell)} is beyond the limit of 2^62; mend it")
    if not isinstance(number, int):
        raise CellError(f"{shown_cell(cell)} is not a whole {what}; round it")
    return number


def time_reader(table: Table, clock: TableClock) -> TimeReader:
    def read(cell: Cell) -> int | timedelta:
        time = _whole(clock.instant(cell, table.notation), cell, f"number of {clock.unit}")
        clock_time = (
            None if clock.origin is None or str(cell).isdigit() else daily_clock_time(cell, table.notation)
        )
        return clock_time if clock_time is not None and clock_time < DAY else time

    return read


def _read_times(table: Table, clock: TableClock) -> tuple[list[int], list[int]]:
    """A clock time typed over a date is on the day of the row's other time, or across midnight from it."""
    read = time_reader(table, clock)
    starts, ends = table.values("start", read, 0), table.values("end", read, 0)
    # A plan of several days cannot say which of them a row of two clock times is on.
    dated = [time for time in starts + ends if isinstance(time, int)]
    days = {clock.day_of(min(dated)), clock.day_of(max(dated))} if dated else {0}
    spans = []
    for row, (start, end) in enumerate(zip(starts, ends, strict=True)):
        if isinstance(start, timedelta):
            if isinstance(end, timedelta) and len(days) > 1:
                table.fault(row, "start", "the plan spans several days and this row names none; add the date")
            start = (
                int(clock.at(min(days), start))
                if isinstance(end, timedelta)
                else _beside(start, end, -1, clock)
            )
        spans.append((start, _beside(end, start, 1, clock) if isinstance(end, timedelta) else end))
    return [start for start, _ in spans], [end for _, end in spans]


def _beside(clock_time: timedelta, other: int, direction: int, clock: TableClock) -> int:
    """The clock time on the day of `other`; `direction` is 1 for an end and -1 for a start.

    It crosses midnight only if it is over half a day on the wrong side: less is a half-made edit.
    """
    day = clock.day_of(other)
    wrong_side = direction * (other - int(clock.at(day, clock_time)))
    return int(clock.at(day + direction * (wrong_side > clock.units(DAY / 2)), clock_time))
