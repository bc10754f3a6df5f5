"""What each machine and team of a schedule was doing between two times."""

import math
from bisect import bisect_left, bisect_right
from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import replace
from decimal import Decimal
from functools import cached_property
from itertools import accumulate
from operator import attrgetter

from islands.model import rounding
from islands.model.instance import Machine, Team
from islands.model.rounding import attended_time, round_up
from islands.model.schedule import ScheduledOperation
from islands.model.shop.calendar import usable_windows
from islands.model.shop.spans import Span
from islands.model.shop.stays import Use

Loads = list[tuple[int, int | Decimal]]
"""How much is in use from each time on."""


class Log:
    """The hours and operations of one machine or team."""

    def __init__(self, resource: Machine | Team, operations: list[ScheduledOperation]) -> None:
        self.id = resource.id
        self.operations = sorted(operations, key=attrgetter("start"))
        self.ends = list(accumulate((operation.end for operation in self.operations), max))
        self.windows = usable_windows(resource)
        self.closing = self.windows[-1][1] if self.windows else 0
        self._down = [(math.floor(start), round_up(end)) for start, end in resource.down]

    def down_within(self, start: int, end: int) -> Span | None:
        """The span of `down` that takes most of that time."""
        return most_within(self._down, start, end)

    def closed_time(self, start: int, end: int) -> int:
        """How long it was closed or down, not counting its last closing."""
        closings = [0, *(closes for _, closes in self.windows)]
        gaps = zip(closings, (opens for opens, _ in self.windows), strict=False)
        return sum(overlap(gap, start, end) for gap in gaps)

    def occupants(self, start: int, end: int) -> list[str]:
        """The jobs that held it, the longest first."""
        first = bisect_right(self.ends, start)
        last = bisect_left(self.operations, end, key=attrgetter("start"))
        held: Counter[str] = Counter()
        for operation in self.operations[first:last]:
            held[operation.job] += overlap((operation.start, operation.end), start, end)
        return [job for job, time in held.most_common() if time > 0]


class TeamLog(Log):
    """Its operations end when their people leave them. Its setups are among them."""

    def __init__(
        self,
        team: Team,
        operations: list[ScheduledOperation],
        setups: list[Use],
        machines: dict[str, Machine],
    ) -> None:
        self._attended = [_attended_part(each, machines[each.machine]) for each in operations]
        super().__init__(
            team, self._attended + [replace(use.row, start=use.start, end=use.end) for use in setups]
        )
        self.size = team.size
        self._machines, self._setups = machines, setups

    def short_within(self, start: int, end: int, people: int | Decimal) -> Span | None:
        """Of the stretches in which fewer than `people` are free, the one that takes most of that time."""
        return most_within(stretches_above(self.loads, self.size - people), start, end)

    @cached_property
    def loads(self) -> Loads:
        runs = {
            (at.machine, at.start if self._machines[at.machine].kind == "batch" else (index,)): at
            for index, at in enumerate(self._attended)
        }
        work = [(at.start, at.end, rounding.people(self._machines[at.machine])) for at in runs.values()]
        return loads_of([*work, *((use.start, use.end, use.amount) for use in self._setups)])


def loads_of(uses: Iterable[tuple[int, int, int | Decimal]]) -> Loads:
    changes: dict[int, int | Decimal] = defaultdict(int)
    for start, end, amount in uses:
        changes[start] += amount
        changes[end] -= amount
    times = sorted(changes)
    return list(zip(times, accumulate(changes[time] for time in times), strict=True))


def stretches_above(loads: Loads, most: int | Decimal) -> list[Span]:
    stretches, since = [], None
    for time, load in loads:
        if load > most:
            since = time if since is None else since
        elif since is not None:
            stretches.append((since, time))
            since = None
    return stretches


def overlap(span: Span, start: int, end: int) -> int:
    return max(0, min(end, span[1]) - max(start, span[0]))


def most_within(spans: list[Span], start: int, end: int) -> Span | None:
    overlapping = (span for span in spans if overlap(span, start, end))
    return max(overlapping, key=lambda span: overlap(span, start, end), default=None)


def _attended_part(operation: ScheduledOperation, machine: Machine) -> ScheduledOperation:
    start = operation.start
    end = start + attended_time(machine, operation.end - start)
    return ScheduledOperation(operation.job, operation.lot, operation.step, operation.machine, start, end)
