"""Ever longer annealings of a shop's main lines, at a temperature that follows what moves really cost."""

import math

import numpy as np

from islands.engines.phases.line_shop import LineShop, main_steps
from islands.engines.phases.rounds import LengtheningRounds
from islands.engines.relaxation import is_textbook
from islands.engines.search_state import SearchState
from islands.engines.workload import typical_setup
from operators.lines.annealing import OUTCOME, anneal_lines

_FIRST_LENGTH, _NATURAL_LENGTH = 30, 3000  # work x the lots squared
_SHARE = 0.95  # of the run, where nothing was relaxed
_RELAXED_SHARE = 0.7
_HOT, _HOT_SPREAD, _COLD = 0.35, 4.0, 0.02
_BUSY_RATE = 0.3  # x the weight of the makespan


class LineRounds(LengtheningRounds):
    name = "lines"
    heat = 0.1
    starts_afresh = True
    fewest_steps, patience = 60, 12

    _current: list[int]
    _hot: float = 0.0
    _price: float = 0.0
    _record: float = math.inf

    def __init__(self, state: SearchState, index: int) -> None:
        super().__init__(state, index)
        main = main_steps(state.relaxation.problem)
        assert main is not None
        self._shop = LineShop(state.relaxation, main)
        self._step = typical_setup(state.problem) + 0.1 * float(state.problem.summary["mean_duration"][0])
        exact = is_textbook(state.problem) and len(main) == state.size
        self.on_trial, self.share = not exact, _SHARE if exact else _RELAXED_SHARE

    @staticmethod
    def suits(state: SearchState, remaining: int) -> bool:
        """The relaxation may have other fastest machines, and so another main step."""
        return main_steps(state.problem) is not None and main_steps(state.relaxation.problem) is not None

    def _natural_length(self, factor: int) -> int:
        return min(_FIRST_LENGTH * factor, _NATURAL_LENGTH) * len(self._shop.arrays.lots) ** 2

    def _begin(self) -> None:
        self._current, self._record = self._shop.sequences(self.best.chromosome).tolist(), math.inf
        self._hot = _HOT * _HOT_SPREAD ** -self.state.random().random()

    def _anneal(self, work: int) -> int:
        state, outcome = self.state, np.zeros(1, OUTCOME)
        current, outcome["record"], outcome["price"] = (
            np.array(self._current, np.int32),
            self._record,
            self._price,
        )
        best = current.copy()
        self._set_rates()
        anneal_lines(self._shop.arrays, current, best, self._temperature(), work, outcome, state.stream)
        tried, spent, record, self._price = outcome[0].tolist()
        if record < self._record:
            genes = self._shop.chromosome(best, self.best.chromosome)
            state.elite(genes, state.sort_by_start(genes), "blocks")
        self._current, self._record, spent = current.tolist(), record, spent + 3000 + 4 * state.size
        state.charge(spent)
        state.moves += tried
        return spent

    def _temperature(self) -> float:
        """A move changes the setups by a share of a typical one, and that costs the line's price."""
        summary = self.state.problem.summary[0]
        one_lot = summary["mean_weight"] * (
            summary["tardiness"] + summary["late_jobs"] / summary["mean_duration"]
        )
        price = max(self._price, one_lot) + summary["setup_time"] + summary["makespan"]
        return float(price * self._step * self._hot * (_COLD / self._hot) ** self.progress)

    def _set_rates(self) -> None:
        rates, summary = self._shop.arrays.rates[0], self.state.problem.summary[0]
        rates["setup"], rates["late_costs"] = summary["setup_time"], summary["late_jobs"] > 0
        rates["makespan"] = rates["excess"] = summary["makespan"]
        rates["busy"] = _BUSY_RATE * summary["makespan"]
        if summary["makespan"]:
            rates["target"] = self.state.relaxation.completions(self.best.chromosome).max() - 1
