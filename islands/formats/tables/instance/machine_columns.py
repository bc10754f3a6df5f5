"""Operations with a column for each machine, which are read as if each time had a row of its own."""

from islands.formats.tables.cells.names import Names
from islands.formats.tables.cells.notation import Notation
from islands.formats.tables.instance.findings import Findings, some
from islands.formats.tables.instance.instance_table import InstanceTable, says_none
from islands.formats.tables.layouts.columns import Layout, remark
from islands.formats.tables.layouts.header import MOST_HEADINGS, find_header
from islands.formats.tables.words import QUESTIONS, is_quiet, keyword
from islands.formats.tables.workbooks.sheet import Cell, Row, Sheet, column_letters, is_blank


def machine_columns(sheet: Sheet, layout: Layout, machines: Names | None) -> dict[int, str]:
    """The heading at each position, if the sheet is of this kind. `machines` are those of their table."""
    header = find_header(layout, list(sheet.rows))
    if header is None or [group[0] for group in layout.missing(header.positions)][:1] != ["machine"]:
        return {}
    if not {"time", "rate"}.isdisjoint(header.positions) or {"job", "product"}.isdisjoint(header.positions):
        return {}
    found = {
        at: cell
        for at, cell in list(header.cells.items())[:MOST_HEADINGS]
        if isinstance(cell, str) and not is_blank(cell) and at not in header.positions.values()
        if (
            machines.matches(_name(cell))
            if machines
            else not is_quiet(cell) and keyword(cell) not in QUESTIONS
        )
    }
    return found if len(found) > 1 else {}


def _name(heading: str) -> str:
    return heading.removesuffix(f"({remark(heading)})").strip()


def _is_skipped(cell: Cell) -> bool:
    return is_blank(cell) or says_none(cell) or str(cell).strip() == "0"


class MachineColumns(InstanceTable):
    """A row is a route in the order of the columns, or one step's alternatives if it names a step."""

    def __init__(
        self, layout: Layout, sheet: Sheet, notation: Notation, findings: Findings, columns: dict[int, str]
    ) -> None:
        rows = list(sheet.rows)
        header = find_header(layout, rows)
        assert header
        self._of_machine = {_name(heading): at for at, heading in columns.items()}
        # The new columns take the places of the first machines, or lie beyond all others.
        (machine, time, *_), step = columns, 1 + max(max(cells, default=0) for _, cells in rows)
        is_route = "step" not in header.positions

        def rest(cells: dict[int, Cell]) -> dict[int, Cell]:
            return {at: cell for at, cell in cells.items() if at not in columns}

        remarks = {remark(heading) for heading in columns.values()}
        if len(remarks) > 1:
            findings.add(sheet.label, "the machines' headings give different units; give all times in one")
        titles: dict[int, Cell] = {machine: "machine", time: f"time ({remarks.pop()})".removesuffix(" ()")}
        unfolded: list[Row] = [
            (rows[header.last][0], rest(header.cells) | titles | ({step: "step"} if is_route else {}))
        ]
        for number, cells in rows[header.last + 1 :]:
            used = [at for at in columns if not _is_skipped(cells.get(at))]
            for turn, at in enumerate(used, 1):
                own: dict[int, Cell] = {machine: _name(columns[at]), time: cells[at]}
                unfolded.append((number, rest(cells) | own | ({step: turn} if is_route else {})))
            if not used:
                unfolded.append((number, rest(cells)))
        super().__init__(layout, sheet._replace(rows=unfolded, delimiter=None), notation, findings)
        how = "in the order of the work" if is_route else "of which a step takes one"
        self.reading = f"the columns {some(list(self._of_machine))} are read as machines, {how}"

    def place(self, index: int, column: str | None = None) -> str:
        at = self._of_machine.get(str(self.cells("machine")[index]))
        if column not in ("time", "machine", "step") or at is None:
            return super().place(index, None if column == "machine" else column)
        number = self.row_numbers[index]
        return (
            super()
            .place(index)
            .replace(f"row {number}", f"row {number}, cell {column_letters(at)}{number}", 1)
        )
