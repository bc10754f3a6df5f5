"""What a planner typed beside the rows of a plan: the times that really happened, and pins."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import timedelta

from islands.formats.tables.cells.clock import DAY, TableClock
from islands.formats.tables.cells.notation import shown_cell
from islands.formats.tables.layouts.columns import keyword
from islands.formats.tables.layouts.table import Table
from islands.formats.tables.workbooks.sheet import Cell, CellError
from islands.model.instance import Instance
from islands.model.schedule import ScheduledOperation

_NOT_STARTED = "not started"
_NOT_STARTED_WORDS = ("notstarted", "notbegun", "notyet", "no")
_ANSWERS = {
    **dict.fromkeys(["yes", "y", "x", "true", "1", "pin", "pinned", "oui", "ja", "si", "sí"], True),
    **dict.fromkeys(["no", "n", "false", "0", "non", "nein"], False),
}
_TICKS = ("✓", "✔", "☑")

TimeReader = Callable[[Cell], int | timedelta]
"""Gives a timedelta for a clock time that names no day."""


@dataclass(frozen=True, slots=True)
class Mark:
    """`operation` is the row as it stands, and `place` names the row in messages. None is an empty cell."""

    operation: ScheduledOperation
    place: str
    actual_start: int | None = None
    actual_end: int | None = None
    not_started: bool = False
    pinned: bool | None = None


def pins_of(instance: Instance) -> set[tuple[str, int, int, str, int]]:
    return {
        (pin.job, pin.lot, pin.step, pin.machine, pin.start)
        for pin in instance.fixed
        if pin.start >= instance.now
    }


def read_marks(
    table: Table, operations: list[ScheduledOperation], instance: Instance, read_time: TimeReader
) -> list[Mark]:
    """A `pinned` cell that only repeats what the instance says is no mark."""

    def read_start(cell: Cell) -> int | timedelta | str:
        return _NOT_STARTED if keyword(str(cell)) in _NOT_STARTED_WORDS else read_time(cell)

    clock, pins = TableClock(instance.time_unit, instance.origin), pins_of(instance)
    pinned_steps = {pin[:3] for pin in pins}
    columns = zip(
        operations,
        table.values("actual start", read_start, None),
        table.values("actual end", read_time, None),
        table.values("pinned", _read_answer, None),
        strict=True,
    )
    marks = []
    for row, (at, typed_start, typed_end, pinned) in enumerate(columns):
        is_pin = (at.job, at.lot, at.step, at.machine, at.start) in pins
        if is_pin and pinned is None:
            table.warn(table.place(row, "pinned"), "the instance still pins this row; write no to free it")
        if (pinned and is_pin) or (pinned is False and (at.job, at.lot, at.step) not in pinned_steps):
            pinned = None
        if typed_start is None and typed_end is None and pinned is None:
            continue
        not_started = isinstance(typed_start, str)
        start = None if isinstance(typed_start, str) else nearest_time(typed_start, at.start, clock)
        end = nearest_time(typed_end, at.end if start is None else start + at.end - at.start, clock)
        if end is not None and not_started:
            table.fault(row, "actual end", "this row has not started, so it has no end; empty one of the two")
        elif end is not None and end < (at.start if start is None else start):
            mend = "give the actual start too" if start is None else "mend one of the two"
            table.fault(row, "actual end", f"the row would end before it starts; {mend}")
        marks.append(Mark(at, table.place(row), start, end, not_started, pinned))
    return marks


def _read_answer(cell: Cell) -> bool:
    if str(cell).strip() in _TICKS:
        return True
    if (word := keyword(str(cell))) not in _ANSWERS or not isinstance(cell, str | int):
        raise CellError(f"{shown_cell(cell)} is not known here; write yes or no")
    return _ANSWERS[word]


def nearest_time(typed: int | timedelta | None, planned: int, clock: TableClock) -> int | None:
    """A clock time is on the day that brings it nearest to the planned time."""
    if not isinstance(typed, timedelta):
        return typed
    same_day, a_day = int(clock.at(clock.day_of(planned), typed)), int(clock.units(DAY))
    return min((same_day, same_day - a_day, same_day + a_day), key=lambda time: abs(time - planned))
