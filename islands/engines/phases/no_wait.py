"""Ever longer annealings of the order of jobs that never wait."""

import numpy as np

from islands.engines.phases.rigid_shop import is_rigid, new_rigid_shop, to_chromosome
from islands.engines.phases.rounds import LengtheningRounds
from islands.engines.search_state import SearchState
from operators.no_wait import PLACE, anneal_order

_FIRST_LENGTH, _NATURAL_LENGTH = 200, 2000  # work x the jobs squared, and cubed
# The first and last temperature, x what it costs to lose a mean duration in mid-schedule.
_LINE_HEAT, _CROSSING_HEAT = (0.3, 0.03), (1.0, 0.2)


class NoWaitRounds(LengtheningRounds):
    name = "no_wait"
    heat = 0.3
    starts_afresh = True
    share = 0.9  # the engine can also leave a machine idle on purpose
    patience = 12

    _order: list[int]
    _best_order: list[int]

    def __init__(self, state: SearchState, index: int) -> None:
        super().__init__(state, index)
        self._shop = new_rigid_shop(state.problem)

    @staticmethod
    def suits(state: SearchState, remaining: int) -> bool:
        return is_rigid(state.problem)

    def _natural_length(self, factor: int) -> int:
        jobs = len(self._shop.pieces)
        return min(_FIRST_LENGTH * factor, _NATURAL_LENGTH * jobs) * jobs**2

    def _begin(self) -> None:
        self._order = self._best_order = self.state.random().permutation(len(self._shop.pieces)).tolist()

    def _anneal(self, work: int) -> int:
        state, (line, trial, best) = self.state, np.zeros((3, len(self._order) + 1), PLACE)
        line["job"][1:], best["job"][1:] = self._order, self._best_order
        spent, tries = anneal_order(self._shop, line, trial, best, self._temperature(), work, state.stream)
        self._order, self._best_order = line["job"][1:].tolist(), best["job"][1:].tolist()
        genes = to_chromosome(state.problem, best)
        state.elite(genes, state.score(genes), "no_wait")
        state.charge(spent + 4000)
        state.moves += tries
        return spent

    def _temperature(self) -> float:
        shop, duration = self._shop, self.state.problem.summary["mean_duration"][0]
        pieces, (hot, cold) = shop.pieces, _CROSSING_HEAT if shop.reach else _LINE_HEAT
        late = pieces["late_rate"].sum() / 4 + pieces["late_cost"].sum() / pieces["length"].sum()
        rate = shop.makespan_rate + pieces["flow_rate"].sum() / 2
        rate += late if self.state.problem.summary["soft_dues"][0] else 0
        return float(duration * rate * hot * (cold / hot) ** self.progress)
