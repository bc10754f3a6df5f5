"""Reads when machines and teams are down: a table of stops, or just a list of holidays."""

from datetime import date, datetime, timedelta
from functools import partial

from islands.formats.tables.cells.clock import DAY, TableClock, daily_clock_time, read_moment
from islands.formats.tables.cells.names import Names
from islands.formats.tables.cells.notation import Notation
from islands.formats.tables.cells.shifts import ALL_DAY, Days, Shift, read_dates, read_days
from islands.formats.tables.instance.durations import instant_reader
from islands.formats.tables.instance.instance_table import InstanceTable
from islands.formats.tables.instance.opening_spans import HoursRow, next_time, spans
from islands.formats.tables.layouts.columns import Layout
from islands.formats.tables.layouts.header import find_header
from islands.formats.tables.words import is_one_of
from islands.formats.tables.workbooks.sheet import Cell, CellError, Sheet
from islands.model.instance import Number


def with_header(sheet: Sheet, layout: Layout) -> Sheet:
    """A list of dates needs none."""
    rows = list(sheet.rows)
    header = find_header(layout, rows)
    if header is None or not layout.missing(header.positions):
        return sheet
    for index, (_, cells) in enumerate(rows[:3]):
        for position, cell in cells.items():
            if _is_date(cell):
                return sheet._replace(
                    rows=[(0, {position: "from", position + 1: "reason"}), *rows[index:]], delimiter=None
                )
    return sheet


def _is_date(cell: Cell) -> bool:
    try:
        return isinstance(cell, date) or (isinstance(cell, str) and bool(read_dates(cell, Notation())))
    except CellError:
        return True


def read_down(
    table: InstanceTable, names: Names, clock: TableClock
) -> list[tuple[tuple[str, ...], list[HoursRow]]]:
    """Whom each row names, which is nobody if it means all, and its spans."""
    reasons = set(table.cells("reason")) - {None}
    if "machine" not in table.columns and any(names.matches(str(cell).strip()) for cell in reasons):
        table.rename("reason", "machine")
    if table and "machine" not in table.columns and not is_one_of(table.title, "holidays"):
        message = (
            "no column names a machine or a team, so all are down; add the column machine, with * for all"
        )
        table.warn(table.label, message)
    notation = table.notation
    named = table.values("machine", partial(read_resources, names=names), ())
    column = "date" if table.has("date") else "days"
    if column == "date" and "days" in table.columns:
        table.leave_unread("days", "the dates are read, so give the last day under to")
    days = table.values(column, partial(read_days, notation=notation), None)

    def read(cell: Cell, column: str) -> timedelta | Number | tuple[date, ...]:
        if (
            column == "from"
            and isinstance(cell, str)
            and ":" not in cell
            and (dates := read_dates(cell, notation))
        ):
            return dates
        moment = read_moment(cell, notation)
        if column == "from" and moment and moment.day and moment.time is None:
            return (moment.day,)
        clock_time = daily_clock_time(cell, notation)
        return (
            instant_reader(table, column, clock, is_end=column == "to")(cell)
            if clock_time is None
            else clock_time
        )

    _take_midnights_as_dates(table)
    starts, ends = (table.values(name, partial(read, column=name), None) for name in ("from", "to"))
    return [
        (named[row], _spans(table, row, days[row], starts[row], ends[row], clock))
        for row in range(len(table))
    ]


def _take_midnights_as_dates(table: InstanceTable) -> None:
    """A data frame holds a date as its midnight, and a stop of no length says nothing else."""
    cells = []
    for start, end in zip(table.cells("from"), table.cells("to"), strict=True):
        is_day = isinstance(start, datetime) and start.time() == datetime.min.time() and end in (None, start)
        cells.append((start.date(), None) if is_day and isinstance(start, datetime) else (start, end))
    for index, column in enumerate(("from", "to")):
        if column in table.columns:
            table.replace(column, [pair[index] for pair in cells])


def read_resources(cell: Cell, names: Names) -> tuple[str, ...]:
    """None are named by `*`, which means all."""
    if not names.matches(str(cell).strip()) and (str(cell).strip() == "*" or is_one_of(cell, "all")):
        return ()
    return names.read_list(cell, means_all=True)


def _spans(
    table: InstanceTable,
    row: int,
    days: Days | None,
    start: timedelta | Number | tuple[date, ...] | None,
    end: timedelta | Number | tuple[date, ...] | None,
    clock: TableClock,
) -> list[HoursRow]:
    if isinstance(start, tuple):
        days, start = start, None
    if days is not None and not isinstance(start, Number):
        if (start is None and end is None) or isinstance(end, timedelta):
            shift = Shift(start or timedelta(), end) if isinstance(end, timedelta) else ALL_DAY
            return spans([shift], days, table, row, clock)
        if end is None:
            return spans([Shift(start or timedelta(), DAY)], days, table, row, clock)
        if isinstance(days, tuple) and clock.origin is not None:
            start = clock.at((days[0] - clock.origin.date()).days, start or timedelta())
    elif isinstance(start, timedelta):
        start = clock.at(0, start)
        table.findings.notes.append(f"{table.label}: a stop with no date or days is on the first day only")
    if not isinstance(start, Number) or not isinstance(end, Number | timedelta):
        empty = [name for name in ("from", "to") if table.cells(name)[row] is None]
        if empty and not (days is None and table.cells("date")[row] is not None):
            table.fault(
                row, empty[0], "the cell is empty; give both from and to, or just a date for that whole day"
            )
        return []
    until = next_time(start, end, clock) if isinstance(end, timedelta) else end
    if until <= start:
        table.fault(
            row, "to", "the stop does not end after it starts; give the start first, or remove the row"
        )
        return []
    return [HoursRow((start, until), table, row)]
