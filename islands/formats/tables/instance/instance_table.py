"""A table of an instance, which accounts for every column and for what is doubtful in it."""

from collections.abc import Callable, Sequence

from islands.formats.reading import Taken
from islands.formats.tables.cells.notation import Notation, shown_cell
from islands.formats.tables.instance.findings import Findings
from islands.formats.tables.layouts.columns import TEXT_COLUMNS, Layout, remark, unnumbered
from islands.formats.tables.layouts.header import MOST_HEADINGS
from islands.formats.tables.layouts.table import Table
from islands.formats.tables.words import LISTS, QUESTIONS, WEEKDAYS, is_one_of, is_quiet, keyword
from islands.formats.tables.workbooks.sheet import Cell, CellError, Row, Sheet, is_blank
from islands.model.validation.faults import shown

_DASHES = ("-", "–", "—", "--")
_MOST_NAMED = 30
_TITLE_CELLS = 3
_DATE_ORDERS = {"dd": "13/01/2000", "jj": "13/01/2000", "tt": "13/01/2000", "mm": "01/13/2000"}


class InstanceTable(Table):
    """`left_empty` has the row numbers of each column's cells that say `none`, which are read as empty."""

    def __init__(self, layout: Layout, sheet: Sheet, notation: Notation, findings: Findings) -> None:
        self.findings = findings
        self.sheet = sheet
        self._warned: set[str] = set()
        self.left_empty: dict[str, set[int]] = {}
        super().__init__(layout, sheet, notation, findings)
        if self.header.cells and layout.missing(self._positions):
            findings.blamed.add((self.label, ""))
        for column in self._columns:
            self._empty_the_nones(column)
            said = keyword(self.remark(column))
            if said[:2] in _DATE_ORDERS and said[4:6] in ("yy", "aa", "jj"):
                notation.observe([_DATE_ORDERS[said[:2]]])

    @property
    def title(self) -> str:
        """That of its sheet, or its file's name without the ending."""
        return self.label.partition('"')[2][:-1] or self.label.rpartition(".")[0] or self.label

    def has(self, column: str) -> bool:
        """Whether the column is there and holds anything."""
        return column in self._columns and self._columns[column].count(None) < len(self)

    def emptied(self) -> "InstanceTable":
        """A table of the same file with no columns."""
        return InstanceTable(self.layout, self.sheet._replace(rows=[]), self.notation, self.findings)

    def heading(self, column: str) -> str:
        return str(self.header.cells[self._positions[column]]) if column in self._positions else column

    def remark(self, column: str) -> str:
        return self.header.headings[column].remark if column in self._positions else ""

    def is_headed(self, column: str, words: str) -> bool:
        """Whether the heading, without its remark, is in that list of words."""
        heading, said = keyword(self.heading(column)), keyword(self.remark(column))
        return column in self._positions and not LISTS[words].isdisjoint(
            (heading, heading.removesuffix(said))
        )

    def is_borrowed(self, column: str) -> bool:
        return column in self._positions and min(self.header.headings[column].ranks.values()) > 0

    def column_place(self, column: str) -> str:
        return self.header_place(self._positions[column])

    def replace(self, column: str, cells: list[Cell]) -> None:
        self._columns[column] = cells

    def rename(self, column: str, name: str) -> None:
        self._columns[name], self._positions[name] = self._columns.pop(column), self._positions.pop(column)
        self.header.headings[name] = self.header.headings.pop(column)

    def swap(self, one: str, other: str) -> None:
        for old, new in ((one, ""), (other, one), ("", other)):
            self.rename(old, new)

    def leave_unread(self, column: str, why: str) -> None:
        if self.has(column):
            self.warn(
                self.column_place(column), f"the column {shown(self.heading(column))} is not read; {why}"
            )
        self._columns.pop(column, None)
        self._positions.pop(column, None)

    def leave_unread_unless(self, column: str, read: Callable[[Cell], object]) -> None:
        """If not one of its cells can be read, the heading means something else, as `Type` over `lathe`."""
        errors = []
        for cell in dict.fromkeys(cell for cell in self.cells(column) if cell is not None):
            try:
                read(cell)
                return
            except CellError as error:
                errors.append(error)
        if errors:
            self.leave_unread(column, str(errors[0]))

    def fault(self, index: int, column: str | None, message: str, cause: str | None = None) -> None:
        self.findings.blamed.add((self.label, self.heading(column or "")))
        super().fault(index, column, message, cause)

    def warn(self, place: str, message: str, kind: str | None = None) -> None:
        self.findings.warn(place, message, kind)

    def warn_once(self, index: int, column: str, message: str) -> None:
        if message not in self._warned:
            self._warned.add(message)
            self.warn(self.place(index, column), message)

    def taken(self) -> list[Taken]:
        """The headings that are not the column's own name."""
        pairs = ((name.rstrip(" 0123456789"), self.heading(name)) for name in self._positions)
        return [Taken(self.layout.name, name, text) for name, text in pairs if keyword(text) != keyword(name)]

    def _empty_the_nones(self, column: str) -> None:
        if unnumbered(column) in TEXT_COLUMNS or column in WEEKDAYS or column in self.layout.required:
            return
        if unnumbered(column) in ("hours", "days") or self.layout.name in ("setups", "windows", "down"):
            return
        cells = self._columns[column]
        if nones := {cell for cell in set(cells) if says_none(cell)}:
            self.left_empty[column] = {
                number for number, cell in zip(self.row_numbers, cells, strict=True) if cell in nones
            }
            self._columns[column] = [None if cell in nones else cell for cell in cells]

    def _name_unread(self) -> None:
        rows = list(self.sheet.rows)
        self._name_rows_above(rows[: self.header.first])
        body = [cells for _, cells in rows[self.header.last + 1 :]]
        others = set[int]().union(*body) - set(self._positions.values()) - set(self.header.doubled)
        filled = (
            {at for cells in body for at in others & cells.keys() if not is_blank(cells[at])}
            if others
            else ()
        )
        named = [at for at in sorted(filled) if not is_quiet(str(self.header.cells.get(at)))]
        for position in named[:_MOST_NAMED]:
            heading = self.header.cells.get(position)
            if not is_blank(heading):
                message = f"the column {shown(str(heading))} is not read; {self._mend(str(heading))}"
                self.warn(self.header_place(position), message)
            elif not _counts_rows(
                cells := [cells[position] for cells in body if not is_blank(cells.get(position))]
            ):
                message = f"a column with no heading, which holds {shown_cell(cells[0])}, is not read"
                self.warn(self.header_place(position), f"{message}; give it a heading, or # to keep it quiet")
        if len(named) > _MOST_NAMED:
            rest = ", ".join(
                shown(str(self.header.cells.get(at) or "")) for at in named[_MOST_NAMED:MOST_HEADINGS]
            )
            self.warn(self.label, f"{len(named) - _MOST_NAMED:,} more columns are not read: {rest}")

    def _name_rows_above(self, rows: Sequence[Row]) -> None:
        for number, cells in rows:
            filled = [cell for cell in cells.values() if not is_blank(cell)]
            if len(filled) >= max(_TITLE_CELLS, len(self._positions)) and not is_quiet(str(filled[0])):
                message = (
                    f"the row that starts with {shown_cell(filled[0])} is above the header, and is not read"
                )
                self.warn(f"{self.label}, row {number}", f"{message}; move it below, or start it with #")
                return

    def _mend(self, heading: str) -> str:
        if question := QUESTIONS.get(keyword(heading[:100].replace(remark(heading[:100]), ""))):
            return question
        if heading in self.layout.refused:
            return "mend the fault that is named above"
        if (known := self.layout.heading(heading)) and (name := next(iter(known.ranks))) in self._positions:
            return (
                f"{shown(self.heading(name))} is read as {name}, so remove one, or start its heading with #"
            )
        if meant := self.likely_column(heading):
            return f"if it is {meant}, name it so"
        mend = "if it matters, give it the name of a column, and if not, start its heading with #"
        return mend + "; to carry it to the plan, start it with label" * (self.layout.name == "jobs")


def says_none(cell: Cell) -> bool:
    return isinstance(cell, str) and (cell.strip() in _DASHES or is_one_of(cell, "none"))


def _counts_rows(cells: list[Cell]) -> bool:
    """Data frames save their index as a column with no heading."""
    texts = list(map(str, cells))
    return len(texts) > 1 and any(
        texts == [str(at) for at in range(first, first + len(texts))] for first in (0, 1)
    )
