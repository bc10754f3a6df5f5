"""Finds a table's header in a sheet, and reads its columns, naming the cell of each fault."""

import warnings
from collections.abc import Callable, Iterator
from itertools import islice, pairwise
from typing import TypeVar

from islands.formats.tables.clock import UNIT_WORDS
from islands.formats.tables.layout import TEXT_COLUMNS, Layout, keyword, remark
from islands.formats.tables.notation import Notation, shown_cell
from islands.formats.tables.sheet import Cell, CellError, Row, Sheet, Unreadable, column_letters, is_blank
from islands.model.errors import InputWarning
from islands.model.instance import TimeUnit
from islands.model.validation.faults import Faults, nearest, shown

HEADER_SEARCH_ROWS = 50
MOST_HEADINGS = 1000

Value = TypeVar("Value")
Default = TypeVar("Default")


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
        self._faults = faults
        self._header: Row = (0, {})
        self._positions: dict[str, int] = {}
        self._row_numbers: list[int] = []
        self._columns: dict[str, list[Cell]] = {}
        rows = iter(sheet.rows)
        if self._find_header(rows):
            self._load(rows if sheet.delimiter is None else self._aligned(rows, sheet.delimiter))

    def __len__(self) -> int:
        return len(self._row_numbers)

    @property
    def columns(self) -> list[str]:
        """Those of the layout that the header has."""
        return list(self._positions)

    def cells(self, column: str) -> list[Cell]:
        return self._columns.get(column) or [None] * len(self)

    def place(self, index: int, column: str | None = None) -> str:
        number = self._row_numbers[index]
        place = f"{self.label}, row {number}"
        if column in self._positions:
            place += f", column {column}, cell {column_letters(self._positions[column])}{number}"
        elif column is not None:
            place += f", column {column}"
        subject = self.layout.columns[0]
        name = self._columns[subject][index]
        return (
            place
            if name is None or isinstance(name, Unreadable)
            else f"{place} ({subject} {shown_cell(name)})"
        )

    def fault(self, index: int, column: str | None, message: str) -> None:
        self._faults.add(self.place(index, column), message)

    def warn(self, place: str, message: str) -> None:
        warnings.warn(f"{self._faults.source}: {place}: {message}", InputWarning, stacklevel=2)

    def value(self, index: int, column: str, read: Callable[[Cell], Value]) -> Value | None:
        """One cell's value; None if it is blank or faulty."""
        cell = self._columns[column][index] if column in self._columns else None
        try:
            if isinstance(cell, Unreadable):
                raise CellError(cell.reason)
            if cell is None and column in self.layout.required:
                raise CellError("the cell is empty; fill it in, or remove the row")
            return None if cell is None else read(cell)
        except CellError as error:
            self.fault(index, column, str(error))
            return None

    def values(self, column: str, read: Callable[[Cell], Value], default: Default) -> list[Value | Default]:
        """A column's values, with `default` for blank and faulty cells. Equal cells are read once."""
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
        """A heading such as `Time (s)` must not contradict the instance's unit."""
        number, headings = self._header
        for column, position in self._positions.items():
            if UNIT_WORDS.get(keyword(remark(str(headings[position]))), unit) != unit:
                self._faults.add(
                    f"{self.label}, row {number}, column {column}",
                    f"the heading is {shown(headings[position])}, but time_unit is {unit}; make them agree",
                )

    def _find_header(self, rows: Iterator[Row]) -> bool:
        """Skips any title. A sheet with nothing on it is a table with no rows."""
        filled = (row for row in rows if not all(map(is_blank, row[1].values())))
        best: tuple[int, set[str]] | None = None
        for number, cells in islice(filled, HEADER_SEARCH_ROWS):
            found = self.layout.headings_among(islice(cells.values(), MOST_HEADINGS))
            if found.issuperset(self.layout.required):
                self._take_header(number, cells)
                return True
            if best is None or len(found) > len(best[1]):
                best = number, found
        if best is not None:
            missing = ", ".join(name for name in self.layout.required if name not in best[1])
            mend = f"the columns of {self.layout.name} are {', '.join(self.layout.columns)}"
            self._faults.add(f"{self.label}, row {best[0]}", f"the header lacks {missing}; {mend}")
        return False

    def _take_header(self, number: int, cells: dict[int, Cell]) -> None:
        self._header = number, cells
        for position, heading in islice(cells.items(), MOST_HEADINGS):
            name = self.layout.column_named(heading)
            place = f"{self.label}, row {number}, column {column_letters(position)}"
            if name in self._positions:
                self._faults.add(place, f"{shown(heading)} is a second {name} column; rename or remove one")
            elif name is not None:
                self._positions[name] = position
            elif isinstance(heading, str):
                self.unread[place] = heading
        missing = [name for name in self.layout.columns if name not in self._positions]
        for place, heading in self.unread.items():
            contained = (name for name in missing if keyword(name) in keyword(heading[:100]))
            if meant := next(contained, None) or nearest(heading.strip(), missing, cutoff=0.75):
                self.warn(place, f"the column {shown(heading)} is not read; if it is {meant}, name it so")

    def _load(self, rows: Iterator[Row]) -> None:
        positions = list(self._positions.values())
        headings = [self._header[1][position] for position in positions]
        kept = []
        for number, cells in rows:
            row = list(map(cells.get, positions))
            # A header may be repeated on each printed page.
            if row != headings and not all(map(is_blank, row)):
                self._row_numbers.append(number)
                kept.append(row)
        for place, name in enumerate(self._positions):
            column = [row[place] for row in kept]
            blanks = {cell for cell in set(column) if is_blank(cell)}
            self._columns[name] = [None if cell in blanks else cell for cell in column]
            if name not in TEXT_COLUMNS:
                self.notation.observe(column)

    def _aligned(self, rows: Iterator[Row], delimiter: str) -> Iterator[Row]:
        """Refuses rows whose values have slipped sideways, as an unquoted decimal comma makes them."""
        width = len(self._header[1])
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
