"""Finds out which tables a scenario has, and makes the instance that they lead to."""

import re
from collections.abc import Sequence
from dataclasses import replace

from islands.formats.reading import Reading
from islands.formats.tables.cells.clock import TableClock
from islands.formats.tables.cells.names import loose
from islands.formats.tables.cells.notation import Notation
from islands.formats.tables.instance import dates, tidying, time_columns
from islands.formats.tables.instance.attempts import issue, open_table
from islands.formats.tables.instance.choosing import Choice, Part, Vocabulary
from islands.formats.tables.instance.durations import instant_reader
from islands.formats.tables.instance.findings import Findings
from islands.formats.tables.layouts.columns import INSTANCE_TABLES, INSTANTS, table_named
from islands.formats.tables.layouts.header import find_header
from islands.formats.tables.scenario.hours import change_hours
from islands.formats.tables.scenario.jobs import JobChanges
from islands.formats.tables.scenario.setups import change_setups
from islands.formats.tables.scenario.shop import ShopChanges
from islands.formats.tables.words import TITLES, is_quiet, keyword
from islands.model import limits
from islands.model.errors import InputError
from islands.model.instance import Instance, latest_named_start
from islands.model.validation import raise_faults
from islands.model.validation.faults import Place
from islands.model.validation.places import describe

# Where headings fit several tables equally well, the earlier one is meant.
_GUESSED = ("operations", "jobs", "down", "windows", "machines", "teams", "tools", "setups")
_OF_ORDERS = ("jobs", "operations")


class ScenarioRows:
    """With `only_orders`, any table but those of new jobs and their steps is left unread."""

    def __init__(
        self, parts: Sequence[Part], noun: str, source: str, base: Reading, only_orders: bool
    ) -> None:
        self._base, self._only_orders, self._findings = base, only_orders, Findings(source)
        self._noun, vocabulary = noun, Vocabulary()
        self._choice = Choice(_titled(parts, _OF_ORDERS if only_orders else _GUESSED), vocabulary, noun)
        self._choice.report(self._findings)
        self._every = {
            name: [
                open_table(name, part, vocabulary, Notation(), self._findings)
                for part in self._choice.parts.get(name, [None])
            ]
            for name in INSTANCE_TABLES
        }
        self._tables = {name: listed[0] for name, listed in self._every.items()}

    def is_whole(self) -> bool:
        """Whether it has steps, and lists most of the jobs or most of the machines again."""
        tables, instance = self._tables, self._base.instance

        def lists_most(cells: list[object], names: list[tuple[str | None, ...]]) -> bool:
            listed = {loose(str(cell)) for cell in set(cells)}
            return 2 * sum(any(name and loose(name) in listed for name in each) for each in names) > len(
                names
            )

        jobs = [*tables["jobs"].cells("job"), *([] if tables["jobs"] else tables["operations"].cells("job"))]
        return bool(tables["operations"]) and (
            lists_most(list(jobs), [(job.id,) for job in instance.jobs])
            or lists_most(
                list(tables["machines"].cells("machine")),
                [(each.id, each.centre) for each in instance.machines],
            )
        )

    def applied(self) -> Reading:
        findings = self._findings
        try:
            instance = self._changed()
        finally:
            issue(findings.warnings)
        return Reading(instance, findings.warnings, notes=findings.notes)

    def _changed(self) -> Instance:
        tables, findings, base = self._tables, self._findings, self._base.instance
        self._tidy()
        clock = TableClock(base.time_unit, base.origin)
        for table in (table for name, listed in self._every.items() if name != "setups" for table in listed):
            instants = [column for column in table.columns if column in INSTANTS]
            dates.warn_of_numbers(table, instants, clock, has_clock_hours=base.origin is not None)
        if self._base.book:
            orders = tables["jobs"] or tables["operations"]
            releases = orders.values("release", instant_reader(orders, "release", clock), 0)
            findings.raise_any()
            self._base.book.make_room(min(max([latest_named_start(base), *releases]), limits.MAX_TIME))
        shop = ShopChanges(base, tables, clock)
        jobs = JobChanges(shop.instance, self._base.book, tables, clock, self._only_orders)
        findings.raise_any()
        instance = replace(shop.instance, jobs=list(map(shop.with_copies, jobs.jobs)), tools=jobs.tools)
        instance.fixed = [row for row in base.fixed if row.job not in jobs.removed]
        change_setups(instance, self._every["setups"], clock)
        change_hours(instance, self._every, shop.machine_rows, shop.team_rows, clock)
        shop.refuse_idle(instance)

        def locate(place: Place) -> str:
            row = (
                jobs.place_of(instance.jobs[place[1]])
                if place[0] == "jobs" and place[1:] and isinstance(place[1], int)
                else None
            )
            return f"{row}: {describe(instance, place)}" if row else describe(instance, place)

        findings.locate = locate
        raise_faults(instance, findings)
        return instance

    def _tidy(self) -> None:
        findings, tables = self._findings, self._tables
        findings.raise_any()
        readable = _OF_ORDERS if self._only_orders else (*_GUESSED, "overtime")
        for name in [name for name in INSTANCE_TABLES if name not in readable and tables[name]]:
            why = (
                "orders are jobs and their steps"
                if self._only_orders
                else "it takes a whole instance to change that"
            )
            findings.warn(tables[name].label, f"the {self._noun} is not read, as {why}")
            tables[name] = tables[name].emptied()
            self._every[name] = [tables[name]]
        if not any(map(tables.get, readable)):
            example = "jobs, with the columns job, product, quantity and due"
            raise InputError(f"{findings.source}: it has no rows to read; give a table such as {example}")
        findings.notes.append(f"read as rows of {', '.join(name for name in readable if tables[name])}")
        time_columns.settle(tables["operations"], has_orders=not tables["jobs"])
        for table in (table for listed in self._every.values() for table in listed):
            tidying.warn_of_marked_rows(table)
            tidying.check_remarks(table)
            dates.join_dates(table)


def _titled(parts: Sequence[Part], names: Sequence[str]) -> Sequence[Part]:
    """A lone table may be named for its scenario. Its headings tell which it is, and then that name."""
    filled = [part for part in parts if not is_quiet(part.title) and part.has_content()]
    if len(filled) != 1 or table_named(filled[0].title):
        return parts
    words = [filled[0].title, *re.findall(r"[^\W\d_]+", filled[0].title)]
    hinted = {name for word in words for name in (table_named(word), *TITLES.get(keyword(word), ()))}
    fits = {name: _fit(filled[0], name) for name in [*names, *["overtime"] * ("windows" in names)]}
    best = max(fits, key=lambda name: (fits[name][0], name in hinted, fits[name][1]))
    return [filled[0]._replace(title=best)] if fits[best][0] else parts


def _fit(part: Part, name: str) -> tuple[int, int]:
    """How many of its columns that table has, and how many of them by their own names."""
    layout = INSTANCE_TABLES[name]
    try:
        header = find_header(layout, list(part.load(layout).rows))
    except InputError:
        return 0, 0
    if header is None or layout.missing(header.positions):
        return 0, 0
    own = sum(keyword(str(header.cells[at])) == keyword(column) for column, at in header.positions.items())
    return len(header.positions), own
