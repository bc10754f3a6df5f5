"""What one machine does in a schedule: its bars, runs, setups, closed hours and load."""

import heapq
from collections.abc import Callable, Iterable, Iterator
from decimal import Decimal
from itertools import accumulate, groupby
from operator import attrgetter
from typing import TypeVar

from islands.model.instance import Machine
from islands.model.shop.calendar import Calendar
from islands.model.shop.spans import Span, common_windows, length, united
from islands.report.bar import Bar

Amount = TypeVar("Amount", int, Decimal)


def load_steps(claims: Iterable[tuple[int, int, Amount]]) -> list[tuple[int, Amount]]:
    """From starts, ends and amounts: each time at which the load changes, with the load from then on."""
    changes: dict[int, Amount] = {}
    for start, end, amount in claims:
        changes[start] = changes.get(start, 0) + amount
        changes[end] = changes.get(end, 0) - amount
    times = sorted(changes)
    return list(zip(times, accumulate(changes[time] for time in times), strict=True))


class Track:
    def __init__(self, machine: Machine, bars: list[Bar], setup: Callable[[str, str], int] | None) -> None:
        self.machine, self.hours = machine, Calendar(machine)
        self.bars = sorted(bars, key=attrgetter("start", "end", "job", "lot"))
        self.setups: list[Span] = []
        self.held = united([(bar.end, bar.leaves) for bar in bars if bar.held_until is not None])
        self.shared_runs: list[list[Bar]] = []
        self.load: list[tuple[int, int]] = []
        """In a cell: each time at which the load changes, with the portions inside from then on."""
        self.lanes = 1
        if machine.kind == "shared":
            self._fill_cell()
        else:
            self._line_up(setup)

    def runs(self) -> Iterator[list[Bar]]:
        """The lots that are set up for, and staffed, as one."""
        if self.machine.kind != "batch":
            return ([bar] for bar in self.bars)
        return (list(run) for _, run in groupby(self.bars, key=attrgetter("start", "end")))

    def _line_up(self, setup: Callable[[str, str], int] | None) -> None:
        previous: list[Bar] = []
        for run in self.runs():
            if len(run) > 1:
                self.shared_runs.append(run)
                if self.machine.mix:  # each lot needs room for a name of its own
                    self.lanes = max(self.lanes, len(run))
                for lane, bar in enumerate(run):
                    bar.lane, bar.lanes = lane, len(run)
            if previous and setup and (time := setup(previous[0].family, run[0].family)):
                run[0].setup, begins = time, run[0].setup_start
                if begins is None:  # a lot that stays for its own next step does not hold that up
                    begins = min(
                        max(bar.leaves for bar in previous), max(previous[0].end, run[0].start - time)
                    )
                self.setups.append((begins, begins + time))
            previous = run

    def _fill_cell(self) -> None:
        taken: list[tuple[int, int]] = []
        free: list[int] = []
        for bar in self.bars:
            while taken and taken[0][0] <= bar.start:
                heapq.heappush(free, heapq.heappop(taken)[1])
            bar.lane = heapq.heappop(free) if free else len(taken)
            heapq.heappush(taken, (bar.leaves, bar.lane))
            self.lanes = max(self.lanes, len(taken))
        for bar in self.bars:
            bar.lanes = self.lanes
        self.load = load_steps((bar.start, bar.leaves, bar.portions) for bar in self.bars)

    def busy_time(self) -> int:
        """For how long the machine works on any lot."""
        return length(united([span for bar in self.bars for span in bar.worked]))

    def taken_time(self, start: int, end: int) -> int:
        """The open time between the two in which it works, holds a lot or is set up."""
        spans = united([*(span for bar in self.bars for span in bar.worked), *self.held, *self.setups])
        return length(common_windows(spans, self.hours.open(start, end)))

    def fill(self) -> float | None:
        """The mean share of the capacity in use while the machine is busy."""
        if self.machine.capacity is None or not (busy := self.busy_time()):
            return None
        return sum(bar.portions * length(bar.worked) for bar in self.bars) / (busy * self.machine.capacity)
