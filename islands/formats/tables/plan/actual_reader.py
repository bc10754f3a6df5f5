"""Reads a table of what really happened: when operations started and ended, and where."""

import dataclasses
import json
import math
import warnings
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any

from islands.formats.tables.cells.clock import DAY, TableClock, daily_clock_time
from islands.formats.tables.cells.names import Names, loose, read_text
from islands.formats.tables.cells.notation import Notation, shown_cell
from islands.formats.tables.instance.dates import join_dates
from islands.formats.tables.instance.durations import read_count
from islands.formats.tables.instance.findings import Findings
from islands.formats.tables.instance.instance_table import InstanceTable
from islands.formats.tables.instance.routes import step_number
from islands.formats.tables.layouts import csv_file
from islands.formats.tables.layouts.columns import Layout, keyword
from islands.formats.tables.layouts.table import Table
from islands.formats.tables.plan.plan_layout import PLAN, SUMMARY_SHEET
from islands.formats.tables.workbooks import frames
from islands.formats.tables.workbooks.opening import XLS, open_workbook
from islands.formats.tables.workbooks.sheet import Cell, CellError, Sheet
from islands.formats.text import decode_text, read_bytes
from islands.model import limits, rounding
from islands.model.errors import InputError, InputWarning
from islands.model.instance import Instance, Number
from islands.model.schedule import Schedule, ScheduledOperation
from islands.model.validation.faults import shown

COLUMNS = ("job", "lot", "step", "machine", "team", "start", "end")
ACTUAL = Layout(
    "actual",
    (*COLUMNS, "portions", "name"),
    ("job", "step"),
    {"actualstart": "start", "actualend": "end"},
    extras=("date", "persons"),
    borrows=True,
)
_SHEET_TITLES = ("actual", "actuals", "fixed")


@dataclass(frozen=True, slots=True)
class Actual:
    """With no `start` it has not begun. `place` names the row in messages. `made` counts portions."""

    job: str
    lot: int
    step: int
    place: str
    machine: str | None = None
    team: str | None = None
    start: int | None = None
    end: int | None = None
    made: int | None = None


def read_file(source: str, instance: Instance, plan: Schedule, now: int) -> list[Actual]:
    """CSV, a workbook, or JSON: a list of rows, alone or under the key `fixed`."""
    data = read_bytes(source)
    if data.startswith((b"PK\x03\x04", XLS)):
        return _Reader(instance, plan, now).read(_sheet_of(data, source), source)
    text = decode_text(data, source)
    if not text.strip():
        warnings.warn(
            f"{source}: the file is empty, so the plan is taken as what happened", InputWarning, stacklevel=2
        )
        return []
    if text.lstrip()[:1] in ("[", "{") or source.lower().endswith(".json"):
        return read_records(_json_rows(text, source), source, instance, plan, now)
    return _Reader(instance, plan, now).read(csv_file.read_sheet(text, ACTUAL.name, ACTUAL, source), source)


def read_records(rows: object, source: str, instance: Instance, plan: Schedule, now: int) -> list[Actual]:
    """A data frame, or rows that are mappings or records. The first of them is row 1."""
    are_records = False
    if isinstance(rows, list | tuple | Iterator):
        rows = list(rows)
        are_records = any(map(_is_record, rows))
        rows = [dataclasses.asdict(row) if _is_record(row) else row for row in rows]
    sheet = frames.read_sheet(ACTUAL.name, rows, source)
    sheet = Sheet("the table", [(number - 1, cells) for number, cells in sheet.rows])
    return _Reader(instance, plan, now).read(sheet, source, by_position=are_records)


def _is_record(row: object) -> bool:
    return dataclasses.is_dataclass(row) and not isinstance(row, type)


def _json_rows(text: str, source: str) -> list[Any]:
    try:
        document = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{source}: not valid JSON ({error}); mend it there") from None
    if isinstance(document, dict):
        document = next((document[key] for key in (*_SHEET_TITLES, "operations") if key in document), None)
    if not isinstance(document, list):
        raise InputError(f"{source}: give a list of rows, each with the keys {', '.join(COLUMNS)}")
    return document


def _sheet_of(data: bytes, source: str) -> Sheet:
    workbook = open_workbook(data, source)
    if not workbook.sheets:
        raise InputError(
            f"{source}: the workbook has no sheets; give one with the columns {', '.join(COLUMNS)}"
        )
    named = [sheet for sheet in workbook.sheets if keyword(sheet[0]) in _SHEET_TITLES]
    if not named and {PLAN.name, SUMMARY_SHEET} <= {keyword(title) for title, _ in workbook.sheets}:
        raise InputError(f"{source}: this is a plan; give it as the old plan, and its actual times are read")
    if not named and len(workbook.sheets) > 1:
        message = f"only the first sheet, {shown(workbook.sheets[0][0])}, is read; name the right one actual"
        warnings.warn(f"{source}: {message}", InputWarning, stacklevel=2)
    return workbook.read(*(named or workbook.sheets)[0])


class _Reader:
    """A row may name what only the plan still has, such as a job that was cancelled after it started."""

    def __init__(self, instance: Instance, plan: Schedule, now: int) -> None:
        self._now, self._clock = now, TableClock(instance.time_unit, instance.origin)
        self._plan = {(at.job, at.lot, at.step): at for at in plan.operations}
        self._steps = {job.id: [step.name for step in job.operations] for job in instance.jobs}
        self._sizes = {job.id: (rounding.lot_count(job), len(job.operations)) for job in instance.jobs}
        for job, lot, step in self._plan:
            lots, steps = self._sizes.get(job, (0, 0))
            self._sizes[job] = max(lots, lot), max(steps, step)
        self._jobs = Names("job", self._sizes)
        self._numbers = {job.id: [step.number for step in job.operations] for job in instance.jobs}
        self._centres: dict[str, list[str]] = {}
        for machine in instance.machines:
            if machine.centre:
                self._centres.setdefault(machine.centre, []).append(machine.id)
        self._machines = Names("machine", (machine.id for machine in instance.machines), self._centres)
        self._teams = Names("team", (team.id for team in instance.teams))

    def read(self, sheet: Sheet, source: str, by_position: bool = False) -> list[Actual]:
        findings = Findings(source)
        try:
            table = InstanceTable(ACTUAL, sheet._replace(rows=list(sheet.rows)), Notation(), findings)
            return self._rows(table, source, by_position)
        finally:
            for message in findings.warnings:
                warnings.warn(message, InputWarning, stacklevel=2)

    def _rows(self, table: InstanceTable, source: str, by_position: bool) -> list[Actual]:
        faults = table.findings
        faults.raise_any()
        join_dates(table)
        # Without this, start times under an unknown heading would say that nothing has begun.
        if (faults.warnings or any(table.cells("end"))) and "start" not in table.columns:
            raise InputError(f"{source}: the header lacks start; the columns are {', '.join(COLUMNS)}")
        table.check_units(self._clock.unit)
        rows: dict[tuple[str, int, int], int] = {}
        actuals = []
        for row in range(len(table)):
            if (key := self._key(table, row, by_position)) is None:
                continue
            if rows.setdefault(key, row) != row:
                table.fault(
                    row, None, f"{table.place(rows[key])} is the same operation; remove one of the two"
                )
            actuals.append(self._actual(table, row, key, source))
        faults.raise_any()
        return actuals

    def _key(self, table: Table, row: int, by_position: bool) -> tuple[str, int, int] | None:
        if (job := table.value(row, "job", self._jobs.read)) is None:
            return None
        lots, steps = self._sizes[job]

        def count(cell: Cell, noun: str, most: int) -> int:
            if not 1 <= (number := table.notation.whole_number(cell)) <= most:
                raise CellError(f"{shown(job)} has no {noun} {shown(number)}; give one from 1 to {most}")
            return number

        def read_step(cell: Cell) -> int:
            names = [name and loose(name) for name in self._steps.get(job, ())]
            if table.notation.maybe_number(cell) is None and names.count(loose(read_text(cell))) == 1:
                return names.index(loose(read_text(cell))) + 1
            numbers, number = (
                [] if by_position else self._numbers.get(job, []),
                step_number(cell, table.notation),
            )
            if number in numbers:
                return numbers.index(number) + 1
            if job not in self._numbers and number > steps:  # its routing has left the export
                return 0
            if any(numbers) and not 1 <= number <= steps:
                listed = ", ".join(map(str, numbers[:20]))
                raise CellError(f"{shown(job)} has no step {shown(number)}; its steps are {listed}")
            return count(cell, "step", steps)

        lot, step = (
            table.value(row, "lot", lambda cell: count(cell, "lot", lots)),
            table.value(row, "step", read_step),
        )
        if lot is None and lots > 1:
            table.fault(row, "lot", f"{shown(job)} has {lots} lots; say which one this is")
            return None
        return None if not step else (job, lot or 1, step)

    def _actual(self, table: Table, row: int, key: tuple[str, int, int], source: str) -> Actual:
        planned, read = self._plan.get(key), partial(self._time, notation=table.notation)
        near = planned.start if planned else self._now
        start = table.value(row, "start", partial(read, near=near, rounded=math.floor))
        near = (near if start is None else start) + (planned.end - planned.start if planned else 0)
        end = table.value(row, "end", partial(read, near=near, rounded=math.ceil))
        if start is None and end is not None and table.cells("start")[row] is None:
            message = (
                "the row has no start, so it has not begun and its end is not used; give its start if it has"
            )
            table.warn(table.place(row), message)
        elif start is not None and end is not None and end < start:
            table.fault(row, "end", "the row ends before it starts; mend one of the two")
        machine = table.value(row, "machine", partial(self._machine, planned=planned))
        made = table.value(row, "portions", partial(read_count, notation=table.notation))
        if made is not None and made < 0:
            table.fault(row, "portions", "the quantity made is negative; mend it")
        team = table.value(row, "team", self._teams.read)
        return Actual(
            *key, f"{source}: {table.place(row)}", machine, team, start, None if start is None else end, made
        )

    def _machine(self, cell: Cell, planned: ScheduledOperation | None) -> str:
        """A work centre stands for the machine of it that the plan has."""
        name = self._machines.find(read_text(cell))
        if planned and planned.machine in self._centres.get(name or "", ()):
            return planned.machine
        return self._machines.read(cell)

    def _time(self, cell: Cell, notation: Notation, near: int, rounded: Callable[[Number], int]) -> int:
        """Machines log seconds, so times are rounded. A clock time is on the day that is nearest."""
        clock, number = self._clock, notation.maybe_number(cell)
        time = clock.instant(cell, notation)
        if time != time or not -limits.MAX_TIME <= time <= limits.MAX_TIME:
            raise CellError(
                f"{shown_cell(cell)} is beyond the limit of {limits.MAX_TIME:,} for a time; mend it"
            )
        if number is not None and number % 1 and clock.looks_unformatted(number):
            raise CellError(
                f"{shown_cell(cell)} looks like a time that has lost its format; write it as h:mm"
            )
        clock_time = daily_clock_time(cell, notation) if number is None and clock.origin else None
        if clock_time is not None and clock_time < DAY:
            days = (clock.day_of(near) + shift for shift in (0, -1, 1))
            time = min(
                (clock.at(day, clock_time) for day in days), key=lambda other: abs(float(other) - near)
            )
        return rounded(time)
