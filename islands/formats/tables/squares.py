"""Reads a square of changeovers, from the row to the column, as the list that it stands for."""

from dataclasses import replace

from islands.formats.tables.clock import TableClock
from islands.formats.tables.findings import Findings
from islands.formats.tables.header import find_header
from islands.formats.tables.instance_table import InstanceTable, says_none
from islands.formats.tables.layout import SETUPS, Layout, remark
from islands.formats.tables.names import loose
from islands.formats.tables.notation import Notation, shown_cell
from islands.formats.tables.sheet import Cell, CellError, Row, Sheet, column_letters, is_blank
from islands.formats.tables.words import is_quiet
from islands.model.validation.faults import shown


class Square(InstanceTable):
    """`corners` has, for each row, the texts that may name its table or machine, the likeliest first."""

    def __init__(self, sheet: Sheet, title: str, notation: Notation, findings: Findings) -> None:
        corners: list[tuple[str, ...]] = []
        self._cells: list[str] = []
        rows: list[Row] = []
        numbers: list[int] = []
        heads: dict[int, Cell] = {}
        corner: tuple[str, ...] = ()
        above, unit = "", remark(title)
        filled = [
            (number, {at: cell for at, cell in cells.items() if not is_blank(cell)})
            for number, cells in sheet.rows
        ]
        filled = [row for row in filled if row[1]]
        for index, (number, cells) in enumerate(filled):
            following = filled[index + 1][1] if index + 1 < len(filled) else {}
            if (side := _side_under(cells, following, notation, is_first=not heads)) is not None:
                heads = {at: cell for at, cell in cells.items() if at > side and not is_quiet(str(cell))}
                corner, left = (str(cells.get(side, "")), above, title), side
                unit = remark(corner[0]) or remark(above) or unit
                notes = {at for at in cells if at not in heads}
            elif (
                heads
                and left in cells
                and (len(cells) > 1 or loose(str(cells[left])) in map(loose, map(str, heads.values())))
            ):
                for at, cell in cells.items():
                    if at in heads and not says_none(cell) and str(cell).strip().lower() != "x":
                        numbers.append(number)
                        rows.append((len(numbers), {0: cells[left], 1: heads[at], 2: cell}))
                        corners.append(corner)
                        self._cells.append(f"{column_letters(at)}{number}")
                    elif at not in heads and at != left and at not in notes:
                        findings.warn(
                            f"{sheet.label}, cell {column_letters(at)}{number}",
                            f"{shown_cell(cell)} is outside the square, and is not read",
                        )
            else:
                above = str(next(iter(cells.values())))
                if len(cells) > 1 and heads:
                    findings.warn(
                        f"{sheet.label}, row {number}",
                        f"the row that starts with {shown(above)} is outside the square, and is not read",
                    )
        if not heads:
            mend = (
                "give the columns table, from, to and time, "
                "or a square with the families above and to the left"
            )
            findings.add(sheet.label, f"the header lacks from, to or time; {mend}")
            findings.blamed.add((sheet.label, ""))
        header: Row = (0, {0: "from", 1: "to", 2: f"time ({unit})" if unit else "time"})
        marked = {number for number, _ in sheet.struck}
        struck = [(at, 0) for at, number in enumerate(numbers, 1) if number in marked]
        hidden = [at for at, number in enumerate(numbers, 1) if number in sheet.hidden]
        listed = Sheet(sheet.label, [header, *rows], None, struck, hidden)
        super().__init__(replace(SETUPS, borrows=False), listed, notation, findings)
        self.corners = [corners[at - 1] for at in self.row_numbers]

    def place(self, index: int, column: str | None = None) -> str:
        return f"{self.label}, cell {self._cells[self.row_numbers[index] - 1]}"


def is_square(sheet: Sheet, layout: Layout) -> bool:
    header = find_header(layout, list(sheet.rows))
    return header is not None and layout.borrows and not {"from", "to"} <= header.positions.keys()


def _side_under(
    cells: dict[int, Cell], following: dict[int, Cell], notation: Notation, is_first: bool
) -> int | None:
    """If the row heads a square, the position of the column that names the rows below it."""
    side = min(following, default=None)
    heads = [cell for at, cell in cells.items() if side is not None and at > side]
    if side is None or not heads or min(cells) < side:
        return None
    names_first_row = loose(str(following[side])) in {loose(str(cell)) for cell in heads}
    if is_first and len(heads) > 1 and names_first_row:
        return side
    times = [cell for at, cell in following.items() if at > side and not says_none(cell)]
    are_names = not any(
        _is_time(cell, notation) or says_none(cell) or str(cell).lower() == "x" for cell in heads
    )
    return (
        side
        if are_names and (any(_is_time(cell, notation) for cell in times) or (names_first_row and not times))
        else None
    )


def _is_time(cell: Cell, notation: Notation) -> bool:
    try:
        TableClock().duration(cell, notation)
    except CellError:
        return str(cell)[:1].isdigit() and not any(map(str.isalpha, str(cell)))
    return True
