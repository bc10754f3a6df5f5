"""Headings that are one column's own name and a planner's word for another. The cells tell which is meant."""

from collections.abc import Mapping

from islands.formats.tables.cells.names import loose, split_names
from islands.formats.tables.instance.instance_table import InstanceTable, says_none
from islands.formats.tables.words import is_one_of, keyword, meanings

_KINDS = meanings("kinds")


def settle(tables: Mapping[str, InstanceTable], orders: InstanceTable) -> None:
    # Where the jobs stand in the operations, a heading such as `Not before` is their release.
    heading = orders.heading("not_before")
    if keyword(heading).startswith("notbefore") and "_" not in heading and "release" not in orders.columns:
        orders.rename("not_before", "release")
    if _holds_is_capacity(tables["machines"]):
        tables["machines"].rename("holds", "capacity")
    if not tables["tools"] and _needs_are_jobs(tables["operations"], orders):
        tables["operations"].rename("needs", "after")


def _holds_is_capacity(machines: InstanceTable) -> bool:
    if not (_is_headed(machines, "holds") and "capacity" not in machines.columns):
        return False
    cells = set(machines.cells("holds")) - {None}
    is_answer = all(is_one_of(str(cell), "yes") or is_one_of(str(cell), "no") for cell in cells)
    kinds = {_KINDS.get(keyword(str(cell)), "unit") for cell in machines.cells("kind")}
    return kinds != {"unit"} or (not is_answer and all(str(cell).strip()[:1].isdigit() for cell in cells))


def _needs_are_jobs(steps: InstanceTable, orders: InstanceTable) -> bool:
    if not (_is_headed(steps, "needs") and "after" not in steps.columns):
        return False
    columns = (table.cells(name) for table in (steps, orders) for name in ("job", "product"))
    known = {loose(str(cell)) for cells in columns for cell in set(cells) - {None}}
    known |= {loose(str(cell)) for cell in set(steps.cells("step")) - {None}}  # links between steps
    texts = [str(cell) for cell in set(steps.cells("needs")) - {None} if not says_none(cell)]
    return all(
        loose(text) in known or known.issuperset(map(loose, split_names(text, True))) for text in texts
    )


def _is_headed(table: InstanceTable, column: str) -> bool:
    return table.has(column) and keyword(table.heading(column)).startswith(column)
