"""Reads durations and instants in the unit that their heading gives, and the rates of steps."""

import re
from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from functools import partial
from typing import NamedTuple

from islands.formats.tables.cells.clock import SECONDS, SECONDS_NAMED, TableClock
from islands.formats.tables.cells.notation import Notation, shown_cell, tidy
from islands.formats.tables.instance.instance_table import InstanceTable
from islands.formats.tables.instance.settings import choice
from islands.formats.tables.layouts.columns import is_rate, terms
from islands.formats.tables.words import LISTS
from islands.formats.tables.workbooks.sheet import Cell, CellError
from islands.model.instance import Number

_AMOUNT = re.compile(r"([0-9][0-9.,]*(?: [0-9]{3})*) ?(.+)")
_PER = re.compile(r"(.+?) ?(?:/| (?:per|par|pro|je|por|for) ) ?([0-9]{0,9}) ?(.*)")
_MOST_DIGITS = 20


class StepTime(NamedTuple):
    """`basis` is `portion` or `lot` where the cell or its heading says which the time is for."""

    time: Number
    basis: str | None = None


def exact(number: Number) -> Fraction:
    if number and abs(Decimal(number).adjusted()) > _MOST_DIGITS:
        raise CellError(f"{shown_cell(number)} is out of range; mend it")
    return Fraction(str(number))


def _heading_seconds(table: InstanceTable, column: str) -> int | None:
    """The unit in `Time (h)` or `Time (s per 100)`. `Due (hh:mm)` has none."""
    words = terms(table.remark(column))
    return SECONDS_NAMED.get(words[0]) if words and words[1:2] in ([], ["/"]) else None


def _scaled(cell: Cell, seconds: int | None, notation: Notation, clock: TableClock) -> Number | None:
    if seconds in (None, SECONDS[clock.unit]) or (number := notation.maybe_number(cell)) is None:
        return None
    return clock.from_seconds(exact(number) * (seconds or 1))


def _duration(cell: Cell, seconds: int | None, notation: Notation, clock: TableClock) -> Number:
    scaled = _scaled(cell, seconds, notation, clock)
    return clock.duration(cell, notation) if scaled is None else scaled


def duration_reader(table: InstanceTable, column: str, clock: TableClock) -> Callable[[Cell], Number]:
    return partial(_duration, seconds=_heading_seconds(table, column), notation=table.notation, clock=clock)


def instant_reader(
    table: InstanceTable, column: str, clock: TableClock, *, is_end: bool = False
) -> Callable[[Cell], Number]:
    seconds = _heading_seconds(table, column)

    def read(cell: Cell) -> Number:
        scaled = _scaled(cell, seconds, table.notation, clock)
        return clock.instant(cell, table.notation, is_end=is_end) if scaled is None else scaled

    return read


def read_count(cell: Cell, notation: Notation) -> int:
    """`120`, or `120 portions`."""
    match = _AMOUNT.fullmatch(tidy(cell)) if isinstance(cell, str) else None
    words = terms(match[2]) if match else []
    return notation.whole_number(match[1] if match and words and LISTS["pieces"].issuperset(words) else cell)


def step_times(table: InstanceTable, clock: TableClock) -> list[StepTime | None]:
    """Each row's time, from its `time` or its `rate`, in the row's own unit and for its base quantity."""

    def read(column: str, seconds: int | None = None) -> Callable[[Cell], StepTime]:
        said, seconds = terms(table.remark(column)), seconds or _heading_seconds(table, column)
        rate = SECONDS_NAMED[said[-1]] if is_rate(table.remark(column)) else None
        return partial(
            _step_time,
            column == "rate",
            rate,
            _basis(said[-1:]) if "/" in said else None,
            seconds,
            table.notation,
            clock,
        )

    table.leave_unread_unless("time_unit", _unit)
    if table.has("time"):
        table.leave_unread_unless("rate", read("rate"))
    if table.has("time_unit"):
        units = row_units(table)
        times = [table.value(row, "time", read("time", unit)) for row, unit in enumerate(units)]
    else:
        times = table.values("time", read("time"), None)
    for row, base in enumerate(table.values("base_quantity", table.notation.whole_number, None)):
        if base is not None and base < 1:
            table.fault(row, "base_quantity", "a base quantity is 1 or more; mend it")
        elif base not in (None, 1) and (stated := times[row]) and 1e-20 < stated.time < 1e20:
            times[row] = StepTime(
                clock.from_seconds(exact(stated.time) * SECONDS[clock.unit] / (base or 1)), "portion"
            )
    for row, rate in enumerate(table.values("rate", read("rate"), None)):
        if rate is not None and times[row] is not None:
            table.fault(row, "rate", "the row has both a time and a rate; keep one")
        times[row] = times[row] or rate
    return times


def _unit(cell: Cell) -> int:
    return choice(cell, SECONDS_NAMED, "min, s or h")


def row_units(table: InstanceTable) -> list[int | None]:
    return table.values("time_unit", _unit, None)


def lot_times(table: InstanceTable, clock: TableClock) -> list[Number | None]:
    if not table.has("time_unit") or _heading_seconds(table, "lot_time"):
        return table.values("lot_time", duration_reader(table, "lot_time", clock), None)
    read = partial(_duration, notation=table.notation, clock=clock)
    return [
        table.value(row, "lot_time", partial(read, seconds=unit)) for row, unit in enumerate(row_units(table))
    ]


def _basis(words: list[str]) -> str | None:
    return next(
        (
            basis
            for basis, name in (("portion", "pieces"), ("lot", "lots"))
            if words and words[0] in LISTS[name]
        ),
        None,
    )


def _step_time(
    needs_rate: bool,
    rate: int | None,
    basis: str | None,
    seconds: int | None,
    notation: Notation,
    clock: TableClock,
    cell: Cell,
) -> StepTime:
    """`rate` is the seconds that a bare number of portions takes, where the heading gives a rate."""
    count = notation.maybe_number(cell)
    if count is None and isinstance(cell, str):
        text = tidy(cell)
        if (match := _AMOUNT.fullmatch(text)) and is_rate(match[2]):
            count, rate = notation.number(match[1]), SECONDS_NAMED[terms(match[2])[-1]]
        elif (stated := _time_per(text, seconds, notation, clock)) is not None:
            return stated
    if count is not None and rate is not None:
        if count <= 0:
            raise CellError(f"{shown_cell(cell)} is no rate; give one above 0")
        return StepTime(clock.from_seconds(rate / exact(count)), "rate")
    if needs_rate:
        raise CellError(
            f"{shown_cell(cell)} does not say in what time; "
            "write it as 120/h, or put (per hour) in the heading",
            "rate",
        )
    return StepTime(_duration(cell, seconds, notation, clock), basis)


def _time_per(text: str, seconds: int | None, notation: Notation, clock: TableClock) -> StepTime | None:
    """`2 min/piece`, `40 per batch` or `30 min per 100`. `3/4` may be a fraction, so it is none of them."""
    match = _PER.fullmatch(text)
    if match is None or len(words := terms(match[3])) > 1 or not (many := int(match[2] or 1)):
        return None
    basis = (
        _basis(words)
        if words
        else "portion"
        if match[2] and notation.maybe_number(match[1]) is None
        else None
    )
    if basis is None or (many > 1 and basis == "lot"):
        return None
    time = exact(_duration(match[1], seconds, notation, clock)) * SECONDS[clock.unit]
    return StepTime(clock.from_seconds(time / many), basis)
