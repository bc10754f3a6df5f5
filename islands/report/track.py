"""What one machine does in a schedule: its bars, runs, setups, closed hours and load."""

import heapq
import math
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import accumulate, groupby
from operator import attrgetter

from islands.model.instance import Machine
from islands.model.rounding import usable_windows

Span = tuple[int, int]


@dataclass(slots=True)
class Bar:
    """An operation. `job` and `machine` are positions in the instance; `setup` is the time needed before it.

    On its machine's row, the bar fills lane number `lane` of `lanes`.
    """

    job: int
    lot: int
    step: int
    machine: int
    start: int
    end: int
    portions: int
    family: str
    lane: int = 0
    lanes: int = 1
    setup: int = 0


class Track:
    def __init__(self, machine: Machine, bars: list[Bar], setup: Callable[[str, str], int] | None) -> None:
        self.machine = machine
        self.bars = sorted(bars, key=attrgetter("start", "end", "job", "lot"))
        self.setups: list[Span] = []
        self.shared_runs: list[list[Bar]] = []
        self.load: list[tuple[int, int]] = []
        """In a cell: each time at which the load changes, with the portions inside from then on."""
        self.lanes = 1
        if machine.kind == "shared":
            self._fill_cell()
        else:
            self._line_up(setup)

    def _runs(self) -> Iterator[list[Bar]]:
        if self.machine.kind == "unit":
            return ([bar] for bar in self.bars)
        return (list(run) for _, run in groupby(self.bars, key=attrgetter("start", "end")))

    def _line_up(self, setup: Callable[[str, str], int] | None) -> None:
        previous = None
        for run in self._runs():
            if len(run) > 1:
                self.shared_runs.append(run)
                if self.machine.mix:  # each lot needs room for a name of its own
                    self.lanes = max(self.lanes, len(run))
                for lane, bar in enumerate(run):
                    bar.lane, bar.lanes = lane, len(run)
            if previous and setup and (time := setup(previous.family, run[0].family)):
                run[0].setup = time
                self.setups.append((previous.end, previous.end + time))
            previous = run[0]

    def _fill_cell(self) -> None:
        taken: list[tuple[int, int]] = []
        free: list[int] = []
        changes: Counter[int] = Counter()
        for bar in self.bars:
            while taken and taken[0][0] <= bar.start:
                heapq.heappush(free, heapq.heappop(taken)[1])
            bar.lane = heapq.heappop(free) if free else len(taken)
            heapq.heappush(taken, (bar.end, bar.lane))
            self.lanes = max(self.lanes, len(taken))
            changes[bar.start] += bar.portions
            changes[bar.end] -= bar.portions
        for bar in self.bars:
            bar.lanes = self.lanes
        times = sorted(changes)
        self.load = list(zip(times, accumulate(changes[time] for time in times), strict=True))

    def closed(self, start: int, end: int) -> list[Span]:
        """When, between two times, the machine can do no work: prep and cleanup count as closed."""
        windows = usable_windows(self.machine)
        closings = [start, *(closes for _, closes in windows)]
        openings = [*(opens for opens, _ in windows), end]
        gaps = (
            (max(start, closes), min(end, opens)) for closes, opens in zip(closings, openings, strict=True)
        )
        return [gap for gap in gaps if gap[0] < gap[1]]

    def busy_time(self) -> int:
        """For how long the machine holds any lot."""
        busy, reached = 0, self.bars[0].start if self.bars else 0
        for bar in self.bars:
            if bar.end > reached:
                busy += bar.end - max(reached, bar.start)
                reached = bar.end
        return busy

    def fill(self) -> float | None:
        """The mean share of the capacity in use while the machine is busy."""
        room = self.busy_time() * (self.machine.capacity or math.inf)
        if not 0 < room < math.inf:
            return None
        return sum(bar.portions * (bar.end - bar.start) for bar in self.bars) / room
