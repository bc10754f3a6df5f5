"""Ever longer annealings of the order of jobs that never wait."""

import numpy as np

from islands.engines.phases.rigid_shop import is_rigid, new_rigid_shop, to_chromosome
from islands.engines.phases.rounds import Rounds
from islands.engines.search_state import SearchState
from operators.no_wait import PLACE, anneal_order

_FIRST_LENGTH, _NATURAL_LENGTH = 200, 2000  # work x the jobs squared, and cubed
_GROWTH = 3
_STEPS = 24  # at least, in a round
_PATIENCE = 12
# The first and last temperature, x what it costs to lose a mean duration in mid-schedule.
_LINE_HEAT, _CROSSING_HEAT = (0.3, 0.03), (1.0, 0.2)


class NoWaitRounds(Rounds):
    name = "no_wait"
    heat = 0.3
    starts_afresh = True
    share = 0.9  # the engine can also leave a machine idle on purpose

    _order: list[int]
    _best_order: list[int]
    _length: int = 0
    _progress: float = 1.0

    def __init__(self, state: SearchState, index: int) -> None:
        super().__init__(state, index)
        self._shop = new_rigid_shop(state.problem)

    @staticmethod
    def suits(state: SearchState, remaining: int) -> bool:
        return is_rigid(state.problem)

    def step(self, work: int, remaining: int) -> None:
        state, affordable = self.state, self.allowance(remaining)
        if self._progress >= 1:
            self._begin_round(affordable)
            return
        left = max(1, int(min(self._length * (1 - self._progress), affordable)))
        work = min(work, left, self._length // _STEPS + 1)
        line, trial, best = np.zeros((3, len(self._order) + 1), PLACE)
        line["job"][1:], best["job"][1:] = self._order, self._best_order
        spent, tries = anneal_order(self._shop, line, trial, best, self._temperature(), work, state.stream)
        self._order, self._best_order = line["job"][1:].tolist(), best["job"][1:].tolist()
        state.charge(spent + 4000)
        state.moves += tries
        self._progress += (1 - self._progress) * spent / left if spent < left else 1.0
        genes = to_chromosome(state.problem, best)
        score = state.elite(genes, state.score(genes), "no_wait").score
        if self._progress >= 1:
            self._judge(score)

    def _begin_round(self, affordable: int) -> None:
        tally, jobs = self.tally, len(self._shop.pieces)
        length = min(_FIRST_LENGTH * jobs**2 * _GROWTH**tally.rounds, _NATURAL_LENGTH * jobs**3)
        tally.done = tally.failures >= _PATIENCE or affordable <= self._length // _GROWTH
        if not tally.done:
            # If no other round would fit after it, it fills the run.
            self._length, self._progress = affordable if affordable < 3 * length else length, 0.0
            self._order = self._best_order = self.state.random().permutation(jobs).tolist()
            tally.rounds += 1

    def _temperature(self) -> float:
        shop, duration = self._shop, self.state.problem.summary["mean_duration"][0]
        pieces, (hot, cold) = shop.pieces, _CROSSING_HEAT if shop.reach else _LINE_HEAT
        late = pieces["late_rate"].sum() / 4 + pieces["late_cost"].sum() / pieces["length"].sum()
        rate = shop.makespan_rate + pieces["flow_rate"].sum() / 2
        rate += late if self.state.problem.summary["soft_dues"][0] else 0
        return float(duration * rate * hot * (cold / hot) ** self._progress)
