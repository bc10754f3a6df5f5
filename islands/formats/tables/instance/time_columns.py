"""Settles what the time columns of an export mean, where that takes more than one heading to see."""

import re
from collections.abc import Callable
from contextlib import suppress
from datetime import timedelta

from islands.formats.tables.cells.notation import shown_cell
from islands.formats.tables.instance.instance_table import InstanceTable
from islands.formats.tables.instance.step_times import heading_basis, is_ticked
from islands.formats.tables.workbooks.sheet import Cell, CellError
from islands.model.validation.faults import shown

_TWO_PARTS = re.compile(r"([0-9]{1,4}):([0-5][0-9])")


def settle(table: InstanceTable, has_orders: bool) -> None:
    """`has_orders` says that the jobs' own columns stand in this table."""
    if table.has("fixed"):
        _settle_fixed_time(table)
    if "time 2" in table.columns:
        _settle_two_times(table)
    is_unsaid = "per" not in table.columns and heading_basis(table, "time").per is None
    if not has_orders and table.has("lot_size") and table.is_headed("time", "run_times") and is_unsaid:
        table.rename("lot_size", "per")
        message = (
            f"{shown(table.heading('time'))} is read as the time for so many pieces as the lot size says"
        )
        mend = "if so, name this column per, and if the time is for one piece, start its heading with #"
        table.warn(table.column_place("per"), f"{message}; {mend}")


def _settle_fixed_time(table: InstanceTable) -> None:
    """`Fixed Time` heads either ticks or the time of each lot."""
    cells = set(table.cells("fixed")) - {None}
    with suppress(CellError):
        ticks = [cell for cell in cells if is_ticked(cell)]
        if table.has("time") and not table.remark("fixed"):
            if any(str(cell).strip() == "1" for cell in ticks):
                heading = shown(table.heading("fixed"))
                message = f"1 under {heading} is read as a tick: the time is that of a whole lot"
                mend = "write yes if so, and name the column lot_time if it is a time"
                table.warn(table.column_place("fixed"), f"{message}; {mend}")
            return
    if table.has("lot_time") and not table.is_borrowed("lot_time"):
        table.leave_unread("fixed", "lot_time is the time of each lot, so add it to that")
    else:
        table.leave_unread(
            "lot_time", f"{shown(table.heading('fixed'))} is the time of each lot, so add it to that"
        )
        table.rename("fixed", "lot_time")


def _settle_two_times(table: InstanceTable) -> None:
    """Afterwards `time` is for each portion, and `time 2` is a plain duration if it is still there."""
    first, second = (
        heading_basis(table, name).per == "portion" or table.is_headed(name, "per_piece")
        for name in ("time", "time 2")
    )
    if first == second or not (table.has("time") and table.has("time 2")):
        mend = "so remove one, or start its heading with #"
        table.leave_unread("time 2", f"{shown(table.heading('time'))} is read as time, {mend}")
    elif second:
        table.swap("time", "time 2")


def settle_colons(table: InstanceTable, is_multiplied: Callable[[int], bool]) -> None:
    """Under a heading in minutes, `02:30` is minutes and seconds if all the column is written so."""
    cells = table.cells("time")
    if heading_basis(table, "time").seconds != 60 or any(
        isinstance(cell, timedelta) and cell.seconds % 60 for cell in set(cells)
    ):
        return
    seconds = {cell: _as_seconds(cell) for cell in set(cells) - {None}}
    rows = [row for row, cell in enumerate(cells) if seconds.get(cell) and is_multiplied(row)]
    if not rows:
        return
    cell = cells[rows[0]]
    short, long = (f"{(seconds[cell] or 0) / divisor:g} minutes" for divisor in (60, 1))
    if None in seconds.values():
        fault = f"{shown_cell(cell)} could be {short} or {long} for each portion; write the number of minutes"
        table.fault(rows[0], "time", fault)
        return
    message = f"under a heading in minutes, {shown_cell(cell)} is read as {short}, not {long}"
    table.warn(
        table.place(rows[0], "time"), f"{message}; if it is hours and minutes, put (h:mm) in the heading"
    )
    table.replace("time", [None if each is None else timedelta(seconds=seconds[each] or 0) for each in cells])


def _as_seconds(cell: Cell) -> int | None:
    """A spreadsheet has taken it for hours and minutes already."""
    if isinstance(cell, timedelta):
        return int(cell.total_seconds()) // 60
    match = _TWO_PARTS.fullmatch(cell.strip()) if isinstance(cell, str) else None
    return int(match[1]) * 60 + int(match[2]) if match else None
