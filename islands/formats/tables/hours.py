"""Turns the daily hours of the machines table, and the windows table, into machines' windows."""

from collections.abc import Iterable
from datetime import timedelta
from functools import partial
from typing import NamedTuple

from islands.formats.tables.clock import DAY, TableClock, daily_clock_time
from islands.formats.tables.notation import shown_cell
from islands.formats.tables.sheet import Cell, CellError
from islands.formats.tables.table import Table
from islands.model import limits
from islands.model.instance import Job, Number
from islands.model.validation.sizes import too_many

Window = tuple[Number, Number]


class Daily(NamedTuple):
    """Hours that repeat, as times since midnight."""

    opens: timedelta
    closes: timedelta

    def windows(self, clock: TableClock, days: int) -> list[Window]:
        """What lies before time zero is cut off."""
        closes = self.closes + DAY * (self.closes <= self.opens)
        first = clock.at(0, self.opens), clock.at(0, closes)
        if isinstance(first[0], int) and isinstance(first[1], int):
            length = int(clock.units(DAY))
            every: list[Window] = [(first[0] + day * length, first[1] + day * length) for day in range(days)]
        else:
            every = [(clock.at(day, self.opens), clock.at(day, closes)) for day in range(days)]
        return [(max(0, opens), closes) for opens, closes in every[:1] if closes > 0] + every[1:]


class HoursRow(NamedTuple):
    """One row's hours, and the row."""

    span: Daily | Window
    table: Table
    row: int


def default_days(jobs: Iterable[Job], clock: TableClock) -> int:
    """Through the day of the latest release or due time."""
    return 1 + max((clock.day_of(time) for job in jobs for time in (job.release, job.due or 0)), default=0)


def warn_of_lost_formats(table: Table, columns: Iterable[str], clock: TableClock) -> None:
    """One warning for each column of instants in which a number may have been a date or a clock time."""
    for column in columns:
        for row, number in enumerate(table.values(column, table.notation.maybe_number, None)):
            if number is not None and clock.looks_unformatted(number):
                mend = "if it is a date or a clock time, format the cell as one"
                table.warn(table.place(row, column), f"{number} is read as so many {clock.unit}; {mend}")
                break


def read_daily_hours(table: Table) -> list[HoursRow | None]:
    """The hours of each row of the machines table."""

    def read(cell: Cell) -> timedelta:
        clock_time = daily_clock_time(cell, table.notation)
        if clock_time is None or clock_time >= 2 * DAY:
            mend = "write one such as 6:30, and put numbers and dates in the windows table"
            raise CellError(f"{shown_cell(cell)} is not a clock time; {mend}")
        return clock_time

    hours: list[HoursRow | None] = []
    times = zip(table.values("opens", read, None), table.values("closes", read, None), strict=True)
    for row, (opens, closes) in enumerate(times):
        hours.append(None if opens is None or closes is None else HoursRow(Daily(opens, closes), table, row))
    for row, cells in enumerate(zip(table.cells("opens"), table.cells("closes"), strict=True)):
        if cells.count(None) == 1:
            column = "opens" if cells[0] is None else "closes"
            table.fault(row, column, "the cell is empty; give both opens and closes, or neither")
    return hours


def read_windows(table: Table, clock: TableClock) -> list[HoursRow | None]:
    """The hours of each row of the windows table."""
    notation = table.notation

    def read(cell: Cell, is_end: bool) -> timedelta | Number:
        clock_time = daily_clock_time(cell, notation)
        return clock.instant(cell, notation, is_end=is_end) if clock_time is None else clock_time

    opens = table.values("opens", partial(read, is_end=False), None)
    closes = table.values("closes", partial(read, is_end=True), None)
    warn_of_lost_formats(table, ("opens", "closes"), clock)
    return [
        None if first is None or last is None else HoursRow(_span(first, last, clock), table, row)
        for row, (first, last) in enumerate(zip(opens, closes, strict=True))
    ]


def _span(opens: timedelta | Number, closes: timedelta | Number, clock: TableClock) -> Daily | Window:
    if isinstance(opens, timedelta):
        return Daily(opens, closes) if isinstance(closes, timedelta) else (clock.at(0, opens), closes)
    if not isinstance(closes, timedelta):
        return opens, closes
    day = clock.day_of(opens)
    return opens, clock.at(day + (clock.at(day, closes) <= opens), closes)


def within_limit(hours: Iterable[HoursRow], clock: TableClock, days: int) -> bool:
    """Counts the windows before any is made."""
    total = 0
    for span, table, row in hours:
        total += days if isinstance(span, Daily) else 1
        if total > limits.MAX_WINDOWS:
            fault = too_many(total, limits.MAX_WINDOWS, "windows")
        elif isinstance(span, Daily) and clock.at(days - 1, span.closes) > limits.MAX_TIME:
            fault = f"the last closing is above the limit of {limits.MAX_TIME:,} for a time"
        else:
            continue
        table.fault(row, "opens", f"over {days:,} days, {fault}; set fewer days in the settings")
        return False
    return True


def expand(hours: list[HoursRow], clock: TableClock, days: int) -> list[tuple[Window, HoursRow]]:
    """One machine's windows, each with the row that it comes from."""
    windows = [
        (window, source)
        for source in hours
        for window in (source.span.windows(clock, days) if isinstance(source.span, Daily) else [source.span])
    ]
    if any(isinstance(source.span, Daily) for source in hours):
        windows.sort(key=lambda entry: entry[0])
    return windows
