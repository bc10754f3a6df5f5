"""Lays an instance out as tables that read back as the same instance."""

from collections import Counter
from collections.abc import Callable, Iterator
from functools import cache
from itertools import groupby

from islands.formats.json_document import FORMAT
from islands.formats.numbers import canonical
from islands.formats.tables.clock import DAY, TableClock, fits_a_cell
from islands.formats.tables.hours import Daily, default_days
from islands.formats.tables.layout import ANY_FAMILY, INSTANCE_TABLES, SAME_FAMILY
from islands.formats.tables.names import MARK, Names, for_csv, is_wildcard, read_family
from islands.formats.tables.operations import SEPARATORS
from islands.formats.tables.sheet import Cell, Grid
from islands.model import rounding
from islands.model.instance import Instance, Machine, Number, Operation

Rows = Iterator[list[Cell]]

_MOST_IN_A_CELL = 50


class InstanceWriter:
    """`spell` prepares text for the kind of file: `names.for_csv` or `names.for_workbook`."""

    def __init__(self, instance: Instance, spell: Callable[[str], str]) -> None:
        self._instance = instance
        self._spell = cache(spell)
        self._clock = TableClock(instance.time_unit, instance.origin)
        counts = Counter(len(machine.windows) for machine in instance.machines if machine.windows)
        self._days = counts.most_common(1)[0][0] if counts else 1
        self._daily = {
            machine.id: daily for machine in instance.machines if (daily := self._daily_hours(machine))
        }
        self._machine_names = Names("machine", (machine.id for machine in instance.machines))
        self._listable = {
            machine.id
            for machine in instance.machines
            if for_csv(machine.id) == machine.id
            and not SEPARATORS.search(machine.id)
            and "/" not in machine.id
        }

    def grids(self) -> dict[str, Grid]:
        rows = {
            "machines": self._machines(),
            "windows": self._windows(),
            "jobs": self._jobs(),
            "operations": self._operations(),
            "setups": self._setups(),
            "settings": self._settings(),
        }
        return {name: Grid(layout.columns, list(rows[name])) for name, layout in INSTANCE_TABLES.items()}

    def _text(self, text: str | None) -> Cell:
        return None if text is None else self._spell(text)

    def _instant(self, time: Number | None) -> Cell:
        return None if time is None else self._clock.date_and_time(time) or canonical(time)

    def _daily_hours(self, machine: Machine) -> Daily | None:
        if not machine.windows or len(machine.windows) != self._days or self._clock.past_midnight:
            return None
        opens, closes = map(self._clock.span, machine.windows[0])
        if opens is None or closes is None or opens >= DAY:
            return None
        daily = Daily(opens, closes % DAY)
        windows = [(canonical(first), canonical(last)) for first, last in machine.windows]
        return daily if daily.windows(self._clock, self._days) == windows else None

    def _machines(self) -> Rows:
        for machine in self._instance.machines:
            yield [
                self._text(machine.id),
                machine.kind,
                machine.capacity,
                *self._daily.get(machine.id, (None, None)),
                canonical(machine.prep) or None,
                canonical(machine.cleanup) or None,
                self._text(machine.setups),
                ("yes" if machine.mix else "no") if machine.kind == "batch" else None,
            ]

    def _windows(self) -> Rows:
        for machine in self._instance.machines:
            for opens, closes in () if machine.id in self._daily else machine.windows or ():
                yield [self._text(machine.id), self._instant(opens), self._instant(closes)]

    def _jobs(self) -> Rows:
        for job in self._instance.jobs:
            times = self._instant(job.release or None), self._instant(job.due)
            yield [self._text(job.id), self._text(job.family), job.quantity, job.lot_size, *times, job.weight]

    def _operations(self) -> Rows:
        for job in self._instance.jobs:
            for step, operation in enumerate(job.operations, 1):
                name, family = self._text(operation.name), self._text(operation.family)
                for machines, time in self._alternatives(operation):
                    yield [self._text(job.id), step, name, machines, canonical(time), family]

    def _alternatives(self, operation: Operation) -> Iterator[tuple[str, Number]]:
        """Neighbours with one time share a row, if their ids can be told apart in a list."""
        for time, group in groupby(operation.times, key=operation.times.__getitem__):
            names = list(group)
            listed = ", ".join(names)
            if (
                1 < len(names) <= _MOST_IN_A_CELL
                and self._listable.issuperset(names)
                and not self._machine_names.matches(listed)
            ):
                yield listed, time
            else:
                yield from ((self._spell(name), time) for name in names)

    def _setups(self) -> Rows:
        jobs = self._instance.jobs
        in_use = Names("family", (rounding.family(job, step) for job in jobs for step in job.operations))

        @cache
        def family(name: str) -> str:
            cell = self._spell(name)
            return cell if read_family(cell, in_use) == name and not is_wildcard(cell) else MARK + name

        for name, table in self._instance.setups.items():
            yield [self._text(name), ANY_FAMILY, ANY_FAMILY, canonical(table.default)]
            if table.same:
                yield [self._text(name), ANY_FAMILY, SAME_FAMILY, canonical(table.same)]
            for before, after, time in table.pairs:
                yield [self._text(name), family(before), family(after), canonical(time)]

    def _settings(self) -> Rows:
        instance, origin = self._instance, self._instance.origin
        yield ["format", FORMAT]
        yield ["name", self._text(instance.name)]
        yield ["time_unit", instance.time_unit]
        yield ["origin", origin if origin is None or fits_a_cell(origin) else origin.isoformat(" ")]
        yield ["objective", instance.objective]
        stated = self._daily and self._days != default_days(instance.jobs, self._clock)
        yield ["days", self._days if stated else None]
