"""Joins a date to the clock time in another column, finds the origin, and doubts numbers among times."""

import re
from collections.abc import Iterable, Iterator, Mapping
from datetime import date, datetime, time, timedelta

from islands.formats.tables.cells.clock import DAY, Moment, TableClock, read_moment
from islands.formats.tables.cells.notation import Notation, shown_cell
from islands.formats.tables.cells.shifts import read_days
from islands.formats.tables.instance.instance_table import InstanceTable
from islands.formats.tables.layouts.columns import INSTANTS, unnumbered
from islands.formats.tables.words import keyword
from islands.formats.tables.workbooks.sheet import Cell, CellError, Unreadable
from islands.model.instance import Number
from islands.model.validation.faults import shown

_PACKED_DATE = re.compile(r"20[0-9]{2}(0[1-9]|1[0-2])[0-3][0-9]")
_SERIAL_DATES = range(43_000, 55_000)
_LAST_YEAR = 9000


def _moments(table: InstanceTable, column: str) -> dict[Cell, Moment | None]:
    """Of each distinct cell. A date that is faulty stands as a date, and is reported when it is read."""
    moments: dict[Cell, Moment | None] = {}
    for cell in set(table.cells(column)) - {None}:
        try:
            moments[cell] = read_moment(cell, table.notation)
        except CellError:
            moments[cell] = Moment(date.max, None)
    return moments


def _holds(table: InstanceTable, column: str) -> str | None:
    moments = _moments(table, column).values()
    if all(moment and moment.day and not moment.time for moment in moments):
        return "dates"
    return "times" if all(moment and moment.day is None for moment in moments) else None


def join_dates(table: InstanceTable) -> None:
    """Afterwards each instant is in one column."""
    if "clock" in table.columns:
        dated = [name for name in ("due", "release") if table.has(name) and _holds(table, name) == "dates"]
        if len(dated) == 1 and f"{dated[0]} 2" not in table.columns:
            table.rename("clock", f"{dated[0]} 2")
        else:
            table.leave_unread(
                "clock", "is it when the job may start, or when it is due? Name it release or due"
            )
    is_second_shift = "opens 2" in table.columns and all(
        unnumbered(keyword(table.heading(name))) == unnumbered(keyword(table.heading(f"{name} 2")))
        for name in ("opens", "closes")
    )
    for name in () if is_second_shift else ("opens 3", "closes 3"):
        table.leave_unread(name, "number the shifts, as in opens 1, closes 1, opens 2 and closes 2")
    for name in [name for name in table.columns if f"{name} 2" in table.columns and name in INSTANTS]:
        second = f"{name} 2"
        holds = {_holds(table, column): column for column in (name, second) if table.has(column)}
        if set(holds) == {"dates", "times"} and table.layout.name not in ("machines", "teams"):
            table.replace(name, _joined(table, holds["dates"], holds["times"], keeps_dates=True))
            table.replace(second, [None] * len(table))
        elif is_second_shift:
            continue
        elif not table.is_borrowed(second):
            fault = f"{shown(table.heading(second))} is a second {name} column; rename or remove one"
            table.findings.add(table.column_place(second), fault)
        else:
            table.leave_unread(
                second, f"{shown(table.heading(name))} is read as {name}, so remove one of them"
            )
    if table.has("date") and table.layout.name != "down":
        _apply_date(table)


def _apply_date(table: InstanceTable) -> None:
    """It dates the row's clock times."""
    timed = [
        name
        for name in table.columns
        if name in INSTANTS
        and any(moment and moment.day is None for moment in _moments(table, name).values())
    ]
    if not timed:
        table.leave_unread("date", "is it when the job may start, or when it is due? Name it release or due")
        return
    for name in timed:
        table.replace(name, _joined(table, "date", name, keeps_dates=False))
    if None in table.cells("date"):
        row = table.cells("date").index(None)
        table.warn(
            table.place(row, "date"),
            "the date is empty, so the row's clock times are on the first day; fill it in",
        )


def _joined(table: InstanceTable, dates: str, times: str, keeps_dates: bool) -> list[Cell]:
    def read_date(cell: Cell) -> date:
        moment = read_moment(cell, table.notation)
        if moment is None or moment.day is None or moment.time or moment.day.year > _LAST_YEAR:
            raise CellError(f"{shown_cell(cell)} is not a date; write one such as 2027-01-14")
        return moment.day

    moments, cells = _moments(table, times), list[Cell]()
    for day, cell in zip(table.values(dates, read_date, None), table.cells(times), strict=True):
        moment = moments.get(cell)
        if day and moment and moment.day is None and moment.time is not None and moment.time < 2 * DAY:
            cells.append(datetime.combine(day, time()) + moment.time)
        else:
            cells.append(day if cell is None and keeps_dates else cell)
    return cells


def _dates(table: InstanceTable, column: str) -> Iterator[date]:
    if column != "days":
        yield from (moment.day for moment in _moments(table, column).values() if moment and moment.day)
        return
    for cell in set(table.cells(column)) - {None}:
        try:
            days = read_days(cell, table.notation)
        except CellError:
            continue
        yield from days if isinstance(days, tuple) else ()


def has_dated_dues(orders: InstanceTable) -> bool:
    return any(_dates(orders, "due"))


def find_origin(tables: Mapping[str, InstanceTable], orders: InstanceTable) -> datetime | None:
    """The midnight before the first dated release or window, or else before any other start."""
    windows = tables["windows"]
    for columns in (
        [
            (orders, "release"),
            (windows, "opens"),
            (windows, "days"),
            (tables["machines"], "days"),
            (tables["teams"], "days"),
        ],
        [(orders, "date"), (tables["fixed"], "start"), (tables["settings"], "value")],
    ):
        if days := [day for table, column in columns for day in _dates(table, column) if day != date.max]:
            return datetime.combine(min(days), time())
    return None


def warn_of_numbers(
    table: InstanceTable, columns: Iterable[str], clock: TableClock, *, has_clock_hours: bool
) -> None:
    """One warning for each column of instants in which a number may have been a date or a clock time."""
    moments = {column: _moments(table, column) for column in columns if table.has(column)}
    beside_times = any(moment for found in moments.values() for moment in found.values())
    for column, found in moments.items():
        numbers = {cell: _number(cell, table.notation) for cell, moment in found.items() if moment is None}
        has_unit = bool(table.remark(column)) and ":" not in table.remark(column)
        all_like_clock = has_clock_hours and all(
            _like_clock_time(number or 0, clock) for number in numbers.values()
        )
        for row, cell in enumerate(table.cells(column) if numbers else ()):
            if (number := numbers.get(cell)) and (
                _like_date(number, clock) or (not has_unit and (beside_times or all_like_clock))
            ):
                mend = "if it is a date or a clock time, write it as 2027-01-14 or 8:30"
                table.warn(
                    table.place(row, column),
                    f"{shown(number)} is read as so many "
                    f"{table.remark(column) if has_unit else clock.unit} from time zero; {mend}",
                    "times",
                )
                break
    midnights = [
        moment and moment.day and moment.time == timedelta() for moment in moments.get("due", {}).values()
    ]
    if midnights and all(midnights):
        message = "every due time is 0:00, the start of its day; for the end of the day, give the date alone"
        table.warn(table.column_place("due"), message, "times")


def _number(cell: Cell, notation: Notation) -> Number | None:
    try:
        return None if isinstance(cell, Unreadable) else notation.maybe_number(cell)
    except CellError:
        return None


def _like_date(number: Number, clock: TableClock) -> bool:
    is_serial = (
        clock.origin is None and clock.unit != "s" and _SERIAL_DATES.start <= number < _SERIAL_DATES.stop
    )
    return is_serial or clock.looks_unformatted(number) or bool(_PACKED_DATE.fullmatch(str(number)))


def _like_clock_time(number: Number, clock: TableClock) -> bool:
    """`830` or `8.30`."""
    return 0 <= number <= 2400 and (clock.unit != "h" if number <= 24 else number % 100 in (0, 15, 30, 45))
