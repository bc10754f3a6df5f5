"""A schedule arranged for drawing, alike for the page and the pictures."""

from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import date
from itertools import groupby
from math import floor
from numbers import Integral
from operator import attrgetter

from islands.model import rounding
from islands.model.checker import judge
from islands.model.clock import SECONDS_IN, Clock, day_name
from islands.model.instance import Instance, Job, SetupTable
from islands.model.schedule import Schedule, ScheduledOperation
from islands.report.track import Bar, Track

# Light enough for dark text, and free of the red of lateness and the greys of setups and closed hours.
PALETTE = (
    *("#8fbfe8", "#f6b873", "#97d18b", "#c9aee3", "#f3e178", "#7fd4cc"),
    *("#f4b3d2", "#cdb092", "#c3d96e", "#a7b0f2", "#c7e6f5", "#fbd9bd"),
)
LATEST_DRAWN = 2**53  # beyond this, a browser's numbers are not whole


@dataclass(slots=True)
class JobLine:
    job: Job
    release: int
    due: int | None
    lots: int
    bars: list[Bar] = field(default_factory=list)

    @property
    def completion(self) -> int | None:
        return max((bar.end for bar in self.bars), default=None)

    @property
    def is_late(self) -> bool:
        return self.due is not None and any(bar.end > self.due for bar in self.bars)


@dataclass(slots=True)
class Day:
    """From the first start on a calendar day to the last end of what starts on it."""

    name: str
    start: int
    end: int
    last_start: int


class ChartData:
    """Entries that name no real operation or machine are not drawn; the verdict tells of them."""

    def __init__(self, instance: Instance, schedule: Schedule) -> None:
        self.instance = instance
        self.verdict = judge(instance, schedule)
        self.jobs = [_job_line(job) for job in instance.jobs]
        self._job_index = {job.id: index for index, job in enumerate(instance.jobs)}
        self._machine_index = {machine.id: index for index, machine in enumerate(instance.machines)}
        doubtful = not self.verdict.only_late
        entries = [entry for entry in schedule.operations if not doubtful or self._is_drawable(entry)]
        self.schedule = Schedule(entries)
        self.bars = sorted(map(self._bar, entries), key=attrgetter("start"))

        on_machine: list[list[Bar]] = [[] for _ in instance.machines]
        for bar in self.bars:
            on_machine[bar.machine].append(bar)
            self.jobs[bar.job].bars.append(bar)
        setups: dict[str | None, Callable[[str, str], int]]
        setups = {name: _setup_times(table) for name, table in instance.setups.items()}
        self.tracks = [
            Track(machine, bars, setups.get(machine.setups))
            for machine, bars in zip(instance.machines, on_machine, strict=True)
        ]

        self.start = self.bars[0].start if self.bars else 0
        self.end = max(self.start + 1, max((bar.end for bar in self.bars), default=0))
        self.clock = Clock.of(instance)
        margin = self.end - self.start
        if self.clock.moment(self.start - margin) is None or self.clock.moment(self.end + margin) is None:
            self.clock = Clock(None, instance.time_unit)
        families = sorted({bar.family for bar in self.bars})
        self.colours = {family: PALETTE[index % len(PALETTE)] for index, family in enumerate(families)}

    @property
    def legend(self) -> dict[str, str]:
        """Each family's colour, unless there are so many families that colours repeat."""
        return self.colours if len(self.colours) <= len(PALETTE) else {}

    @property
    def headline(self) -> str:
        verdict = self.verdict
        standing = (
            "keeps every rule" if verdict.feasible else "is late" if verdict.only_late else "breaks rules"
        )
        return (
            f"{verdict.objective.replace('_', ' ')} {verdict.value:,} {self.clock.unit}; the plan {standing}"
        )

    def days(self) -> list[Day]:
        """The calendar days on which work starts; none without an origin."""
        if self.clock.origin is None:
            return []
        origin, tick = self.clock.origin, SECONDS_IN[self.clock.unit]
        since_midnight = origin.hour * 3600 + origin.minute * 60 + origin.second
        days = []
        for number, starting in groupby(
            self.bars, key=lambda bar: (since_midnight + bar.start * tick) // 86400
        ):
            bars = list(starting)
            name = day_name(date.fromordinal(origin.toordinal() + number))
            end = max(bars[0].start + 1, *(bar.end for bar in bars))
            days.append(Day(name, bars[0].start, end, bars[-1].start))
        return days

    def _is_drawable(self, entry: ScheduledOperation) -> bool:
        if not isinstance(entry, ScheduledOperation):
            return False
        numbers = (entry.lot, entry.step, entry.start, entry.end)
        return (
            all(isinstance(number, Integral) and abs(number) < LATEST_DRAWN for number in numbers)
            and isinstance(entry.job, str)
            and isinstance(entry.machine, str)
            and entry.job in self._job_index
            and entry.machine in self._machine_index
            and 1 <= entry.lot <= (line := self.jobs[self._job_index[entry.job]]).lots
            and 1 <= entry.step <= len(line.job.operations)
        )

    def _bar(self, entry: ScheduledOperation) -> Bar:
        index = self._job_index[entry.job]
        job, lot, step, start = self.instance.jobs[index], int(entry.lot), int(entry.step), int(entry.start)
        size = job.lot_size or job.quantity
        portions = min(size, job.quantity - (lot - 1) * size)
        family = rounding.family(job, job.operations[step - 1])
        machine = self._machine_index[entry.machine]
        return Bar(index, lot, step, machine, start, max(start, int(entry.end)), portions, family)


def _job_line(job: Job) -> JobLine:
    due = None if job.due is None else floor(job.due)
    return JobLine(job, rounding.round_up(job.release), due, rounding.lot_count(job))


def _setup_times(table: SetupTable) -> Callable[[str, str], int]:
    pairs = rounding.setup_pairs(table)
    same, default = rounding.round_up(table.same), rounding.round_up(table.default)
    return lambda before, after: pairs.get((before, after), same if before == after else default)
