"""A grid of cells, as a CSV file or a workbook's sheet gives it."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal
from typing import NamedTuple


@dataclass(frozen=True, slots=True)
class Unreadable:
    """A cell that holds no value, such as a formula's error. It is a fault only if it is needed."""

    reason: str


class CellError(Exception):
    """A cell cannot be read as what its column needs. The message ends with the mend."""


Cell = str | bool | int | float | Decimal | date | timedelta | Unreadable | None
"""A timedelta is a time of day or a duration; a `date` that is no `datetime` has no time of day."""

Row = tuple[int, dict[int, Cell]]
"""A row's number, from 1, and its cells by their column, from 0."""


class Sheet(NamedTuple):
    """`label` names it in messages. Only a CSV file has a `delimiter`."""

    label: str
    rows: Iterable[Row]
    delimiter: str | None = None


class Grid(NamedTuple):
    """A table to be written."""

    header: Sequence[str]
    rows: Sequence[Sequence[Cell]]


def is_blank(cell: Cell) -> bool:
    return cell is None or (isinstance(cell, str) and not cell.strip())


def column_letters(column: int) -> str:
    rest, last = divmod(column, 26)
    return (column_letters(rest - 1) if rest else "") + chr(ord("A") + last)
