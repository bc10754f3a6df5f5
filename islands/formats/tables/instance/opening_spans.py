"""Turns the days and hours of a table's rows into spans of time, some of which repeat."""

from collections.abc import Iterable, Sequence
from datetime import timedelta
from functools import partial
from typing import NamedTuple

from islands.formats.tables.cells.clock import DAY, TableClock, daily_clock_time
from islands.formats.tables.cells.notation import shown_cell
from islands.formats.tables.cells.shifts import (
    ALL_DAY,
    EVERY_DAY,
    Days,
    Shift,
    Weekdays,
    may_mean_afternoon,
    read_days,
    read_shifts,
)
from islands.formats.tables.instance.durations import instant_reader
from islands.formats.tables.instance.instance_table import InstanceTable
from islands.formats.tables.words import WEEKDAYS, is_one_of
from islands.formats.tables.workbooks.sheet import Cell, CellError
from islands.model import limits
from islands.model.instance import Number

Window = tuple[Number, Number]


class Daily(NamedTuple):
    """Hours that repeat, as times since midnight."""

    opens: timedelta
    closes: timedelta
    weekdays: Weekdays = EVERY_DAY

    def on(self, day: int, clock: TableClock) -> Window:
        return clock.at(day, self.opens), clock.at(day, self.closes + DAY * (self.closes <= self.opens))

    def windows(self, clock: TableClock, days: int) -> list[Window]:
        """What lies before time zero is cut off."""
        (opens, closes), first = self.on(0, clock), clock.origin.weekday() if clock.origin else 0
        working = [day for day in range(days) if (first + day) % 7 in self.weekdays]
        if isinstance(opens, int) and isinstance(closes, int):
            length = int(clock.units(DAY))
            every: list[Window] = [(opens + day * length, closes + day * length) for day in working]
        else:
            every = [self.on(day, clock) for day in working]
        return [(max(0, opens), closes) for opens, closes in every[:1] if closes > 0] + every[1:]


class HoursRow(NamedTuple):
    """A span, and the row that it comes from."""

    span: Daily | Window
    table: InstanceTable
    row: int


class RowHours(NamedTuple):
    """`open` is None if the row gives no hours. `shut` are its breaks, or the days that it calls closed."""

    open: list[HoursRow] | None
    shut: list[HoursRow]


def spans(
    shifts: Iterable[Shift], days: Days | None, table: InstanceTable, row: int, clock: TableClock
) -> list[HoursRow]:
    """Each shift on those of `days` that it holds for."""
    found: list[Daily | Window] = []
    for opens, closes, weekdays in shifts:
        daily = Daily(opens, closes, EVERY_DAY if weekdays is None else weekdays)
        if not isinstance(days, tuple):
            found.append(daily._replace(weekdays=daily.weekdays & (days or EVERY_DAY)))
        elif clock.origin is None:
            table.fault(row, None, "the row has a date, but the instance has no origin; set one", "no origin")
        else:
            offsets = ((day - clock.origin.date()).days for day in days if day.weekday() in daily.weekdays)
            found += [daily.on(offset, clock) for offset in offsets]
    return [HoursRow(span, table, row) for span in found if not isinstance(span, Daily) or span.weekdays]


def read_hours(table: InstanceTable, clock: TableClock) -> list[RowHours]:
    """The hours of each row of the machines, the teams or the windows."""
    for name in table.columns:
        if name.startswith("break") or (name.startswith("hours") and table.has("opens")):
            table.leave_unread_unless(name, read_shifts)
    if not any(isinstance(cell, str) and not cell.isdigit() for cell in table.cells("days")):
        table.leave_unread_unless("days", partial(read_days, notation=table.notation))
    days = table.values("days", partial(read_days, notation=table.notation), None)
    stated: list[Sequence[list[Shift] | Window | None]] = [
        _pairs(table, clock, name) for name in ("", " 2", " 3") if not name or table.has(f"opens{name}")
    ]
    stated += [table.values(name, read_shifts, None) for name in table.columns if name.startswith("hours")]
    breaks = [table.values(name, read_shifts, None) for name in table.columns if name.startswith("break")]
    rota = {
        at: table.values(name, _rota_cell, None) for at, name in enumerate(WEEKDAYS) if name in table.columns
    }
    hours = []
    for row, when in enumerate(days):
        given = [column[row] for column in stated if column[row] is not None]
        once = [HoursRow(span, table, row) for span in given if isinstance(span, tuple)]
        shifts = [shift for listed in given if isinstance(listed, list) for shift in listed]
        if once and when is not None:
            table.warn(
                table.place(row, "days"), "the days are not used, as the row's hours are no clock times"
            )
        usual = shifts if given else [ALL_DAY]
        if marks := {at: cells[row] for at, cells in rota.items() if cells[row] is not None}:
            shifts = [
                shift._replace(weekdays=frozenset([at]))
                for at, mark in marks.items()
                for shift in (mark if isinstance(mark, list) else usual)
            ]
        elif when is not None:
            shifts = usual
        shut = [shift for cells in breaks for shift in cells[row] or ()]
        if given and not shifts and not once and when is not None:
            shut = [ALL_DAY]
        is_stated = given or marks or when is not None
        opened = once + spans(shifts, when, table, row, clock) if is_stated else None
        hours.append(RowHours(opened, spans(shut, when, table, row, clock)))
    return hours


def _rota_cell(cell: Cell) -> list[Shift] | bool:
    """Under a weekday stand its hours, or a tick for the row's usual ones."""
    if is_one_of(str(cell), "yes") or str(cell).strip() in ("✓", "✔"):
        return True
    return [] if is_one_of(str(cell), "no") else read_shifts(cell)


def _pairs(table: InstanceTable, clock: TableClock, suffix: str) -> list[list[Shift] | Window | None]:
    """What `opens` and `closes` say in each row. Only the windows may have numbers and dates there."""
    columns, notation = (f"opens{suffix}", f"closes{suffix}"), table.notation

    def read(cell: Cell, column: str) -> timedelta | Number | list[Shift]:
        clock_time = daily_clock_time(cell, notation)
        if clock_time is not None and (clock_time < 2 * DAY or table.layout.name == "windows"):
            return clock_time
        try:
            return read_shifts(cell)
        except CellError:
            if table.layout.name == "windows":
                return instant_reader(table, column, clock, is_end=column == columns[1])(cell)
        mend = "write one such as 6:30, and put numbers and dates in the windows table"
        raise CellError(f"{shown_cell(cell)} is not a clock time; {mend}", f"no clock time in {table.label}")

    pairs: list[list[Shift] | Window | None] = []
    times = [table.values(column, partial(read, column=column), None) for column in columns]
    for row, (opens, closes, *cells) in enumerate(zip(*times, *map(table.cells, columns), strict=True)):
        if isinstance(opens, list) and not closes:
            pairs.append(opens)
        elif isinstance(opens, list) or isinstance(closes, list):
            table.fault(
                row, columns[1], "give one clock time in opens and one in closes, or leave closes empty"
            )
            pairs.append(None)
        elif opens is None or closes is None:
            if cells.count(None) == 1:
                table.fault(
                    row,
                    columns[cells.index(None)],
                    "the cell is empty; give both opens and closes, or neither",
                )
            pairs.append(None)
        else:
            pairs.append(pair := _pair(opens, closes, clock))
            if isinstance(pair, tuple) and pair[1] < pair[0]:
                fault = (
                    f"the window closes at {shown_cell(cells[1])}, before it opens at {shown_cell(cells[0])}"
                )
                table.fault(row, columns[1], f"{fault}; give the opening first")
            if (
                isinstance(opens, timedelta)
                and isinstance(closes, timedelta)
                and may_mean_afternoon(opens, closes)
            ):
                message = (
                    f"{shown_cell(cells[1])} is read as the next morning; "
                    "for the afternoon, use the 24-hour clock"
                )
                table.warn(table.place(row, columns[1]), message, "times")
    return pairs


def _pair(opens: timedelta | Number, closes: timedelta | Number, clock: TableClock) -> list[Shift] | Window:
    if isinstance(opens, timedelta):
        return [Shift(opens, closes)] if isinstance(closes, timedelta) else (clock.at(0, opens), closes)
    return opens, next_time(opens, closes, clock) if isinstance(closes, timedelta) else closes


def next_time(start: Number, clock_time: timedelta, clock: TableClock) -> Number:
    """When the clock next shows that time. `start` may lie before time zero."""
    day = int(
        (float(max(-limits.MAX_TIME, min(start, limits.MAX_TIME))) - float(clock.at(0, timedelta())))
        // float(clock.units(DAY))
    )
    return clock.at(day + (clock.at(day, clock_time) <= start), clock_time)


def expand(rows: list[HoursRow], clock: TableClock, days: int) -> list[tuple[Window, HoursRow]]:
    """The spans of one machine or team from time zero on, each with the row that it comes from."""
    found: list[tuple[Window, HoursRow]] = []
    for source in rows:
        if isinstance(source.span, Daily):
            found += [(window, source) for window in source.span.windows(clock, days)]
        elif source.span[0] >= 0 or source.span[1] > 0:
            found.append(((max(0, source.span[0]), source.span[1]), source))
    if any(isinstance(source.span, Daily) for source in rows):
        found.sort(key=lambda entry: entry[0])
    return found
