"""Reads the jobs, from their own table or from the columns that stand in the operations."""

from collections import Counter
from collections.abc import Container
from dataclasses import dataclass
from functools import partial
from typing import Any

from islands.formats.tables.cells.clock import TableClock
from islands.formats.tables.cells.names import read_text
from islands.formats.tables.cells.notation import shown_cell
from islands.formats.tables.instance.durations import instant_reader, read_count
from islands.formats.tables.instance.findings import some
from islands.formats.tables.instance.instance_table import InstanceTable
from islands.formats.tables.instance.tidying import fill_down, warn_of_blanks
from islands.formats.tables.layouts.columns import LABEL
from islands.formats.tables.words import is_one_of
from islands.formats.tables.workbooks.sheet import Cell, CellError
from islands.model.clock import day_name
from islands.model.instance import Job
from islands.model.validation.faults import shown

BLANKS = {
    "release": "the job may start at time zero",
    "due": "the job is never late",
    "lot_size": "the job is one lot",
    "weight": "the job counts once",
}


@dataclass(slots=True)
class Order:
    """`rows` are the rows that state it."""

    job: Job
    product: str | None
    rows: list[int]


def read_orders(
    table: InstanceTable,
    clock: TableClock,
    groups: dict[str, list[int]] | None = None,
    known: Container[str] = (),
) -> list[Order]:
    """`groups` has the rows of each job if the table is that of the operations. A quantity may be 0.

    The row of a `known` job changes it, so there a blank cell is no slip.
    """
    count = partial(read_count, notation=table.notation)
    columns: dict[str, list[Any]] = {
        "product": table.values("product", read_text, None),
        "family": table.values("family", read_text, None) if groups is None else [None] * len(table),
        "quantity": table.values("quantity", count, None),
        "lot_size": table.values("lot_size", count, None),
        "release": table.values("release", instant_reader(table, "release", clock), None),
        "due": table.values("due", instant_reader(table, "due", clock, is_end=True), None),
        "weight": table.values("weight", table.notation.whole_number, None),
        "early_weight": table.values("early_weight", table.notation.whole_number, None),
    }
    columns = {key: values for key, values in columns.items() if table.has(key)}
    stated = (
        [(name, [row]) for row, name in enumerate(_ids(table, columns.get("product")))]
        if groups is None
        else groups.items()
    )
    orders, labels = [], _labels(table)
    for name, rows in stated:
        values = {
            key: value for key in columns if (value := _the_value(table, key, columns[key], rows)) is not None
        }
        product = values.pop("product", None)
        values["labels"] = {
            label: text
            for label, texts in labels.items()
            if (text := next(filter(None, map(texts.__getitem__, rows)), None))
        }
        orders.append(Order(Job(name, [], **values), product, rows))
    left_out = [order.job.id for order in orders if not order.job.quantity]
    complete = read_statuses(table) if groups is None else [None] * len(table)
    if closed := [order.job for order in orders if complete[order.rows[0]]]:
        table.findings.notes.append(f"left out for their status: {some([job.id for job in closed])}")
    for job in closed:
        job.quantity = 0
    planned = [order for order in orders if order.job.quantity]
    _warn_of_blanks(table, [order for order in planned if order.job.id not in known])
    _check_times(table, planned, clock)
    if table.has("release") and not table.has("due") and is_one_of(table.heading("release"), "may_be_due"):
        message = (
            f"{shown(table.heading('release'))} is read as when a job may start; "
            "name it release, or due if it must be done by then"
        )
        table.warn(table.column_place("release"), message)
    if left_out:
        table.findings.notes.append(f"left out for a quantity of 0: {some(left_out)}")
    return orders


def read_statuses(table: InstanceTable) -> list[bool | None]:
    """Whether each row's work is over, if its status says."""

    def read(cell: Cell) -> bool:
        if not (is_one_of(cell, "complete") or is_one_of(cell, "unfinished")):
            raise CellError(f"the status {shown_cell(cell)} is not known; write Complete or Open")
        return is_one_of(cell, "complete")

    table.leave_unread_unless("status", read)
    statuses: list[bool | None] = []
    for row, cell in enumerate(table.cells("status")):
        try:
            statuses.append(None if cell is None else read(cell))
        except CellError as error:
            table.warn_once(row, "status", f"{error}, and until then the work is planned")
            statuses.append(None)
    return statuses


def _labels(table: InstanceTable) -> dict[str, list[str | None]]:
    def read(cell: Cell) -> str:
        return read_text(cell) if isinstance(cell, str | bool) else str(cell).removesuffix(" 00:00:00")

    headings = {name: table.heading(name) for name in table.columns if name.startswith("label")}
    return {
        (match[1] if (match := LABEL.fullmatch(heading)) else heading).strip(): table.values(name, read, None)
        for name, heading in headings.items()
    }


def _ids(table: InstanceTable, products: list[str | None] | None) -> list[str]:
    """Orders that have no name take their product's, and the lines of one order take it after theirs."""
    if products is not None and table.has("job"):
        fill_down(table, "job")
    names = table.values("job", read_text, None) if table.has("job") else products or [None] * len(table)
    counts, seen = Counter(names), Counter[str]()
    lines = Counter(zip(names, products or names, strict=True))
    ids = []
    for row, name in enumerate(names):
        if name is None:
            column = "job" if "job" in table.columns else "product"
            if table.cells(column)[row] is None:
                table.fault(row, column, "the cell is empty; fill it in, or remove the row")
        elif counts[name] > 1 and not table.has("job"):
            seen[name] += 1
            name = f"{name} ({seen[name]})"
        elif counts[name] > 1 and products and products[row] and lines[name, products[row]] == 1:
            name = f"{name} {products[row]}"
        ids.append(name or "")
    return ids


def _the_value(table: InstanceTable, key: str, values: list[Any], rows: list[int]) -> Any:
    """In the operations, a job's value is on one of its rows, or the same on several."""
    first = None
    for row in rows:
        if first is None:
            first = values[row]
        elif values[row] not in (None, first):
            table.fault(row, key, f"another row gives this job another {key}; keep one")
    return first


def _warn_of_blanks(table: InstanceTable, orders: list[Order]) -> None:
    cells = table.cells("quantity")
    empty = [order for order in orders if all(cells[row] is None for row in order.rows)]
    if empty and "quantity" in table.columns and (table.has("quantity") or table.has("lot_size")):
        message = (
            f"the quantity is empty, so one portion is planned of {some([order.job.id for order in empty])}"
        )
        table.warn(
            table.place(empty[0].rows[0], "quantity"),
            f"{message}; fill it in, or write 0 to leave the job out",
        )
    columns = [table.cells(name) for name in BLANKS if table.has(name)]
    if columns:
        fullest = (
            min(order.rows, key=lambda row: sum(cells[row] is None for cells in columns)) for order in orders
        )
        warn_of_blanks(table, BLANKS, fullest)


def _check_times(table: InstanceTable, orders: list[Order], clock: TableClock) -> None:
    cells = table.cells("release")
    early = [
        order for order in orders if order.job.release < 0 and not _is_number(table, _first(cells, order))
    ]
    if early:
        place, origin = table.place(early[0].rows[0], "release"), clock.origin
        since = f"the origin, {day_name(origin)} {origin:%Y %H:%M}" if origin else "time zero"
        dues = [order.job.due for order in orders if order.job.due is not None]
        if len(early) == len(orders) > 1 and dues and max(dues) < 0:
            fault = (
                f"{shown_cell(_first(cells, early[0]))} is before {since}, like every release and due time"
            )
            table.findings.add(
                place, f"{fault}; set the origin to the day on which the plan begins", "before the origin"
            )
        else:
            names = some([order.job.id for order in early])
            table.warn(
                place,
                f"the release of {names} is before {since}, and is taken as time zero; check the origin",
            )
        for order in early:
            order.job.release = 0
    due_cells = table.cells("due")
    for order in orders if table.has("due") else ():
        job, cell = order.job, _first(due_cells, order)
        if job.due is not None and 0 <= job.due < job.release and not _is_number(table, cell):
            mend = "check both, and give the date of any time that is not on the first day"
            table.warn(
                table.place(order.rows[0], "due"),
                f"{shown(job.id)} is due before its release; {mend}",
                "times",
            )
            break


def _first(cells: list[Cell], order: Order) -> Cell:
    return next((cells[row] for row in order.rows if cells[row] is not None), None)


def _is_number(table: InstanceTable, cell: Cell) -> bool:
    try:
        return table.notation.maybe_number(cell) is not None
    except CellError:
        return True
