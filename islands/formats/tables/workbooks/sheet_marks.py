"""What an .ods or .xls sheet says beside its values."""

from dataclasses import dataclass, field
from typing import NamedTuple

from islands.formats.tables.workbooks.sheet import Merged, Row
from islands.model.errors import InputError

_MOST_CELLS = 20_000_000


@dataclass
class Marks:
    """Cells go by row, from 1, and column, from 0."""

    struck: set[tuple[int, int]] = field(default_factory=set)
    errors: set[tuple[int, int]] = field(default_factory=set)
    hidden: set[int] = field(default_factory=set)
    merged: list[Merged] = field(default_factory=list)


class Content(NamedTuple):
    """Each sheet's filled rows and marks, by its title."""

    sheets: dict[str, tuple[list[Row], Marks]]
    hidden: set[str]


def check_size(cells: int, source: str) -> None:
    """The readers fill in every cell up to a sheet's last one."""
    if cells > _MOST_CELLS:
        fault = f"the sheets reach over {cells:,} cells, above the limit of {_MOST_CELLS:,}"
        raise InputError(f"{source}: {fault}; remove far cells, or save the workbook as .xlsx")
