"""Beam searches of doubling width, each under a guide of its own."""

from decode.problem import FLOW_TIME
from islands.engines.phases.beam_search import BeamSearch, flow_line
from islands.engines.phases.rounds import Rounds
from islands.engines.search_state import SearchState

_FIRST_WIDTH = 8
_PATIENCE = 5
# No one guide suits every shop, so each round draws its own between these powers of two.
_THRIFT, _TILT = (-1.0, 0.5), (-2.0, 1.5)


class BeamRounds(Rounds):
    name = "beam"
    heat = 0.12
    share = 0.45  # annealing gains too, by letting jobs overtake
    on_trial = starts_afresh = True

    _search: BeamSearch

    def __init__(self, state: SearchState, index: int) -> None:
        super().__init__(state, index)
        self._search = BeamSearch(state)

    @staticmethod
    def suits(state: SearchState, remaining: int) -> bool:
        return state.problem.summary["objective"][0] == FLOW_TIME and flow_line(state.problem) is not None

    def step(self, work: int, remaining: int) -> None:
        state, search = self.state, self._search
        if not self.tally.rounds or search.done:
            self._begin_round(remaining)
            return
        spent = 0
        while spent < work and not search.done:
            spent += search.extend()
        state.charge(spent)
        if search.done:
            genes = search.best()
            self._judge(state.elite(genes, state.sort_by_start(genes), "beam").score)

    def _begin_round(self, remaining: int) -> None:
        tally, search = self.tally, self._search
        width = min(_FIRST_WIDTH << tally.rounds if tally.rounds else 1, search.widest)
        affordable = search.work_for(width) <= self.allowance(remaining)
        tally.done = tally.failures >= _PATIENCE or not affordable
        if not tally.done:
            rng = self.state.random()
            search.begin(width, 2 ** rng.uniform(*_THRIFT), 2 ** rng.uniform(*_TILT))
            tally.rounds += 1
