"""Sorts the rows of the operations into the steps of each job or product."""

import re
from functools import partial

from islands.formats.tables.cells.names import loose, read_text
from islands.formats.tables.cells.notation import Notation
from islands.formats.tables.instance.instance_table import InstanceTable
from islands.formats.tables.instance.tidying import fill_down
from islands.formats.tables.layouts.table import EMPTY
from islands.formats.tables.workbooks.sheet import Cell, CellError
from islands.model.validation.faults import shown

Route = dict[int, list[int]]
"""The rows of each step, by its number, in order."""

_NUMBERED = re.compile(r"[^\W\d]{0,12}[ ._-]?([0-9]{1,9})\.?|([0-9]{1,9})[.)]")
_OF_A_STEP = ("step", "name", "machine", "time", "rate", "lot_time", "team", "fixed", "total", "lead_time")


def step_number(cell: Cell, notation: Notation) -> int:
    if isinstance(cell, str) and (match := _NUMBERED.fullmatch(cell.strip())):
        return int(match[1] or match[2])
    step = notation.whole_number(cell)
    if step < 0:
        raise CellError(f"{shown(step)} is negative; number a job's steps from 1")
    return step


class Routes:
    """`by_job` and `by_product` have the rows of each name. `headings` are rows that only name one."""

    def __init__(self, table: InstanceTable) -> None:
        self._table = table
        self.by_job: dict[str, list[int]] = {}
        self.by_product: dict[str, list[int]] = {}
        self.headings: set[int] = set()
        self._group()
        self._drop_links_between_steps()
        self._take_names_for_steps()
        self._steps = table.values("step", partial(step_number, notation=table.notation), None)
        self._names = table.values("name", read_text, None)
        self._is_numbered = table.has("step")
        if table and not self._is_numbered:
            table.findings.notes.append(
                "the steps have no numbers, so they are taken in the order of their rows"
            )

    def _group(self) -> None:
        table = self._table
        jobs, products = table.cells("job"), table.cells("product")
        if None in jobs:
            stated = [table.cells(name) for name in _OF_A_STEP if table.has(name)]
            named = [job if job is not None else product for job, product in zip(jobs, products, strict=True)]
            self.headings = {
                row
                for row in range(len(table) - 1)
                if named[row + 1] is None
                and named[row] is not None
                and all(cells[row] is None for cells in stated)
            }
        if not (table.has("job") and table.has("product")):
            fill_down(table, "job" if table.has("job") else "product")
        names = zip(
            table.values("job", read_text, None), table.values("product", read_text, None), strict=True
        )
        rows: list[int] | None = None
        product_above = None
        for row, (job, product) in enumerate(names):
            if job is not None:
                rows, product_above = self.by_job.setdefault(job, []), product
            elif product not in (None, product_above):
                rows, product_above = self.by_product.setdefault(product or "", []), product
            if rows is not None:
                rows.append(row)
            elif jobs[row] is None and products[row] is None:
                table.fault(row, "job" if "job" in table.columns else "product", EMPTY)

    def _drop_links_between_steps(self) -> None:
        """In a routing, `Predecessor` often just names the step above, which the order says already."""
        table = self._table
        after, steps = table.cells("after"), table.cells("step")
        links = (
            [row for row, cell in enumerate(after) if cell is not None] if table.is_borrowed("after") else []
        )
        firsts = {rows[0] for rows in (*self.by_job.values(), *self.by_product.values())} if links else ()
        if links and all(
            row not in firsts and str(after[row]).strip() == str(steps[row - 1]).strip() for row in links
        ):
            table.findings.notes.append(
                f"{shown(table.heading('after'))} only repeats the order of the steps"
            )
            table.replace("after", [None] * len(table))
            table.leave_unread("after", "")

    def _take_names_for_steps(self) -> None:
        """`Operation` may hold names in place of numbers. The rows are then in order."""
        table = self._table
        cells = set(table.cells("step")) - {None}
        matches = [_NUMBERED.fullmatch(str(cell).strip()) for cell in cells]
        is_numbered = (
            all(matches)
            and len({match[0].rstrip("0123456789. )_-").lower() for match in matches if match}) == 1
        )
        if (
            cells
            and not is_numbered
            and all(isinstance(cell, str) and any(map(str.isalpha, cell)) for cell in cells)
        ):
            if table.has("name"):
                table.leave_unread("name", f"the steps take their names from {shown(table.heading('step'))}")
            table.rename("step", "name")

    def route(self, rows: list[int], *, is_whole: bool = True) -> Route:
        rows = [row for row in rows if row not in self.headings] if self.headings else rows
        route: Route = {}
        step, above = 0, None
        for row in rows:
            if not self._is_numbered:
                step += above is None or not self._is_alternative(row, above)
            elif (stated := self._steps[row]) is not None:
                step = stated
            else:
                step = self._unnumbered(row, above, step)
            route.setdefault(step, []).append(row)
            above = row
        if route and len(route) < len(rows):
            self._warn_of_two_names(route)
        if is_whole and route and min(route) >= 0 and (min(route), max(route)) != (1, len(route)):
            self._warn_of_gap(route)
        return dict(sorted(route.items()))

    def _is_alternative(self, row: int, above: int) -> bool:
        """With no numbers, neighbours with one name are one step."""
        if self._names[row] is None or self._names[row] != self._names[above]:
            return False
        self._table.warn_once(
            row, "name", "this row and the one above are read as alternatives; if not, add a column step"
        )
        return True

    def _unnumbered(self, row: int, above: int | None, step: int) -> int:
        """A row with a faulty step stands alone, so that it causes no second fault."""
        if self._table.cells("step")[row] is None:
            if above is not None and self._names[row] in (None, self._names[above]):
                self._table.warn_once(
                    row,
                    "step",
                    "the step is empty, so the row is an alternative to the one above; fill it in",
                )
                return step
            self._table.fault(row, "step", EMPTY)
        return -1 - row

    def _warn_of_two_names(self, route: Route) -> None:
        for first, *others in route.values():
            for row in others:
                name, other = self._names[row], self._names[first]
                if name and other and loose(name) != loose(other):
                    pair = (
                        f"{shown(other)} and {shown(name)} have one step number, so only one of them is done"
                    )
                    self._table.warn(
                        self._table.place(row, "step"), f"{pair}; if both are needed, number them apart"
                    )
                    return

    def _warn_of_gap(self, route: Route) -> None:
        """A gap may be a lost row, unless the steps go in tens, as in 10, 20, 25, 30, or count from 0."""
        if any(step % 5 for step in route) and (min(route), max(route)) != (0, len(route) - 1):
            message = "the job's steps are not numbered 1, 2, 3...; check that none is missing"
            self._table.warn_once(route[max(route)][0], "step", message)
