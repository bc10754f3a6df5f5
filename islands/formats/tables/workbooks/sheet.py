"""A grid of cells, as a CSV file or a workbook's sheet gives it."""

from bisect import bisect_right
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal
from typing import NamedTuple


@dataclass(frozen=True, slots=True)
class Unreadable:
    """A cell that holds no value, such as a formula's error. It is a fault only if it is needed."""

    reason: str


class CellError(Exception):
    """A cell cannot be read as what its column needs. The message ends with the mend.

    Cells with one `cause` share a message.
    """

    def __init__(self, message: str, cause: str | None = None) -> None:
        super().__init__(message)
        self.cause = cause


Cell = str | bool | int | float | Decimal | date | timedelta | Unreadable | None
"""A timedelta is a time of day or a duration; a `date` that is no `datetime` has no time of day."""

Row = tuple[int, dict[int, Cell]]
"""A row's number, from 1, and its cells by their column, from 0."""


class Sheet(NamedTuple):
    """`label` names it in messages. Only a CSV file has a `delimiter`.

    `struck` has the row and column of each cell that is struck through, and `hidden` the hidden rows.
    """

    label: str
    rows: Iterable[Row]
    delimiter: str | None = None
    struck: Collection[tuple[int, int]] = ()
    hidden: Collection[int] = ()


class Grid(NamedTuple):
    """A table to be written."""

    header: Sequence[str]
    rows: Sequence[Sequence[Cell]]


class Merged(NamedTuple):
    """The first column of merged cells, and their first and last rows."""

    column: int
    first: int
    last: int


def fill_merged(rows: dict[int, dict[int, Cell]], merged: Iterable[Merged]) -> bool:
    """A cell merged over several rows counts for each of them. False if there are too many to be sound."""
    numbers = sorted(rows)
    # Merged ranges do not overlap, so a sound sheet fills no more cells than its tables have.
    budget = 32 * len(numbers)
    for column, first, last in merged:
        cell = rows.get(first, {}).get(column)
        below = range(bisect_right(numbers, first), bisect_right(numbers, last)) if cell is not None else ()
        budget -= len(below)
        if budget < 0:
            return False
        for position in below:
            rows[numbers[position]].setdefault(column, cell)
    return True


def is_blank(cell: Cell) -> bool:
    return cell is None or (isinstance(cell, str) and not cell.strip())


def column_letters(column: int) -> str:
    rest, last = divmod(column, 26)
    return (column_letters(rest - 1) if rest else "") + chr(ord("A") + last)


def decimal_text(number: float | Decimal) -> str:
    """1.125 is written 1.1250, which nobody can take for a thousand."""
    text = f"{Decimal(str(number)):f}"
    whole, _, fraction = text.partition(".")
    return text + "0" if len(fraction) == 3 and whole != "0" else text
