"""Holds the columns under a sheet's header and reads them, naming the cell of each fault."""

import warnings
from collections.abc import Callable, Collection, Iterator, Sequence
from itertools import pairwise
from typing import TypeVar

from islands.formats.tables.cells.clock import UNIT_WORDS
from islands.formats.tables.cells.notation import Notation, shown_cell
from islands.formats.tables.layouts.columns import TEXT_COLUMNS, Layout, keyword, unnumbered
from islands.formats.tables.layouts.header import Header, find_header
from islands.formats.tables.workbooks.sheet import (
    Cell,
    CellError,
    Row,
    Sheet,
    Unreadable,
    column_letters,
    is_blank,
)
from islands.model.errors import InputWarning
from islands.model.instance import TimeUnit
from islands.model.validation.faults import Faults, nearest, shown

Value = TypeVar("Value")
Default = TypeVar("Default")

EMPTY = "the cell is empty; fill it in, or remove the row"


class Table:
    """The rows under a header, held by column. A row is known by its index among them.

    `unread` holds the heading of each extra column, by its place.
    """

    def __init__(self, layout: Layout, sheet: Sheet, notation: Notation, faults: Faults) -> None:
        self.layout = layout
        self.label = sheet.label
        self.delimiter = sheet.delimiter
        self.notation = notation
        self.unread: dict[str, str] = {}
        self.row_numbers: list[int] = []
        self._faults = faults
        self._columns: dict[str, list[Cell]] = {}
        rows = list(sheet.rows)
        header = find_header(layout, rows)
        self.header = header or Header(0, 0, {}, {}, {}, {})
        self._positions = self.header.positions
        self._header_number = rows[header.last][0] if header else 0
        if header and self._check_header():
            body = rows[header.last + 1 :]
            width = len(rows[header.last][1])
            self._load(body if sheet.delimiter is None else list(self._aligned(body, width, sheet.delimiter)))
            self._name_unread()

    def __len__(self) -> int:
        return len(self.row_numbers)

    @property
    def columns(self) -> list[str]:
        """Those of the layout that the header has."""
        return list(self._positions)

    def cells(self, column: str) -> list[Cell]:
        return self._columns.get(column) or [None] * len(self)

    def header_place(self, position: int) -> str:
        return f"{self.label}, row {self._header_number}, column {column_letters(position)}"

    def place(self, index: int, column: str | None = None) -> str:
        number = self.row_numbers[index]
        place = f"{self.label}, row {number}"
        if column in self._positions:
            place += f", column {column}, cell {column_letters(self._positions[column])}{number}"
        elif column is not None:
            place += f", column {column}"
        for subject in (self.layout.columns[0], "product"):
            name = self._columns[subject][index] if subject in self._columns else None
            if name is not None and not isinstance(name, Unreadable):
                return f"{place} ({subject} {shown_cell(name)})"
        return place

    def fault(self, index: int, column: str | None, message: str, cause: str | None = None) -> None:
        self._faults.add(self.place(index, column), message, cause)

    def warn(self, place: str, message: str) -> None:
        warnings.warn(f"{self._faults.source}: {place}: {message}", InputWarning, stacklevel=2)

    def value(self, index: int, column: str, read: Callable[[Cell], Value]) -> Value | None:
        """One cell's value; None if it is blank or faulty."""
        cell = self._columns[column][index] if column in self._columns else None
        try:
            if isinstance(cell, Unreadable):
                raise CellError(cell.reason)
            if cell is None and column in self.layout.required:
                raise CellError(EMPTY)
            return None if cell is None else read(cell)
        except CellError as error:
            self.fault(index, column, str(error), error.cause)
            return None

    def values(self, column: str, read: Callable[[Cell], Value], default: Default) -> list[Value | Default]:
        """A column's values, with `default` for blank and faulty cells. Equal cells are read once."""
        if column not in self._columns:
            return [default] * len(self)
        known: dict[Cell, Value] = {}
        values: list[Value | Default] = []
        optional = column not in self.layout.required
        for index, cell in enumerate(self.cells(column)):
            # True equals 1, so it must not be answered from the memory of a 1.
            value = None if isinstance(cell, bool) else known.get(cell)
            if value is None and not (cell is None and optional):
                value = self.value(index, column, read)
                if value is not None and not isinstance(cell, bool):
                    known[cell] = value
            values.append(default if value is None else value)
        return values

    def check_units(self, unit: TimeUnit) -> None:
        """A heading such as `Start (s)` must not contradict the instance's unit."""
        for column, heading in self.header.headings.items():
            if UNIT_WORDS.get(keyword(heading.remark), unit) != unit:
                written = shown(self.header.cells[self._positions[column]])
                self._faults.add(
                    f"{self.label}, row {self._header_number}, column {column}",
                    f"the heading is {written}, but time_unit is {unit}; make them agree",
                )

    def _check_header(self) -> bool:
        for position, name in self.header.doubled.items():
            fault = f"{shown(self.header.cells[position])} is a second {name} column; rename or remove one"
            self._faults.add(self.header_place(position), fault)
        if missing := self.layout.missing(self._positions):
            lacks = ", ".join(group[0] for group in missing)
            mend = f"the columns of {self.layout.name} are {', '.join(self.layout.columns)}"
            self._faults.add(f"{self.label}, row {self._header_number}", f"the header lacks {lacks}; {mend}")
        return not missing

    def _name_unread(self) -> None:
        taken = set(self._positions.values())
        for position, heading in self.header.cells.items():
            if position not in taken and isinstance(heading, str):
                self.unread[place := self.header_place(position)] = heading
                if meant := self.likely_column(heading):
                    self.warn(place, f"the column {shown(heading)} is not read; if it is {meant}, name it so")

    def likely_column(self, heading: str) -> str | None:
        missing = [name for name in self.layout.columns if name not in self._positions]
        contained = (name for name in missing if len(name) > 2 and keyword(name) in keyword(heading[:100]))
        return next(contained, None) or nearest(heading.strip(), missing, cutoff=0.75)

    def _load(self, rows: Sequence[Row]) -> None:
        self.row_numbers = [number for number, _ in rows]
        for name, position in self._positions.items():
            column = [cells.get(position) for _, cells in rows]
            distinct = set(column)
            blanks = {cell for cell in distinct if isinstance(cell, str) and is_blank(cell)}
            self._columns[name] = [None if cell in blanks else cell for cell in column] if blanks else column
            if unnumbered(name) not in TEXT_COLUMNS and (self.layout.name != "setups" or name == "time"):
                self.notation.observe(distinct)
        # A header may be repeated on each printed page.
        headings = tuple(self.header.cells[position] for position in self._positions.values())
        idle = (headings, (None,) * len(headings))
        self.drop_rows(
            {at for at, row in enumerate(zip(*self._columns.values(), strict=True)) if row in idle}
        )

    def drop_rows(self, indices: Collection[int]) -> None:
        if indices:
            self.keep_rows([index for index in range(len(self)) if index not in indices])

    def keep_rows(self, kept: Sequence[int]) -> None:
        """One may be listed several times."""
        self.row_numbers = [self.row_numbers[index] for index in kept]
        self._columns = {name: [cells[index] for index in kept] for name, cells in self._columns.items()}

    def _aligned(self, rows: Sequence[Row], width: int, delimiter: str) -> Iterator[Row]:
        """Refuses rows whose values have slipped sideways, as an unquoted decimal comma makes them."""
        suspects, widths = [], set()
        for number, cells in rows:
            widths.add(len(cells))
            if len(cells) > width:
                texts = [str(cell).strip() for cell in cells.values()]
                if any(texts[width:]):
                    self._too_wide(number, delimiter)
                    continue
                if delimiter == "," and any(a.isdigit() and b.isdigit() for a, b in pairwise(texts)):
                    suspects.append(number)
            yield number, cells
        # Empty cells at the end are harmless if every row has them.
        for number in suspects if len(widths) > 1 else ():
            self._too_wide(number, delimiter)

    def _too_wide(self, number: int, delimiter: str) -> None:
        mend = f"put quotes round a value that holds {shown(delimiter)}, or give the extra column a heading"
        self._faults.add(f"{self.label}, row {number}", f"the row has more cells than the header; {mend}")
