"""Builds an instance from its tables, and traces each of its faults back to a cell."""

from collections.abc import Mapping
from functools import partial
from itertools import chain
from typing import get_args

from islands.formats.naming import name_from
from islands.formats.tables import hours
from islands.formats.tables.clock import TableClock
from islands.formats.tables.names import Names, loose, read_text
from islands.formats.tables.notation import shown_cell
from islands.formats.tables.operations import Operations
from islands.formats.tables.settings import choice, read_settings
from islands.formats.tables.setups import read_setups
from islands.formats.tables.sheet import Cell, CellError
from islands.formats.tables.table import Table
from islands.model import rounding
from islands.model.instance import Instance, Job, Kind, Machine, Number, SetupTable
from islands.model.validation import raise_faults
from islands.model.validation.faults import Faults, Place
from islands.model.validation.sizes import check_sizes

_KINDS: dict[str, Kind] = {kind: kind for kind in get_args(Kind)}
_YES = ["yes", "y", "true", "1", "x", "oui", "vrai", "ja", "wahr", "si", "sí", "verdadero", "vero"]
_NO = ["no", "n", "false", "0", "non", "faux", "nein", "falsch", "falso"]
_ANSWERS = dict.fromkeys(_YES, True) | dict.fromkeys(_NO, False)


class InstanceReader:
    """A faulty cell is reported and stood in for by a harmless value, so that reading can go on."""

    def __init__(self, tables: Mapping[str, Table], faults: Faults) -> None:
        self._tables = tables
        self._faults = faults
        self._settings, self._setting_rows = read_settings(tables["settings"])
        self._clock = TableClock(self._settings.time_unit, self._settings.origin)
        self._machines = self._read_machines(tables["machines"])
        self._jobs = self._read_jobs(tables["jobs"])
        self._machine_names = Names("machine", (machine.id for machine in self._machines))
        self._operations = Operations(tables["operations"], self._machine_names, self._clock)
        self._days = self._settings.days or hours.default_days(self._jobs, self._clock)
        self._hours = self._read_hours()
        self._setup_rows: dict[Place, int] = {}

    def instance(self, source: str) -> Instance:
        settings, clock = self._settings, self._clock
        for table in self._tables.values():
            table.check_units(clock.unit)
        if not self._operations.add_to(self._jobs):
            self._faults.raise_any()
        instance = Instance(
            self._machines,
            self._jobs,
            setups=self._read_setups(),
            name=name_from(source) if settings.name is None else settings.name,
            time_unit=clock.unit,
            origin=clock.origin,
            objective=settings.objective,
        )
        self._faults.locate = self._locate
        self._refuse_if_too_large(instance)
        for machine, rows in zip(self._machines, self._hours, strict=True):
            machine.windows = (
                [window for window, _ in hours.expand(rows, clock, self._days)] if rows else None
            )
        raise_faults(instance, self._faults)
        return instance

    def _refuse_if_too_large(self, instance: Instance) -> None:
        """Comes before daily hours are repeated, which a few cells can make slow."""
        found = len(self._faults)
        few_windows = hours.within_limit(chain.from_iterable(self._hours), self._clock, self._days)
        if all(job.quantity > 0 for job in self._jobs):
            check_sizes(instance, self._faults)
        if len(self._faults) > found or not few_windows:
            self._faults.raise_any()

    def _read_setups(self) -> dict[str, SetupTable]:
        families = Names(
            "family", (rounding.family(job, step) for job in self._jobs for step in job.operations)
        )
        wanted = {machine.setups for machine in self._machines if machine.setups is not None}
        tables, self._setup_rows = read_setups(self._tables["setups"], families, wanted, self._clock)
        return tables

    def _read_machines(self, table: Table) -> list[Machine]:
        duration = partial(self._clock.duration, notation=table.notation)
        setups = Names("setup table", filter(None, self._tables["setups"].values("table", read_text, None)))
        columns = zip(
            table.values("machine", read_text, ""),
            table.values("kind", partial(choice, words=_KINDS, expected="unit, batch or shared"), None),
            table.cells("kind"),
            table.values("capacity", table.notation.whole_number, None),
            table.values("mix", partial(choice, words=_ANSWERS, expected="yes or no"), False),
            table.values("prep", duration, 0),
            table.values("cleanup", duration, 0),
            table.values("setups", lambda cell: _known_or_typed(cell, setups), None),
            strict=True,
        )
        return [
            Machine(
                name,
                kind or ("batch" if typed_kind is not None and capacity is not None else "unit"),
                capacity=capacity,
                mix=mix,
                prep=prep,
                cleanup=cleanup,
                setups=setup_table,
            )
            for name, kind, typed_kind, capacity, mix, prep, cleanup, setup_table in columns
        ]

    def _read_jobs(self, table: Table) -> list[Job]:
        def instant(cell: Cell, is_end: bool) -> Number:
            time = self._clock.instant(cell, table.notation, is_end=is_end)
            if time < 0 and table.notation.maybe_number(cell) is None:
                raise CellError(f"{shown_cell(cell)} is before the origin; mend it, or set an earlier origin")
            return time

        columns = zip(
            table.values("job", read_text, ""),
            table.values("family", read_text, None),
            table.values("quantity", table.notation.whole_number, 1),
            table.values("lot_size", table.notation.whole_number, None),
            table.values("release", partial(instant, is_end=False), 0),
            table.values("due", partial(instant, is_end=True), None),
            table.values("weight", table.notation.whole_number, 1),
            strict=True,
        )
        jobs = [
            Job(
                name,
                [],
                family=family,
                quantity=quantity,
                lot_size=size,
                release=release,
                due=due,
                weight=weight,
            )
            for name, family, quantity, size, release, due, weight in columns
        ]
        _warn_of_near_families(table, jobs)
        hours.warn_of_lost_formats(table, ("release", "due"), self._clock)
        return jobs

    def _read_hours(self) -> list[list[hours.HoursRow]]:
        """The rows that give each machine its hours: those of the windows table replace the daily ones."""
        table = self._tables["windows"]
        stated: dict[str | None, list[hours.HoursRow]] = {}
        names = table.values("machine", self._machine_names.read, None)
        for name, row in zip(names, hours.read_windows(table, self._clock), strict=True):
            if row is not None:
                stated.setdefault(name, []).append(row)
        daily = hours.read_daily_hours(self._tables["machines"])
        return [
            stated.get(machine.id, [] if row is None else [row])
            for machine, row in zip(self._machines, daily, strict=True)
        ]

    def _locate(self, place: Place) -> str:
        match place:
            case ("jobs", int(job), "operations", int(step), *inner):
                return self._operations.place(self._jobs[job], step, *map(str, inner))
            case ("machines", int(machine), "windows", *inner):
                rows = self._hours[machine]
                source = hours.expand(rows, self._clock, self._days)[int(inner[0])][1] if inner else rows[0]
                return source.table.place(source.row, "closes")
            case ("jobs" | "machines" as name, int(row), *inner):
                table = self._tables[name]
                column = (
                    table.layout.columns[0] if inner in (["id"], ["operations"]) else next(iter(inner), None)
                )
                return table.place(row, None if column is None else str(column))
            case ("jobs" | "machines" as name,):
                return self._tables[name].label
            case ("setups", *inner):
                return self._tables["setups"].place(
                    self._setup_rows[tuple(inner)], "time" if inner[1:] else "table"
                )
        row_of_setting = self._setting_rows.get(str(place[0]))
        return (
            str(place[0])
            if row_of_setting is None
            else self._tables["settings"].place(row_of_setting, "value")
        )


def _known_or_typed(cell: Cell, names: Names) -> str:
    """A name that matches nothing is left for validation to report."""
    matches = names.matches(read_text(cell))
    return read_text(cell) if not matches or read_text(cell) in matches else matches[0]


def _warn_of_near_families(table: Table, jobs: list[Job]) -> None:
    """`Fish` and `fish` are two families, with a setup between them that their author hardly meant."""
    first_spelling: dict[str, str] = {}
    for row, family in enumerate(job.family for job in jobs):
        if family and (other := first_spelling.setdefault(loose(family).rstrip("."), family)) != family:
            pair = f"{shown_cell(family)} and {shown_cell(other)}"
            table.warn(table.place(row, "family"), f"{pair} are two families; if not, spell them alike")
            return
