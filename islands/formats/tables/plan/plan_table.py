"""The table of a plan, which names every column that it does not read."""

from collections.abc import Collection

from islands.formats.tables.cells.notation import Notation
from islands.formats.tables.layouts.columns import Layout
from islands.formats.tables.layouts.table import Table
from islands.formats.tables.words import is_quiet
from islands.formats.tables.workbooks.sheet import Sheet, is_blank
from islands.model.validation.faults import Faults, shown

_MOST_NAMED = 10


class PlanTable(Table):
    def __init__(self, layout: Layout, sheet: Sheet, faults: Faults, labels: Collection[str]) -> None:
        self._rows, self._labels = list(sheet.rows), labels
        super().__init__(layout, Sheet(sheet.label, self._rows, sheet.delimiter), Notation(), faults)

    def _name_unread(self) -> None:
        body = [cells for _, cells in self._rows[self.header.last + 1 :]]
        taken = {*self._positions.values(), *self.header.doubled}
        for position, heading in self.header.cells.items():
            if (
                position in taken
                or is_blank(heading)
                or is_quiet(str(heading))
                or str(heading).lstrip("'") in self._labels
            ):
                continue
            if not all(is_blank(cells.get(position)) for cells in body):
                self.unread[self.header_place(position)] = str(heading)
        for place, heading in list(self.unread.items())[:_MOST_NAMED]:
            meant = self.likely_column(heading)
            mend = f"if it is {meant}, name it so" if meant else f"use {', '.join(self.layout.columns)}"
            self.warn(place, f"the column {shown(heading)} is not read; {mend}, or start its heading with #")
        if len(self.unread) > _MOST_NAMED:
            self.warn(self.label, f"{len(self.unread) - _MOST_NAMED:,} more columns are not read")
