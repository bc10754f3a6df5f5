"""An island's part in the shared annealing: it walks where it is told, and says how the walk went."""

from typing import Any

import msgspec
import numpy as np
from msgspec import Struct

from decode.chromosome import Chromosome
from decode.problem import MAKESPAN, Problem
from islands.engines.annealer import Annealer
from islands.engines.elite import Elite, IslandSnapshot
from islands.engines.local_search import KNEE, WHOLE_RUN, Cooling
from islands.engines.search_state import EPOCH_WORK, SearchState
from operators.annealing import SUMS, Walk

INHERITED = 0  # the number of a stage that began under format 1

_COOLEST_QUENCH, _QUENCH_SHARE = 0.45, 0.01  # the progress from which a copy cools; its share of the stage


class Assignment(Struct):
    """One round on the positions from `first` up to `last`, in a stage of `seconds` that lasts until `end`.

    `source` is the island whose walk replaces this one's. With `quench`, a copy is cooled quickly first.
    """

    stage: int
    period: int
    seconds: float
    progress: float
    end: float
    hottest: float
    first: int
    last: int
    source: int | None = None
    quench: bool = False


class Reading(Struct):
    """A walk's means over a round, which say more about its valley than where it happens to stop.

    Only walks of one `heat` can be compared; it is 0 once all temperatures have met.
    """

    heat: float
    value: float
    lateness: float
    overrun: float
    late_rate: float
    overrun_rate: float
    overwait: float = 0.0
    overwait_rate: float = 0.0
    repairing: bool = False  # then it goes its own way: several attempts to keep the rules beat one

    def cost(self, rates: "Reading") -> float:
        """Islands adapt their penalties apart, so a ranking takes them from one."""
        penalty = rates.overrun_rate * self.overrun + rates.overwait_rate * self.overwait
        return self.value + rates.late_rate * self.lateness + penalty


class Walker(Annealer):
    def __init__(self, state: SearchState) -> None:
        super().__init__(state)
        self.assignment: Assignment | None = None
        self._sums = np.zeros(len(SUMS.names or ()))
        self._copy: Annealer | None = None

    @property
    def stage(self) -> int:
        return self.assignment.stage if self.assignment else INHERITED

    @property
    def is_quenching(self) -> bool:
        return self._copy is not None

    def begin_stage(self, genes: Chromosome, heat: float) -> None:
        self.cooling, self._copy = Cooling(WHOLE_RUN, heat), None
        self.current = genes.copy()
        self.result = self.state.elite(self.current, self.state.score(self.current), "resampling")

    def follow(self, assignment: Assignment) -> None:
        self.assignment, cooling = assignment, self.cooling
        cooling.progress, cooling.heat = assignment.progress, min(cooling.heat, assignment.hottest)
        self.positions = assignment.first, assignment.last
        if assignment.quench:
            self.quench(int(_QUENCH_SHARE * assignment.seconds * EPOCH_WORK))

    def consider(self, migrant: Elite) -> None:
        """Follow a better schedule from another kind of search, once it is too cold to melt it."""
        if self.cooling.progress >= KNEE and self.positions == (0, self.state.size):
            self.move_to(migrant.chromosome, migrant.operator)

    def quench(self, work: int) -> None:
        """Spend the next `work` on cooling a copy, to have a good schedule long before the stage ends."""
        progress = min(max(self.cooling.cooled, _COOLEST_QUENCH), 0.99)
        self._copy = copy = Annealer(self.state)
        copy.cooling = msgspec.structs.replace(
            self.cooling, length=int(work / (1 - progress)) + 1, progress=progress, paused_until=0.0
        )
        copy.move_to(self.current, "quench")

    def step(self, work: int, remaining: int) -> None:
        if self._copy:
            self._copy.step(work, remaining)
            self._copy = None if self._copy.done else self._copy
        else:
            # Even a stage of a few steps cools smoothly.
            super().step(min(work, max(remaining // 8, work // 4)), remaining)

    def take_reading(self) -> Reading | None:
        """Of the steps since the last one; None if there were none."""
        if not self._sums[0]:
            return None
        flow_time, lateness, overrun, makespan, overwait, rest = (self._sums[1:] / self._sums[0]).tolist()
        self._sums[:] = 0
        ledger, cooling = self._plan.ledger[0], self.cooling
        late_rate, overrun_rate, overwait_rate = ledger[
            ["late_rate", "overrun_rate", "overwait_rate"]
        ].tolist()
        value = rest + float(ledger["flow_rate"] * flow_time + ledger["excess_rate"] * makespan)
        if self.rates.objective == MAKESPAN:  # the mean completion breaks ties
            value = rest + self.rates.weight * makespan + flow_time / len(self.state.problem.jobs)
        heat = cooling.heat if cooling.cooled < KNEE else 0.0
        return Reading(
            heat,
            value,
            lateness,
            overrun,
            late_rate,
            overrun_rate,
            overwait,
            overwait_rate,
            self.is_repairing,
        )

    def save(self, snapshot: IslandSnapshot) -> dict[str, Any]:
        copy = self._copy and self._copy.save(snapshot)
        return super().save(snapshot) | {"assignment": msgspec.to_builtins(self.assignment), "copy": copy}

    def restore(self, saved: dict[str, Any], snapshot: IslandSnapshot) -> None:
        super().restore(saved, snapshot)
        if assignment := msgspec.convert(saved.get("assignment"), Assignment | None):
            self.assignment, self.positions = assignment, (assignment.first, assignment.last)
        if saved.get("copy"):
            self._copy = Annealer(self.state)
            self._copy.restore(saved["copy"], snapshot)

    def _anneal(self, problem: Problem, walk: Walk, work: int) -> str:
        finder = super()._anneal(problem, walk, work)
        sums = np.array(walk.sums[0].tolist())
        self._sums += work * sums / sums[0]
        return finder
