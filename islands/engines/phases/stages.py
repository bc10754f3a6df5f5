"""Ever longer annealings of the order in which lots enter stages of like machines."""

import numpy as np

from decode.chromosome import plain_chromosome
from decode.problem import Array, Problem
from islands.engines.phases.rounds import LengtheningRounds
from islands.engines.relaxation import FEW_ALTERNATIVES, LIGHT
from islands.engines.search_state import STEP_WORK, SearchState
from islands.engines.workload import flow_stages
from operators.stages import PASSER, STATION, VISIT, Stages, anneal_entries

_FIRST_TRIES, _NATURAL_TRIES = 1, 300  # x the lots squared
_FEWEST_TRIES = 300  # a lot, in the whole run
_HOT, _COOLING = 0.025, 0.15  # x what it costs to lose a mean duration early in the order
_MELTING_TRIES = 50  # x the lots squared: a shorter round starts colder
_GENERATIONS, _BROOD, _SLOPE_STEP = 50, 30, 0.3
_WORK_A_CALL = 300
_MOST_UNLIKE = 0.3  # the mean share by which a step's slowest machine is slower than its fastest
_OPTIONS_A_UNIT = 7


class StageRounds(LengtheningRounds):
    name = "stages"
    heat = 0.1
    share = 0.7  # lots gain too by overtaking each other
    on_trial = starts_afresh = True

    _order: list[int]
    _best_order: list[int]
    _record: float = np.inf

    def __init__(self, state: SearchState, index: int) -> None:
        super().__init__(state, index)
        self._shop, self._best_order = new_stages(state.relaxation.problem), []

    @staticmethod
    def suits(state: SearchState, remaining: int) -> bool:
        problem, operations = state.problem, state.problem.operations
        stages, lots = flow_stages(problem), np.count_nonzero(operations["step"] == 0)
        first, times = operations["first_option"], problem.options["duration"]
        return bool(
            np.mean(operations["options"] > 1) > FEW_ALTERNATIVES
            and times[first + operations["options"] - 1].sum() <= (1 + _MOST_UNLIKE) * times[first].sum()
            and 2 < lots < len(operations)
            and (np.diff(stages) > 0)[operations["step"][1:] > 0].all()
            and _FEWEST_TRIES * lots * _work_a_try(problem) <= remaining
            and state.relaxed_loss() <= LIGHT
        )

    def _natural_length(self, factor: int) -> int:
        tries = min(_FIRST_TRIES * factor, _NATURAL_TRIES) * len(self._shop.jobs) ** 2
        return tries * _work_a_try(self.state.problem)

    def _begin(self) -> None:
        self._order = self._best_order = self._best_order or self._by_best_slope().tolist()

    def _by_best_slope(self) -> Array:
        """The lots sorted by a weighted sum of their times. The weights are evolved, from Palmer's slope."""
        state, visits, rng = self.state, self._shop.visits, self.state.random()
        times = (
            state.relaxation.problem.options["duration"][visits["first_option"]] * (visits["operation"] >= 0)
        ).T
        weights, each = np.linspace(1, -1, len(visits)), _work_a_try(state.problem) + _WORK_A_CALL
        generations, tried = min(_GENERATIONS, 1 + 4 * STEP_WORK // (_BROOD * each)), []
        for _ in range(generations):
            brood = weights + _SLOPE_STEP * rng.normal(size=(_BROOD, len(weights)))
            orders = np.argsort(brood @ times.T, kind="stable")
            costs = [
                anneal_entries(state.relaxation.problem, self._shop, o, o, 0.0, 1.0, 0, state.stream)
                for o in orders
            ]
            weights = brood[np.argsort(costs, kind="stable")[: _BROOD // 5]].mean(axis=0)
            weights /= np.abs(weights).mean()
            tried.append((min(costs), orders[np.argmin(costs)]))
        state.charge(2 * generations * _BROOD * each)
        return min(tried, key=lambda pair: pair[0])[1]

    def _anneal(self, work: int) -> int:
        state, each = self.state, _work_a_try(self.state.problem)
        order, best, tries = np.array(self._order), np.array(self._best_order), 1 + work // each
        record = anneal_entries(
            state.relaxation.problem,
            self._shop,
            order,
            best,
            self._record,
            self._temperature(),
            tries,
            state.stream,
        )
        if record < self._record:
            genes = state.relaxation.real(self._shop.genes, self.best.chromosome)
            state.elite(genes, state.sort_by_start(genes), "entry_order")
        self._order, self._best_order, self._record = order.tolist(), best.tolist(), record
        state.charge(spent := (tries + 2) * each + 3000)
        state.moves += tries
        return spent

    def _temperature(self) -> float:
        summary, weights = self.state.problem.summary[0], self.state.problem.jobs["weight"].sum()
        sums = (
            summary["flow_time"]
            + summary["tardiness"] / 2
            + summary["late_jobs"] / summary["mean_duration"] / 4
        )
        price = summary["makespan"] + sums * weights / 8
        tries = self.length / _work_a_try(self.state.problem) / len(self._shop.jobs) ** 2
        heat = _HOT * min(1.0, tries / _MELTING_TRIES) ** 0.5 * _COOLING**self.progress
        return float(price * summary["mean_duration"] * heat)


def _work_a_try(problem: Problem) -> int:
    return int((problem.operations["options"] + 2).sum()) // _OPTIONS_A_UNIT + 1


def new_stages(problem: Problem) -> Stages:
    operations, stages = problem.operations, flow_stages(problem)
    firsts = operations["step"] == 0
    visits, own = np.zeros((stages.max() + 1, np.count_nonzero(firsts)), VISIT), np.zeros(len(stages), VISIT)
    own["operation"], own["family"] = np.arange(len(own)), operations["family"]
    own["first_option"], own["end_option"] = (
        operations["first_option"],
        operations["first_option"] + operations["options"],
    )
    own["wait"] = problem.terms["min_wait"][operations["terms"]]
    visits["operation"] = -1
    visits[stages, firsts.cumsum() - 1] = own
    idle = np.zeros(len(problem.machines), STATION)
    idle["free"] = problem.windows["opens"][problem.machines["first_window"]]
    idle["family"], idle["setup_row"] = problem.machines["family"], problem.machines["setup_row"]
    return Stages(
        visits=visits,
        jobs=operations["job"][firsts],
        idle=idle,
        machines=idle.copy(),
        passers=np.zeros(visits.shape[1], PASSER),
        completions=np.zeros(len(problem.jobs), np.int64),
        genes=plain_chromosome(problem),
    )
