"""Builds an instance from its tables, and traces each of its faults back to a cell."""

from collections.abc import Mapping, Sequence

from islands.formats.naming import name_from
from islands.formats.reading import Origin
from islands.formats.tables.cells.clock import TableClock
from islands.formats.tables.cells.names import Names, loose
from islands.formats.tables.instance import (
    centres,
    dates,
    days,
    outside,
    shared_headings,
    tidying,
    time_columns,
)
from islands.formats.tables.instance.calendars import Calendars
from islands.formats.tables.instance.doubts import doubts
from islands.formats.tables.instance.findings import Findings
from islands.formats.tables.instance.fixed import read_fixed
from islands.formats.tables.instance.instance_table import InstanceTable
from islands.formats.tables.instance.places import Places
from islands.formats.tables.instance.resources import Teams, names_in_use, read_machines
from islands.formats.tables.instance.settings import read_settings
from islands.formats.tables.instance.setups import Setups
from islands.formats.tables.instance.tools import Tools, listed_tools
from islands.formats.tables.instance.work import Work
from islands.formats.tables.layouts.columns import ORDER_COLUMNS, unnumbered
from islands.model import rounding
from islands.model.clock import day_name
from islands.model.instance import Instance, Job, Machine, Number, Operation, Team
from islands.model.keys import keys_of
from islands.model.validation import raise_faults
from islands.model.validation.sizes import check_sizes

_STEP_INSTANTS = tuple(key.name for key in keys_of(Operation, "instant"))
_INSTANTS = {
    "windows": ("opens", "closes"),
    "overtime": ("opens", "closes"),
    "down": ("from", "to"),
    "fixed": ("start", "end", "setup_start"),
}


class InstanceReader:
    """A faulty cell is reported and stood in for by a harmless value, so that reading can go on.

    `every` has at least one table of each name, which may have no rows.
    """

    def __init__(
        self, every: Mapping[str, Sequence[InstanceTable]], findings: Findings, given: Origin | None
    ) -> None:
        self._every, self._findings, self._open_ended_days = every, findings, 0
        self._tables = tables = {name: listed[0] for name, listed in every.items()}
        self._settings = settings = read_settings(tables["settings"])
        findings.accepted = settings.accept
        orders = tables["jobs"] if tables["jobs"].columns else tables["operations"]
        self._tidy(orders)
        if given and given.overrides:
            settings.origin = given.moment
        origin = settings.origin or dates.find_origin(tables, orders)
        if given and not origin and dates.has_dated_dues(orders):
            origin = given.moment
        if origin and not settings.origin:
            findings.notes.append(
                f"no origin is set, so time zero is the start of {day_name(origin)} {origin.year}"
            )
        self._clock = clock = TableClock(settings.time_unit, origin)
        self._replanned_at = clock.units(given.now - origin) if given and given.now and origin else None
        self._teams = Teams(tables)
        self._machines = read_machines(tables, self._teams, clock)
        self._work = Work(tables, orders, clock)
        jobs = [order.job for order in self._work.orders]
        for noun, named in (("machine", self._machines), ("team", self._teams.teams), ("job", jobs)):
            if not tables[f"{noun}s"]:
                tidying.warn_of_near_names(tables["operations"], noun, (each.id for each in named))
        self._tools = Tools(listed_tools(tables["tools"], tables["operations"]), tables["operations"])
        self._work.add_steps(self._machines, tables["machines"], self._teams, self._tools)
        self._setups = self._read_setups()
        self._calendars = self._read_calendars()
        outside.count_working_days(self._work.operations.suppliers, jobs, self._calendars, clock)

    def _tidy(self, orders: InstanceTable) -> None:
        tables = self._tables
        centres.settle_twins(tables["machines"], tables["operations"])
        tidying.drop_totals(tables["operations"], "machine")
        time_columns.settle(tables["operations"], has_orders=orders is tables["operations"])
        shared_headings.settle(tables, orders)
        in_use = names_in_use(tables)
        for name, anchor in (("jobs", None), ("machines", "kind"), ("teams", "opens")):
            tidying.drop_totals(tables[name], anchor, in_use)
        for name in () if orders is tables["operations"] else tables["operations"].columns:
            if (column := unnumbered(name)) in ORDER_COLUMNS:
                tables["operations"].leave_unread(
                    name, f"there is a table of jobs, so give the {column} there"
                )
        for table in (table for listed in self._every.values() for table in listed):
            tidying.warn_of_marked_rows(table)
            tidying.check_remarks(table)
            dates.join_dates(table)

    def _read_setups(self) -> Setups:
        work, tables = self._work, self._every["setups"]
        listed = {
            loose(str(cell)) for table in tables for name in ("from", "to") for cell in set(table.cells(name))
        }
        for order in work.orders:
            # Where a job has steps of its own, the setups may know it by its own name.
            if (
                order.job.family is None
                and order.product not in (None, order.job.id)
                and loose(order.job.id) not in listed
            ):
                order.job.family = order.product
        setups = Setups(self._machines, self._tables["machines"], self._clock)
        for table in filter(None, tables):
            jobs = (order.job for order in work.orders)
            setups.add(
                table,
                Names("family", (rounding.family(job, step) for job in jobs for step in job.operations)),
            )
        setups.assign()
        return setups

    def _read_calendars(self) -> Calendars:
        tables, clock = self._tables, self._clock
        calendars = Calendars(
            self._machines, self._teams.teams, clock, self._findings.centres | self._findings.levels
        )
        machine_ids = [machine.id for machine in self._machines] if tables["machines"] else []
        own = [(tables["machines"], machine_ids), (tables["teams"], self._teams.ids)]
        for table, ids in own:
            calendars.add_own(table, ids)
        calendars.add_windows(tables["windows"])
        calendars.add_overtime(tables["overtime"])
        for table in self._every["down"]:
            calendars.add_down(table)
        calendars.check(own)
        timed = [(table, columns) for name, columns in _INSTANTS.items() for table in self._every[name]]
        for table, columns in [
            (self._work.table, ("release", "due")),
            (tables["operations"], _STEP_INSTANTS),
            *timed,
        ]:
            dates.warn_of_numbers(table, columns, clock, has_clock_hours=calendars.has_daily_rows())
        return calendars

    def instance(self, source: str) -> Instance:
        settings, clock, findings = self._settings, self._clock, self._findings
        machines = Names("machine", (machine.id for machine in self._machines), findings.centres)
        instance = Instance(
            self._machines,
            [order.job for order in self._work.orders],
            setups=self._setups.tables,
            name=name_from(source) if settings.name is None else settings.name,
            time_unit=clock.unit,
            origin=clock.origin,
            objective=settings.objective,
            teams=self._teams.teams,
            tools=self._tools.tools,
            now=self._now(),
            fixed=read_fixed(self._tables["fixed"], self._work, machines, self._teams, clock),
        )
        resources: dict[str, Sequence[Machine | Team]] = {
            "machines": instance.machines,
            "teams": instance.teams,
        }
        findings.locate = Places(
            self._tables,
            self._work,
            self._setups,
            self._calendars,
            resources,
            self._teams.rows,
            settings.rows,
        ).locate
        self._repeat_hours(instance)
        for doubt in doubts(instance, self._work.known):
            findings.warn(findings.locate(doubt.place), doubt.message, doubt.kind)
        return instance

    def steps_of(self, product: str, job: Job) -> list[Operation] | None:
        if (steps := self._work.recipe_for(product, job)) is not None:
            outside.count_working_days(self._work.operations.suppliers, [job], self._calendars, self._clock)
        return steps

    def make_room(self, until: Number) -> None:
        if self._open_ended_days:
            wanted = 2 * max(self._open_ended_days, 1 + self._clock.day_of(until)) + days.WEEK
            self._calendars.apply(max(self._calendars.days, min(wanted, self._calendars.most_days())))

    def _now(self) -> Number:
        table, clock = self._tables["settings"], self._clock
        if self._settings.now is None:
            return 0
        now = (
            table.value(self._settings.rows["now"], "value", lambda cell: clock.instant(cell, table.notation))
            or 0
        )
        return now if self._settings.origin else max(0, now)

    def _repeat_hours(self, instance: Instance) -> None:
        """Validates the instance too. Sizes come first, since a few cells can make very many windows."""
        calendars, clock, findings = self._calendars, self._clock, self._findings
        found, most = len(findings), calendars.most_days()
        repeats = least = self._settings.days or days.least_days(
            days.from_now(instance, self._replanned_at), clock
        )
        if (
            self._replanned_at is not None
            and not self._settings.days
            and any(each.pauses for each in instance.machines)
        ):
            repeats = least = max(least, days.TWO_WEEKS)  # they stand in for the hours before the origin
        if all(job.quantity > 0 and (job.lot_size is None or job.lot_size > 0) for job in instance.jobs):
            check_sizes(instance, findings)
        if least > most:
            calendars.refuse(least)
        if len(findings) > found or least > most:
            findings.raise_any()
        is_open_ended = self._settings.days is None and calendars.has_daily_rows()
        if is_open_ended:
            repeats = min(most, days.trial_days(least, calendars, clock))
        calendars.apply(repeats)
        centres.let_long_work_pause(instance, self._tables["machines"])
        raise_faults(instance, findings)
        if is_open_ended:
            repeats = days.days_needed(
                days.from_now(instance, self._replanned_at), calendars, clock, least, repeats
            )
            calendars.apply(repeats)
            self._open_ended_days = repeats
            if repeats > least:
                findings.notes.append(
                    f"the daily hours repeat for {repeats:,} days, so that the work has room"
                )
