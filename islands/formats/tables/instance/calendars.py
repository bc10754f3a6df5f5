"""Gives each machine and team its windows and stops, from the tables that may state them."""

from collections.abc import Sequence
from functools import partial

from islands.formats.tables.cells.clock import DAY, TableClock
from islands.formats.tables.cells.names import Names
from islands.formats.tables.cells.shifts import EVERY_DAY
from islands.formats.tables.instance import opening_spans
from islands.formats.tables.instance.down import read_down, read_resources
from islands.formats.tables.instance.findings import some
from islands.formats.tables.instance.instance_table import InstanceTable
from islands.formats.tables.instance.opening_spans import Daily, HoursRow
from islands.formats.tables.instance.tidying import fill_down, warn_of_blanks
from islands.model import limits
from islands.model.instance import Machine, Team
from islands.model.validation.sizes import too_many


class Calendars:
    """`open` and `shut` hold the rows of each machine and team. One that never closes is not in `open`."""

    def __init__(
        self,
        machines: Sequence[Machine],
        teams: Sequence[Team],
        clock: TableClock,
        groups: dict[str, list[str]],
    ) -> None:
        self.open: dict[str, list[HoursRow]] = {}
        self.shut: dict[str, list[HoursRow]] = {}
        self._machines, self._clock = machines, clock
        self._resources: list[Machine | Team] = [*machines, *teams]
        self._names = Names(
            "machine or team" if teams else "machine", (each.id for each in self._resources), groups
        )
        self.days = 0
        self.for_all: list[HoursRow] = []
        self._stated_at: dict[str, tuple[InstanceTable, int]] = {}

    def add_own(self, table: InstanceTable, ids: Sequence[str]) -> None:
        """The hours in the table of machines or of teams. `ids` has that of each row."""
        for row, (name, stated) in enumerate(
            zip(ids, opening_spans.read_hours(table, self._clock), strict=True)
        ):
            self._add(name, stated, table, row)

    def _add(self, name: str, stated: opening_spans.RowHours, table: InstanceTable, row: int) -> None:
        if stated.open is not None:
            self.open.setdefault(name, []).extend(stated.open)
            self._stated_at.setdefault(name, (table, row))
        self.shut.setdefault(name, []).extend(stated.shut)

    def add_windows(self, table: InstanceTable) -> None:
        """They replace the daily hours. Without a column of machines, they are for those that have none."""
        fill_down(table, "machine")
        everyone = [
            machine.id for machine in self._machines if table.has("machine") or machine.id not in self.open
        ]
        if table and not everyone:
            table.warn(
                table.label, "the table is not used, as it names no machine and all have their own hours"
            )
        named = table.values("machine", partial(read_resources, names=self._names), None)
        daily: dict[str, list[HoursRow]] = {}
        count = 0
        for row, stated in enumerate(opening_spans.read_hours(table, self._clock)):
            if stated.open is None or (
                table.has("opens") and not table.has("hours") and table.cells("opens")[row] is None
            ):
                if table.cells("opens")[row] is None and table.cells("hours")[row] is None:
                    table.fault(row, "opens", "the cell is empty; give the hours, or write closed")
            elif named[row] is None and table.has("machine"):
                table.fault(
                    row, "machine", "the cell is empty; name a machine or a team, or write * for all machines"
                )
            elif (
                count := count + len(named[row] or everyone) * len(stated.open + stated.shut)
            ) > limits.MAX_WINDOWS:
                table.fault(row, None, f"{too_many(count, limits.MAX_WINDOWS, 'windows')}; plan fewer days")
                return
            else:
                for name in named[row] or everyone:
                    # A day that is closed takes nothing else away.
                    if stated.open and name not in daily:
                        daily[name] = self.open.pop(name, [])
                    self._add(name, stated if stated.open else stated._replace(open=None), table, row)
        self._warn_of_lost_days(table, daily)
        self._warn_of_idle_dates(table, list(daily))

    def add_overtime(self, table: InstanceTable) -> None:
        """It adds to the hours. A row that names nobody is for all machines and teams."""
        fill_down(table, "machine")
        named, count = table.values("machine", partial(read_resources, names=self._names), ()), 0
        for row, stated in enumerate(opening_spans.read_hours(table, self._clock)):
            names = [name for name in named[row] or self.open if name in self.open]
            if not stated.open:
                table.fault(row, "opens", "the row has no hours; give them, or remove it")
            elif (count := count + len(names) * len(stated.open + stated.shut)) > limits.MAX_WINDOWS:
                table.fault(row, None, f"{too_many(count, limits.MAX_WINDOWS, 'windows')}; plan fewer days")
                return
            elif not names:
                table.warn(table.place(row), "the row adds nothing, as those that it names never close")
            for name in names if stated.open else ():
                self._add(name, stated, table, row)

    def _warn_of_lost_days(self, table: InstanceTable, daily: dict[str, list[HoursRow]]) -> None:
        if lost := [name for name, rows in daily.items() if _weekdays(rows) - _weekdays(self.open[name])]:
            message = (
                f"these rows replace the daily hours of {some(lost)}, which is closed at all other times"
            )
            place = table.place(self.open[lost[0]][0].row)
            table.warn(
                place, f"{message}; to add to the daily hours, put these rows in a table named overtime"
            )

    def _warn_of_idle_dates(self, table: InstanceTable, names: list[str]) -> None:
        """A short day that is meant to replace the usual one only adds to it."""
        clock = self._clock
        for name in names if clock.origin and table.has("days") else ():
            usual = [source.span for source in self.open[name] if isinstance(source.span, Daily)][:20]
            for span, _, row in self.open[name]:
                if isinstance(span, Daily) or clock.origin is None:
                    continue
                day = clock.day_of(span[0])
                others = (
                    each.on(day, clock)
                    for each in usual
                    if (clock.origin.weekday() + day) % 7 in each.weekdays
                )
                if any(
                    (opens, closes) != span and span[0] < closes and opens < span[1]
                    for opens, closes in others
                ):
                    message = (
                        "these hours add to the daily ones and do not replace them; "
                        "to close early, use the table down"
                    )
                    table.warn(table.place(row), message)
                    return

    def add_down(self, table: InstanceTable) -> None:
        for named, rows in read_down(table, self._names, self._clock):
            for name in named:
                self.shut.setdefault(name, []).extend(rows)
            self.for_all += () if named else rows

    def check(self, own_tables: Sequence[tuple[InstanceTable, Sequence[str]]]) -> None:
        for name, rows in self.open.items():
            if not any(isinstance(span, Daily) or span[0] >= 0 or span[1] > 0 for span, _, _ in rows):
                table, row = (rows[0].table, rows[0].row) if rows else self._stated_at[name]
                fault = (
                    "its hours all lie before the origin; set an earlier one"
                    if rows
                    else "it is never open; give its hours, or remove it"
                )
                table.fault(row, None, fault, "before the origin" if rows else None)
        weekly = [
            source
            for source in self._rows()
            if isinstance(source.span, Daily) and source.span.weekdays != EVERY_DAY
        ]
        if weekly and self._clock.origin is None:
            message = "with no origin, the first day is taken to be a Monday; add the setting origin"
            weekly[0].table.warn(weekly[0].table.place(weekly[0].row), message)
        for table, ids in own_tables:
            own = [
                row
                for row, name in enumerate(ids)
                if name not in self.open or (self.open[name][:1] and self.open[name][0].table is table)
            ]
            warn_of_blanks(
                table,
                {"opens": "it never closes", "hours": "it never closes", "days": "it is open every day"},
                own,
            )

    def _rows(self) -> list[HoursRow]:
        return [
            source for rows in (*self.open.values(), *self.shut.values(), self.for_all) for source in rows
        ]

    def repeating(self) -> set[str]:
        """Those whose windows end only because the days do."""
        return {name for name, rows in self.open.items() if _weekdays(rows)}

    def has_daily_rows(self) -> bool:
        return bool(_weekdays(self._rows()))

    def most_days(self) -> int:
        """Within the limits on windows and times, counted before any window is made."""
        rows = [source for rows in (*self.open.values(), *self.shut.values()) for source in rows]
        everyone, daily_for_all = (
            len(self._resources),
            sum(isinstance(each.span, Daily) for each in self.for_all),
        )
        daily = sum(isinstance(source.span, Daily) for source in rows) + everyone * daily_for_all
        room = limits.MAX_WINDOWS - (len(rows) + everyone * len(self.for_all) - daily)
        if room < 0:
            return 0
        by_time = int(limits.MAX_TIME // self._clock.units(DAY)) - 1
        return min(room // daily, by_time) if daily else limits.MAX_TIME

    def refuse(self, days: int) -> None:
        source = max(self._rows(), key=lambda source: isinstance(source.span, Daily))
        limit = (
            f"more than the limit of {limits.MAX_WINDOWS:,}, "
            f"or end above that of {limits.MAX_TIME:,} for a time"
        )
        source.table.fault(
            source.row,
            "opens",
            f"over {days:,} days, the windows are {limit}; set fewer days in the settings",
        )

    def applied(self, name: str, key: str) -> list[tuple[opening_spans.Window, HoursRow]]:
        """The `windows` or the `down` of one."""
        rows = self.open.get(name, []) if key == "windows" else self.shut.get(name, []) + self.for_all
        return opening_spans.expand(rows, self._clock, self.days)

    def apply(self, days: int) -> None:
        if days == self.days:
            return
        self.days = days
        for each in self._resources:
            if each.id in self.open:
                each.windows = [window for window, _ in self.applied(each.id, "windows")]
            each.down = [span for span, _ in self.applied(each.id, "down")]


def _weekdays(rows: list[HoursRow]) -> set[int]:
    return {day for source in rows if isinstance(source.span, Daily) for day in source.span.weekdays}
