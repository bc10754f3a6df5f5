"""An island's part in the shared annealing: it walks where it is told, and says how the walk went."""

from typing import Any, cast

import numpy as np
from msgspec import Struct
from msgspec.structs import replace

from decode.chromosome import Chromosome
from decode.decoder import score
from decode.prices import load_priced
from decode.problem import MAKESPAN, Array
from islands.engines.annealing.annealer import Annealer
from islands.engines.elite import Elite, IslandSnapshot
from islands.engines.local_search import KNEE, WHOLE_RUN, Cooling
from islands.engines.search_state import SearchState
from islands.engines.slices.part import Part
from islands.engines.slices.rows import gene_rows
from islands.engines.starts.first import penalised
from operators.annealing import SUMS, Walk

INHERITED = 0  # the number of a stage that began under format 1
NO_SLICE = -1

_COOLEST_QUENCH = 0.45  # the progress from which a copy cools
_WORK_A_ROW, _WORK_A_SLICE = 15, 25_000  # for making a problem of a slice


class Assignment(Struct):
    """One round on the slice of that number, in a stage of `seconds` that lasts until `end`.

    `source` is the island whose walk replaces this one's.
    """

    stage: int
    seconds: float
    progress: float
    end: float
    hottest: float
    slice: int = NO_SLICE
    source: int | None = None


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
    """In a slice its `state` is that of the slice's own problem, and all work is charged to the island's."""

    assignment: Assignment | None = None
    _copy: Annealer | None = None

    def __init__(self, state: SearchState) -> None:
        super().__init__(state)
        self._island, self._part = state, cast(Part | None, None)
        self._first_cost = 0.0  # of the part, as it was lent
        self._sums = np.zeros(len(SUMS.names or ()))

    @property
    def stage(self) -> int:
        return self.assignment.stage if self.assignment else INHERITED

    @property
    def slice(self) -> int:
        return self.assignment.slice if self.assignment else NO_SLICE

    @property
    def is_in_slice(self) -> bool:
        return self._part is not None

    @property
    def has_kept_rules(self) -> bool:
        """A schedule is not sliced while it has to be repaired."""
        return self.is_in_slice or super().has_kept_rules

    @property
    def is_quenching(self) -> bool:
        return self._copy is not None

    def follow(self, assignment: Assignment, heat: float) -> None:
        if assignment.stage != self.stage or not self.cooling.length:
            self.cooling, self._copy = Cooling(WHOLE_RUN, heat), None
        self.assignment = assignment
        self.cooling.progress, self.cooling.heat = assignment.progress, min(heat, assignment.hottest)

    def take_whole(self, genes: Chromosome, afresh: bool) -> None:
        """`afresh`, it forgets the best that it has seen."""
        if afresh := afresh or self.is_in_slice:
            self._enter(None)
        self.current = genes.copy()
        if afresh:
            self.result = self.state.elite(self.current, self.state.score(self.current), "resampling")

    def take_slice(self, part: Part, genes: Array | None) -> None:
        """All that it knows of a slice comes with each round, so none of it is saved."""
        if part is not self._part:
            self._enter(part)
            self._first_cost = self._cost(part.genes)
        self.current = part.genes.copy() if genes is None else part.with_free_rows(genes)
        self.result = Elite(self.current.copy(), score(part.problem, self.current), "", "")
        self.cooling.surcharges, self.cooling.pulls = {}, {}
        self._island.charge(_WORK_A_ROW * self.state.size + _WORK_A_SLICE)

    def offer(self) -> tuple[Array, float]:
        """The genes that may move, and in a slice what they have added to the cost."""
        if self._part is None:
            return gene_rows(self.current, self.current.order), 0.0
        genes = self.current
        # A slice may not be visited again, so once its outline has set it must not end with a new breach.
        if self.cooling.progress >= KNEE and self.result.score[:2] < score(self._part.problem, genes)[:2]:
            genes = self.result.chromosome
        return self._part.free_rows(genes), self._cost(genes) - self._first_cost

    def consider(self, migrant: Elite) -> None:
        """Follow a better schedule from another kind of search, once it is too cold to melt it."""
        if self.cooling.progress >= KNEE and not self.is_in_slice:
            self.move_to(migrant.chromosome, migrant.operator)

    def quench(self, genes: Chromosome, work: int) -> None:
        """Spend the next `work` on cooling a whole walk, for a good schedule long before the stage ends."""
        progress = min(max(self.cooling.cooled, _COOLEST_QUENCH), 0.99)
        self._copy = copy = Annealer(self._island)
        copy.cooling = replace(
            self.cooling, length=int(work / (1 - progress)) + 1, progress=progress, paused_until=0.0
        )
        if self.is_in_slice:
            copy.cooling.surcharges = {}
        copy.move_to(genes, "quench")

    def step(self, work: int, remaining: int) -> None:
        if self._copy:
            self._copy.step(work, remaining)
            self._copy = None if self._copy.done else self._copy
            return
        state, before = self.state, self.state.work
        # Even a stage of a few steps cools smoothly.
        super().step(min(work, max(remaining // 8, work // 4)), remaining)
        if state is not self._island:
            self._island.charge(state.work - before)
            self._island.moves, state.moves = self._island.moves + state.moves, 0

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
        """From a slice it comes back on the island's best, until the next round brings one."""
        if not (self.is_in_slice and self.assignment and self._island.best):
            return super().save(snapshot)
        whole = Walker(self._island)
        whole.result = self._island.best
        whole.assignment, whole.cooling = (
            replace(self.assignment, slice=NO_SLICE),
            replace(self.cooling, surcharges={}),
        )
        whole._copy, whole._move_weights = self._copy, self._move_weights
        saved = whole.save(snapshot)
        return saved | {"current": saved["result"]}

    def _enter(self, part: Part | None) -> None:
        if part:
            self._island.free_memory()
            self.state, self._plan = self._island.within(part.problem), part.new_plan()
        elif self._part:
            self.state, self.cooling.surcharges = self._island, {}
            del self._plan
        self._part, self.positions = part, part.positions if part else (0, self.state.size)

    def _cost(self, genes: Chromosome) -> float:
        problem = self.state.problem
        load_priced(problem, self._plan, genes)
        edges = float(self._plan.ledger["edge_cost"][0]) / self.rates.unit
        return penalised(problem, score(problem, genes)) + edges

    def _anneal(self, walk: Walk, work: int) -> str:
        finder = super()._anneal(walk, work)
        sums = np.array(walk.sums[0].tolist())
        self._sums += work * sums / sums[0]
        return finder
