"""Reads a square of changeovers, from the row to the column, as the list that it stands for."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from islands.formats.tables.cells.clock import TableClock
from islands.formats.tables.cells.names import ANY_FAMILY, loose
from islands.formats.tables.cells.notation import Notation, shown_cell
from islands.formats.tables.instance.findings import Findings
from islands.formats.tables.instance.instance_table import InstanceTable, says_none
from islands.formats.tables.layouts.columns import SETUPS, Layout, remark
from islands.formats.tables.layouts.header import find_header
from islands.formats.tables.words import is_quiet
from islands.formats.tables.workbooks.sheet import Cell, CellError, Row, Sheet, column_letters, is_blank
from islands.model.validation.faults import shown


class _Entry(NamedTuple):
    """`corner` has the texts that may name its table or machine, the likeliest first."""

    number: int
    position: int
    cells: dict[int, Cell]
    corner: tuple[str, ...]


class Square(InstanceTable):
    """`corners` has the `corner` of each row."""

    def __init__(self, sheet: Sheet, title: str, notation: Notation, findings: Findings) -> None:
        self._entries = entries = list(_entries(sheet, title, notation, findings))
        units = {next(filter(None, map(remark, entry.corner)), "") for entry in entries}
        if len(units) > 1:
            findings.add(sheet.label, "the squares name different units; give them one, or a sheet each")
        rows: list[Row] = [(0, {0: "from", 1: "to", 2: f"time ({max(units)})" if any(units) else "time"})]
        rows += [(at, entry.cells) for at, entry in enumerate(entries, 1)]
        struck = [(at, 0) for at, entry in enumerate(entries, 1) if entry[:2] in sheet.struck]
        hidden = [at for at, entry in enumerate(entries, 1) if entry.number in sheet.hidden]
        super().__init__(
            replace(SETUPS, borrows=False), Sheet(sheet.label, rows, None, struck, hidden), notation, findings
        )
        self.corners = [entries[at - 1].corner for at in self.row_numbers]

    def place(self, index: int, column: str | None = None) -> str:
        entry = self._entries[self.row_numbers[index] - 1]
        return f"{self.label}, cell {column_letters(entry.position)}{entry.number}"


def _entries(sheet: Sheet, title: str, notation: Notation, findings: Findings) -> Iterator[_Entry]:
    rows = [
        (number, {at: cell for at, cell in cells.items() if not is_blank(cell)})
        for number, cells in sheet.rows
    ]
    rows = [row for row in rows if row[1]]
    top: dict[int, Cell] = {}
    heads: dict[int, Cell] = {}
    gaps: list[tuple[int, int]] = []
    left, above, owner, names = 0, "", "", set[str]()
    for (number, cells), (_, following) in zip(rows, [*rows[1:], (0, {})], strict=True):
        if (side := _side_under(cells, following, notation, is_first=not heads)) is not None:
            top, left, owner = cells, side, ""
            heads = {at: cell for at, cell in cells.items() if at > side and not is_quiet(str(cell))}
            names = {loose(str(cell)) for cell in heads.values()}
        elif heads and left in cells and (len(cells) > 1 or loose(str(cells[left])) in names):
            owner = str(cells.get(left - 1, owner))
            corner = tuple(filter(None, (owner, str(top.get(left, "")), above, title)))
            if len(gaps) < 2:
                gaps += [
                    (number, at)
                    for at in heads
                    if at not in cells and loose(str(heads[at])) != loose(str(cells[left]))
                ]
            for at, cell in cells.items():
                if at in heads and not says_none(cell) and str(cell).strip().lower() != "x":
                    yield _Entry(number, at, {0: cells[left], 1: heads[at], 2: cell}, corner)
                elif at not in top and at not in (left, left - 1):
                    place = f"{sheet.label}, cell {column_letters(at)}{number}"
                    findings.warn(place, f"{shown_cell(cell)} is outside the square, and is not read")
        else:
            above = str(next(iter(cells.values())))
            if len(cells) > 1 and heads:
                message = f"the row that starts with {shown(above)} is outside the square, and is not read"
                findings.warn(f"{sheet.label}, row {number}", message)
    if len(gaps) == 1 and len(heads) > 2:
        place = f"{sheet.label}, cell {column_letters(gaps[0][1])}{gaps[0][0]}"
        findings.warn(place, "this is the square's only empty changeover; fill it in, or write 0")
    if not heads:
        mend = (
            "give the columns table, from, to and time, or a square with the families above and to the left"
        )
        findings.add(sheet.label, f"the header lacks from, to or time; {mend}")
        findings.blamed.add((sheet.label, ""))


def is_square(sheet: Sheet, layout: Layout) -> bool:
    """A square's corner may say `Minutes`, but no heading beside it does."""
    header = find_header(layout, list(sheet.rows))
    if header is None or not layout.borrows or {"from", "to"} <= header.positions.keys():
        return False
    filled = [at for at, cell in header.cells.items() if not is_blank(cell)]
    return header.positions.get("time", filled[0]) == filled[0]


def with_wildcards(sheet: Sheet, layout: Layout) -> Sheet:
    """A list of just machines and times gives each one time for every change."""
    rows = list(sheet.rows)
    header = find_header(layout, rows)
    if header is None or header.positions.keys() != {"table", "time"} or len(header.cells) > 2:
        return sheet
    at = max(position for _, cells in rows for position in cells) + 1
    body = [row for row in rows[header.last + 1 :] if not all(map(is_blank, row[1].values()))]
    top: Row = (rows[header.last][0], header.cells | {at: "from", at + 1: "to"})
    wildcards: dict[int, Cell] = dict.fromkeys((at, at + 1), ANY_FAMILY)
    return sheet._replace(rows=[top, *((number, cells | wildcards) for number, cells in body)])


def _side_under(
    cells: dict[int, Cell], following: dict[int, Cell], notation: Notation, is_first: bool
) -> int | None:
    """If the row heads a square, the position of the column that names the rows below it."""
    side = min(following, default=None)
    # A column of machines may stand to the left of the families.
    if side is not None and loose(str(following.get(side + 1))) in {
        loose(str(cells[at])) for at in cells if at > side + 1
    }:
        side += not _is_time(following[side + 1], notation) if side + 1 in following else 0
    heads = [cell for at, cell in cells.items() if side is not None and at > side]
    if side is None or not heads or min(cells) < side - (side - 1 in following):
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
