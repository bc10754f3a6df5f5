"""Reads durations and instants in the unit that their heading gives."""

import re
from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from functools import partial

from islands.formats.tables.cells.clock import SECONDS, SECONDS_NAMED, TableClock
from islands.formats.tables.cells.notation import Notation, shown_cell, tidy
from islands.formats.tables.instance.instance_table import InstanceTable
from islands.formats.tables.layouts.columns import terms
from islands.formats.tables.words import LISTS
from islands.formats.tables.workbooks.sheet import Cell, CellError
from islands.model.instance import Number

AMOUNT = re.compile(r"([0-9][0-9.,]*(?: [0-9]{3})*) ?(.+)")
_MOST_DIGITS = 20


def exact(number: Number) -> Fraction:
    if number and abs(Decimal(number).adjusted()) > _MOST_DIGITS:
        raise CellError(f"{shown_cell(number)} is out of range; mend it")
    return Fraction(str(number))


def heading_seconds(table: InstanceTable, column: str) -> int | None:
    """The unit in `Time (h)` or `Time (s per 100)`. `Due (hh:mm)` has none."""
    words = terms(table.remark(column))
    return SECONDS_NAMED.get(words[0]) if words and words[1:2] in ([], ["/"]) else None


def _scaled(cell: Cell, seconds: int | None, notation: Notation, clock: TableClock) -> Number | None:
    if seconds in (None, SECONDS[clock.unit]) or (number := notation.maybe_number(cell)) is None:
        return None
    return clock.from_seconds(exact(number) * (seconds or 1))


def read_duration(cell: Cell, seconds: int | None, notation: Notation, clock: TableClock) -> Number:
    scaled = _scaled(cell, seconds, notation, clock)
    return clock.duration(cell, notation) if scaled is None else scaled


def duration_reader(table: InstanceTable, column: str, clock: TableClock) -> Callable[[Cell], Number]:
    return partial(
        read_duration, seconds=heading_seconds(table, column), notation=table.notation, clock=clock
    )


def instant_reader(
    table: InstanceTable, column: str, clock: TableClock, *, is_end: bool = False
) -> Callable[[Cell], Number]:
    seconds = heading_seconds(table, column)

    def read(cell: Cell) -> Number:
        scaled = _scaled(cell, seconds, table.notation, clock)
        return clock.instant(cell, table.notation, is_end=is_end) if scaled is None else scaled

    return read


def read_count(cell: Cell, notation: Notation) -> int:
    """`120`, or `120 portions`."""
    match = AMOUNT.fullmatch(tidy(cell)) if isinstance(cell, str) else None
    words = terms(match[2]) if match else []
    return notation.whole_number(match[1] if match and words and LISTS["pieces"].issuperset(words) else cell)
