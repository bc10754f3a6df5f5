"""A shelf life keeps a job's last step from starting longer than that before the job is due."""

from collections.abc import Sequence
from decimal import Decimal

from islands.formats.tables.cells.clock import TableClock
from islands.formats.tables.instance.durations import duration_reader, heading_seconds
from islands.formats.tables.instance.findings import some
from islands.formats.tables.instance.instance_table import InstanceTable
from islands.formats.tables.instance.orders import Order
from islands.formats.tables.instance.routes import Route
from islands.model.instance import Number
from islands.model.validation.values import time_fault

_FEW = 31  # a bare number up to this may count days


def add_shelf_lives(
    steps: InstanceTable,
    table: InstanceTable,
    orders: Sequence[Order],
    routes: Sequence[Route],
    clock: TableClock,
) -> None:
    """`table` states the orders. An order's own shelf life overrides that of its recipe."""
    if not (steps.has("shelf_life") or table.has("shelf_life")):
        return
    of_steps = _lives(steps, clock)
    of_orders = of_steps if table is steps else _lives(table, clock)
    undated = []
    for order, route in zip(orders, routes, strict=True):
        job, of_route = order.job, [of_steps[row] for rows in route.values() for row in rows]
        stated = [life for row in order.rows if (life := of_orders[row]) is not None]
        lives = stated or [life for life in of_route if life is not None]
        if lives and job.due is None:
            undated.append(job.id)
        elif lives and job.operations and job.due is not None and job.due > min(lives):
            earliest = Decimal(str(job.due)) - Decimal(str(min(lives)))
            last = job.operations[-1]
            last.not_before = max(last.not_before, int(earliest) if earliest % 1 == 0 else earliest)
    if undated:
        message = f"a shelf life counts back from the due time, so it does not bind {some(undated)}"
        table.warn(table.label, f"{message}; give each a due time")


def _lives(table: InstanceTable, clock: TableClock) -> list[Number | None]:
    table.leave_unread_unless("shelf_life", read := duration_reader(table, "shelf_life", clock))
    lives: list[Number | None] = table.values("shelf_life", read, None)
    is_bare = table.has("shelf_life") and heading_seconds(table, "shelf_life") is None
    for row, (cell, life) in enumerate(zip(table.cells("shelf_life"), lives, strict=True)):
        if life is not None and (fault := time_fault(life)):
            table.fault(row, "shelf_life", fault)
            lives[row] = None
        elif is_bare and life is not None and life <= _FEW and str(cell).strip().isdecimal():
            mend = "if it counts days, head the column shelf life (days)"
            table.warn_once(row, "shelf_life", f"a shelf life with no unit is read in {clock.unit}; {mend}")
    return lives
