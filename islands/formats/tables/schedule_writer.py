"""A schedule as a CSV file, or as a workbook for planners.

Either states each start and end once, so no stale copy can override a planner's edit.
"""

from collections import defaultdict
from collections.abc import Iterator
from functools import cache

from islands.formats.json_document import FORMAT
from islands.formats.tables import csv_file
from islands.formats.tables.clock import TableClock
from islands.formats.tables.layout import PLAN, SETTINGS
from islands.formats.tables.names import for_csv
from islands.formats.tables.sheet import Cell, Grid
from islands.model import rounding
from islands.model.instance import Instance
from islands.model.schedule import Schedule, ScheduledOperation

SUMMARY_SHEET = "summary"

_PLAN_HEADER = (*PLAN.columns, "name")
_JOBS_HEADER = ("job", "quantity", "lots", "release", "due", "first start", "completion", "late by")
_MACHINES_HEADER = ("machine", "kind", "operations", "first start", "last end", "busy")
_VIOLATIONS_LISTED = 1000

Rows = Iterator[list[Cell]]


def step_names(instance: Instance, schedule: Schedule) -> list[str | None]:
    """The name of each scheduled operation's step."""
    steps = {job.id: job.operations for job in instance.jobs}
    return [
        steps[entry.job][entry.step - 1].name if 0 < entry.step <= len(steps.get(entry.job, ())) else None
        for entry in schedule.operations
    ]


def encode_csv(instance: Instance, schedule: Schedule) -> bytes:
    text = cache(for_csv)
    rows = [
        (text(at.job), at.lot, at.step, text(at.machine), at.start, at.end, at.portions, name and text(name))
        for at, name in zip(schedule.operations, step_names(instance, schedule), strict=True)
    ]
    return csv_file.encode(Grid(_PLAN_HEADER, rows))


def encode_workbook(instance: Instance, schedule: Schedule) -> bytes:
    from islands.formats.tables import xlsx_writer

    sheets = _Sheets(instance, schedule)
    return xlsx_writer.encode(
        {
            PLAN.name: Grid(_PLAN_HEADER, list(sheets.plan())),
            "jobs": Grid(_JOBS_HEADER, list(sheets.jobs())),
            "machines": Grid(_MACHINES_HEADER, list(sheets.machines())),
            SUMMARY_SHEET: Grid(SETTINGS.columns, list(sheets.summary())),
        }
    )


class _Sheets:
    def __init__(self, instance: Instance, schedule: Schedule) -> None:
        self._instance = instance
        self._schedule = schedule
        self._clock = TableClock(instance.time_unit, instance.origin)
        self._instant = cache(self._instant_cell)

    def _instant_cell(self, time: int) -> Cell:
        """With no origin, the hours and minutes since time zero."""
        return self._duration(time) if self._clock.origin is None else self._clock.date_and_time(time) or time

    def _duration(self, units: int) -> Cell:
        span = self._clock.span(units)
        return units if span is None else span

    def _grouped(self, key: str) -> dict[str, list[ScheduledOperation]]:
        groups = defaultdict(list)
        for entry in self._schedule.operations:
            groups[getattr(entry, key)].append(entry)
        return groups

    def _extent(self, entries: list[ScheduledOperation]) -> list[Cell]:
        if not entries:
            return [None, None]
        return [self._instant(min(at.start for at in entries)), self._instant(max(at.end for at in entries))]

    def plan(self) -> Rows:
        for at, name in zip(
            self._schedule.operations, step_names(self._instance, self._schedule), strict=True
        ):
            yield [
                at.job,
                at.lot,
                at.step,
                at.machine,
                self._instant(at.start),
                self._instant(at.end),
                at.portions,
                name,
            ]

    def jobs(self) -> Rows:
        by_job = self._grouped("job")
        for job in self._instance.jobs:
            entries = by_job[job.id]
            due = None if job.due is None else int(job.due)
            late = 0 if due is None else max((at.end - due for at in entries), default=0)
            times = [
                self._instant(rounding.round_up(job.release)),
                None if due is None else self._instant(due),
            ]
            lateness = self._duration(late) if late > 0 else None
            yield [job.id, job.quantity, rounding.lot_count(job), *times, *self._extent(entries), lateness]

    def machines(self) -> Rows:
        by_machine = self._grouped("machine")
        for machine in self._instance.machines:
            entries = by_machine[machine.id]
            yield [
                machine.id,
                machine.kind,
                len(entries),
                *self._extent(entries),
                self._duration(_busy(entries)),
            ]

    def summary(self) -> Rows:
        schedule = self._schedule
        yield ["format", FORMAT]
        yield ["instance", self._instance.name]
        yield ["time_unit", self._instance.time_unit]
        yield ["objective", schedule.objective]
        yield ["value", schedule.value]
        yield ["feasible", None if schedule.feasible is None else "yes" if schedule.feasible else "no"]
        for violation in schedule.violations[:_VIOLATIONS_LISTED]:
            yield ["violation", violation]


def _busy(entries: list[ScheduledOperation]) -> int:
    """The time during which at least one lot is on the machine."""
    total = reached = 0
    for start, end in sorted((at.start, at.end) for at in entries):
        total += max(0, end - max(start, reached))
        reached = max(reached, end)
    return total
