"""Reads how far each order has come, and the planner's numbers for its steps."""

from collections.abc import Sequence
from functools import partial

from islands.formats.tables.cells.names import loose, read_text
from islands.formats.tables.cells.notation import shown_cell
from islands.formats.tables.instance.durations import read_count
from islands.formats.tables.instance.instance_table import InstanceTable
from islands.formats.tables.instance.orders import Order, read_statuses
from islands.formats.tables.instance.routes import Route, step_number
from islands.formats.tables.words import is_one_of
from islands.formats.tables.workbooks.sheet import Cell, CellError
from islands.model import limits
from islands.model.instance import Job
from islands.model.validation.faults import shown

_ALL = limits.MAX_COUNT
_OF_STEPS = ("done", "left", "status")


def add_numbers(steps: InstanceTable, orders: Sequence[Order], routes: Sequence[Route]) -> None:
    steps.leave_unread_unless("number", steps.notation.whole_number)
    stated = steps.values("number", steps.notation.whole_number, None) if steps.has("number") else None
    for order, route in zip(orders, routes, strict=True):
        if stated or (route and min(route) >= 0 and (min(route), max(route)) != (1, len(route))):
            for operation, (number, rows) in zip(order.job.operations, route.items(), strict=True):
                operation.number = stated[rows[0]] if stated else number


def add_progress(
    steps: InstanceTable, table: InstanceTable, orders: Sequence[Order], routes: Sequence[Route]
) -> None:
    """`table` is where the orders are stated. What a step has made, those before it have made too."""
    if len(set(map(id, routes))) < len(routes):
        for column in _OF_STEPS:
            steps.leave_unread(column, "several jobs share these steps, so give last_done in the jobs")
    of_orders = ["last_done", "next_step", *["done"] * (table is not steps)]
    if not (any(map(steps.has, _OF_STEPS)) or any(map(table.has, of_orders))):
        return
    made, left, complete = _amounts(steps, "done"), _amounts(steps, "left"), read_statuses(steps)
    delivered = [None] * len(table) if table is steps else _amounts(table, "done")
    for order, route in zip(orders, routes, strict=True):
        job = order.job
        if job.quantity < 0:
            continue
        reached, later = _steps_done(table, order, list(route)), delivered[order.rows[0]] or 0
        for at, rows in reversed(list(enumerate(route.values()))):
            amounts = [amount for row in rows if (amount := made[row]) is not None]
            amounts += [max(0, job.quantity - amount) for row in rows if (amount := left[row]) is not None]
            own = _ALL if at < reached or any(complete[row] for row in rows) else max(amounts, default=0)
            if own < min(later, job.quantity) and (amounts or complete[rows[0]] is False):
                column = next(name for name in _OF_STEPS if steps.has(name))
                message = "a later step has made more, so this one is taken to have made as much; check both"
                steps.warn_once(rows[0], column, message)
            job.operations[at].done = later = min(max(own, later), job.quantity)


def _amounts(table: InstanceTable, column: str) -> list[int | None]:
    read = partial(_amount, table=table, takes_words=column == "done")
    table.leave_unread_unless(column, read)
    return table.values(column, read, None)


def _amount(cell: Cell, table: InstanceTable, takes_words: bool) -> int:
    if takes_words and not str(cell).strip().isdigit():
        if is_one_of(cell, "complete") or is_one_of(str(cell), "yes") or str(cell).strip() in ("✓", "✔"):
            return _ALL
        if is_one_of(cell, "unfinished") or is_one_of(str(cell), "no"):
            return 0
    if (amount := read_count(cell, table.notation)) < 0:
        raise CellError(f"{shown_cell(cell)} is negative; give a number of portions")
    return amount


def _steps_done(table: InstanceTable, order: Order, numbers: list[int]) -> int:
    counts = {}
    for column in ("last_done", "next_step"):
        read = partial(_position, table=table, job=order.job, numbers=numbers)
        for row in order.rows if column in table.columns else ():
            if position := table.value(row, column, read):
                counts[column] = position - (column == "next_step")
    if counts.get("next_step", len(numbers)) < counts.get("last_done", 0):
        table.fault(
            order.rows[0], "next_step", "this step is complete already, by last_done; mend one of the two"
        )
    return max(counts.values(), default=0)


def _position(cell: Cell, table: InstanceTable, job: Job, numbers: list[int]) -> int:
    """By its number or its name. Exports write 0 for none."""
    names = [step.name and loose(step.name) for step in job.operations]
    if names.count(loose(read_text(cell))) == 1:
        return names.index(loose(read_text(cell))) + 1
    number = step_number(cell, table.notation)
    if number and number not in numbers:
        listed = ", ".join(map(str, numbers[:20]))
        raise CellError(f"{shown(job.id)} has no step {shown(number)}; its steps are {listed}")
    return numbers.index(number) + 1 if number in numbers else 0
