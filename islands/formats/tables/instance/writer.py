"""Lays an instance out as tables that read back as the same instance, and with no warning."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cache
from itertools import groupby
from typing import Any

from islands.formats.json_document import FORMAT
from islands.formats.numbers import canonical
from islands.formats.tables.cells.clock import DAY, fits_a_cell
from islands.formats.tables.cells.names import ANY_FAMILY, MARK, SAME_FAMILY, Names, is_wildcard, read_family
from islands.formats.tables.cells.shifts import may_mean_afternoon
from islands.formats.tables.instance.cell_writer import CellWriter
from islands.formats.tables.instance.doubts import KINDS, doubts
from islands.formats.tables.instance.opening_spans import Daily
from islands.formats.tables.instance.orders import BLANKS
from islands.formats.tables.instance.tidying import sole_blank
from islands.formats.tables.instance.tools import needs_text
from islands.formats.tables.layouts.columns import INSTANCE_TABLES
from islands.formats.tables.workbooks.sheet import Cell, Grid
from islands.model import rounding
from islands.model.instance import Instance, Job, Machine, Operation, Team
from islands.model.keys import Key, keys_of
from islands.model.objective import objective_text
from islands.model.shop.progress import number_of

Record = dict[str, Cell]
Rows = Iterator[Record]

_NONE = "none"


class InstanceWriter(CellWriter):
    """`spell` prepares text for the kind of file: `names.for_csv` or `names.for_workbook`."""

    def __init__(self, instance: Instance, spell: Callable[[str], str]) -> None:
        self._instance = instance
        super().__init__(instance, spell)
        self._resources: list[Machine | Team] = [*instance.machines, *instance.teams]
        counts = Counter(len(each.windows) for each in self._resources if each.windows)
        self._days = counts.most_common(1)[0][0] if counts else 1
        self._steps_are_numbers = all(map(_goes_in_fives, instance.jobs))
        self._daily = {each.id: daily for each in self._resources if (daily := self._daily_hours(each))}

    def grids(self) -> dict[str, Grid]:
        rows = {
            "machines": self._machines(),
            "teams": (
                {"team": self.text(team.id), "size": team.size, **self._hours(team)}
                for team in self._instance.teams
            ),
            "tools": ({"tool": self.text(tool.id), "count": tool.count} for tool in self._instance.tools),
            "windows": self._windows(),
            "down": self._down(),
            "jobs": self._jobs(),
            "operations": self._operations(),
            "setups": self._setups(),
            "fixed": self._fixed(),
            "settings": self._settings(),
        }
        grids = {}
        for name, listed in rows.items():
            layout, records = INSTANCE_TABLES[name], list(listed)
            self._say_none(name, records)
            # A job has its steps, so it needs no product, and they say what it comes after.
            header = [
                column
                for column in layout.columns
                if column != "product" and (name, column) != ("jobs", "after")
            ]
            used = (key for record in records for key, cell in record.items() if cell is not None)
            header = list(dict.fromkeys([*header, *used]))
            grids[name] = Grid(header, [list(map(record.get, header)) for record in records])
        return grids

    def _say_none(self, name: str, records: list[Record]) -> None:
        """A column's only blank would be taken for a slip."""
        if name in ("machines", "teams"):
            group: Sequence[Machine | Team] = (
                self._instance.machines if name == "machines" else self._instance.teams
            )
            records = [
                record
                for record, each in zip(records, group, strict=True)
                if each.id in self._daily or not each.windows
            ]
        for column in {"jobs": tuple(BLANKS), "machines": ("opens",), "teams": ("opens",)}.get(name, ()):
            if (row := sole_blank([record.get(column) for record in records])) is not None:
                records[row][column] = _NONE

    def _daily_hours(self, resource: Machine | Team) -> Daily | None:
        if not resource.windows or len(resource.windows) != self._days or self._clock.past_midnight:
            return None
        opens, closes = map(self._clock.span, resource.windows[0])
        if opens is None or closes is None or opens >= DAY or may_mean_afternoon(opens, closes % DAY):
            return None
        daily = Daily(opens, closes % DAY)
        windows = [(canonical(first), canonical(last)) for first, last in resource.windows]
        return daily if daily.windows(self._clock, self._days) == windows else None

    def _hours(self, resource: Machine | Team) -> Record:
        daily = self._daily.get(resource.id)
        return {} if daily is None else {"opens": daily.opens, "closes": daily.closes}

    def _machines(self) -> Rows:
        for machine in self._instance.machines:
            yield self._hours(machine) | {
                "machine": self.text(machine.id),
                "kind": machine.kind,
                "capacity": machine.capacity,
                "prep": canonical(machine.prep) or None,
                "cleanup": canonical(machine.cleanup) or None,
                "setups": self.text(machine.setups),
                "mix": ("yes" if machine.mix else "no") if machine.kind == "batch" else None,
                "teams": self.listed(machine.teams),
                "people": None if machine.people == 1 else canonical(machine.people),
                "centre": self.text(machine.centre),
                "attended": None if machine.attended is None else canonical(machine.attended),
                "pauses": "yes" if machine.pauses else None,
                "setters": self.text(machine.setters),
                "holds": "yes" if machine.holds else None,
            }

    def _windows(self) -> Rows:
        for each in self._resources:
            for opens, closes in () if each.id in self._daily else each.windows or ():
                yield {
                    "machine": self.listed([each.id]),
                    "opens": self.instant(opens),
                    "closes": self.instant(closes),
                }

    def _down(self) -> Rows:
        for each in self._resources:
            for start, end in each.down:
                yield {
                    "machine": self.listed([each.id]),
                    "from": self.instant(start),
                    "to": self.instant(end),
                }

    def _jobs(self) -> Rows:
        for job in self._instance.jobs:
            yield {
                "job": self.text(job.id),
                "family": self.text(job.family),
                "quantity": job.quantity,
                "lot_size": job.lot_size,
                "release": self.instant(job.release or None),
                "due": self.instant(job.due),
                "weight": job.weight,
                "early_weight": None if job.early_weight == 1 else job.early_weight,
            } | {f"label {name}": self.text(text) for name, text in job.labels.items()}

    def _operations(self) -> Rows:
        for job in self._instance.jobs:
            for step, operation in enumerate(job.operations, 1):
                shared: Record = {"job": self.text(job.id), "step": self._step(job, step)}
                shared |= {
                    key.name: self._cell(getattr(operation, key.name), key) for key in keys_of(Operation)
                }
                if self._steps_are_numbers:
                    del shared["number"]
                yield from (shared | alternative for alternative in self._alternatives(operation))

    def _step(self, job: Job, step: int) -> int:
        return number_of(job, step) if self._steps_are_numbers else step

    def _cell(self, value: Any, key: Key) -> Cell:
        if key.holds in ("text", "jobs"):
            return self.text(value) if key.holds == "text" else self.listed(value)
        if value == key.default:
            return None
        if key.holds == "tools":
            return needs_text(value)
        return self.instant(value) if key.holds == "instant" else canonical(value)

    def _alternatives(self, operation: Operation) -> Rows:
        """Neighbours with the same times share a row."""
        for stated, group in groupby(operation.times, key=operation.times.__getitem__):
            for machines in self.lists(list(group)):
                if not isinstance(stated, Mapping):
                    yield {"machine": machines, "time": canonical(stated)}
                    continue
                for time, crew in groupby(stated, key=stated.__getitem__):
                    yield from (
                        {"machine": machines, "team": teams, "time": canonical(time)}
                        for teams in self.lists(list(crew))
                    )

    def _setups(self) -> Rows:
        jobs = self._instance.jobs
        in_use = Names("family", (rounding.family(job, step) for job in jobs for step in job.operations))

        @cache
        def family(name: str) -> str:
            cell = self.spell(name)
            return cell if read_family(cell, in_use) == name and not is_wildcard(cell) else MARK + name

        for name, table in self._instance.setups.items():
            times = [
                (ANY_FAMILY, ANY_FAMILY, table.default),
                *[(ANY_FAMILY, SAME_FAMILY, table.same)] * bool(table.same),
            ]
            for before, after, time in times + [
                (family(one), family(other), time) for one, other, time in table.pairs
            ]:
                yield {"table": self.text(name), "from": before, "to": after, "time": canonical(time)}

    def _fixed(self) -> Rows:
        jobs = {job.id: job for job in self._instance.jobs}
        for row in self._instance.fixed:
            names = {key: self.text(getattr(row, key)) for key in ("job", "machine", "team")}
            yield names | {
                "lot": row.lot,
                "step": self._step(jobs[row.job], row.step),
                "start": self.instant(row.start),
                "end": self.instant(row.end),
                "setup_start": self.instant(row.setup_start),
            }

    def _settings(self) -> Rows:
        instance, origin = self._instance, self._instance.origin
        settings: Record = {
            "format": FORMAT,
            "name": self.text(instance.name),
            "time_unit": instance.time_unit,
            "origin": origin if origin is None or fits_a_cell(origin) else origin.isoformat(" "),
            "objective": objective_text(instance.objective),
            "days": self._days if self._daily else None,
            "now": self.instant(instance.now or None),
        }
        if accepted := self._accepted():
            settings["accept"] = ", ".join(kind for kind in KINDS if kind in accepted)
        yield from ({"key": key, "value": value} for key, value in settings.items())

    def _accepted(self) -> set[str]:
        """What would be doubted in typed tables is certain here."""
        instance, jobs = self._instance, self._instance.jobs
        kinds = {doubt.kind for doubt in doubts(instance)}
        if set(instance.setups) - {machine.setups for machine in instance.machines}:
            kinds.add("tables")
        dues = [self._clock.date_and_time(job.due) for job in jobs if job.due is not None]
        at_midnight = dues and all(due and not (due.hour or due.minute or due.second) for due in dues)
        if (
            self.has_numbers
            or at_midnight
            or any(job.due is not None and job.due < job.release for job in jobs)
        ):
            kinds.add("times")
        return kinds


def _goes_in_fives(job: Job) -> bool:
    """Whether its steps read back with their numbers, and with no warning of a gap."""
    numbers = [step.number for step in job.operations if step.number is not None]
    is_ordered = numbers == sorted(set(numbers)) and len(numbers) in (0, len(job.operations))
    return is_ordered and not any(number % 5 for number in numbers)
