"""Annealing: the temperature, and what each measure costs, over an improvement."""

from functools import cached_property
from typing import Any

import numpy as np

from decode.chromosome import Score
from decode.plan import Plan, new_plan
from decode.problem import FLOW_TIME, MAKESPAN, TARDINESS, Problem
from islands.engines.elite import IslandSnapshot
from islands.engines.local_search import KNEE, LocalSearch
from islands.engines.move_weights import MoveWeights
from islands.engines.search_state import SearchState
from islands.engines.skew import skewed
from operators.annealing import Walk, anneal, new_tallies, new_walk
from operators.moves import MOVES

_WORK_A_PAIR = 12_000  # of operations, in an annealing of natural length
_KNEE_HEAT = 2.3  # x cold
_QUENCH = 0.25  # the last part of the cooling, in which the temperature also falls linearly to zero
_SLACK_RATE = 0.7  # x the mean weight
_HEAT = {FLOW_TIME: 1.0, TARDINESS: 0.7, MAKESPAN: 0.35}
# Most moves change neither tardiness nor makespan, so a little flow time steers across those plateaus.
_FLOW_RATE = {FLOW_TIME: 1.0, TARDINESS: 0.01, MAKESPAN: 0.02}
# For the makespan, every job that ends within this share of the best so far is pushed back.
_TARGET_GAP = 0.015
_BUSY_RATE = 0.4  # x the mean weight, at the start
_SKEWED_PART = 0.4  # of a cooling that begins under other job weights
_SKEWED_HEAT = 0.4  # the weights do most of the stirring


class Annealer(LocalSearch):
    def __init__(self, state: SearchState) -> None:
        super().__init__(state)
        self.positions = (0, state.size)
        self._objective, duration, self._weight = state.problem.summary[0].tolist()
        self._spread, rigidity = _roughness(state.problem)
        self._degree = duration * self._weight * rigidity * _HEAT[self._objective]
        self._move_weights = MoveWeights()

    @cached_property
    def _plan(self) -> Plan:
        return new_plan(self.state.problem)

    def natural_length(self) -> int:
        return natural_work(self.state.size)

    def skew(self, seed: int) -> None:
        """Have the improvement that has just begun start under other job weights."""
        if self._objective != MAKESPAN:
            self.cooling.skew, self.cooling.heat = seed, self.cooling.heat * _SKEWED_HEAT

    def save(self, snapshot: IslandSnapshot) -> dict[str, Any]:
        return super().save(snapshot) | {"move_weights": self._move_weights.save()}

    def restore(self, saved: dict[str, Any], snapshot: IslandSnapshot) -> None:
        super().restore(saved, snapshot)
        self._move_weights.restore(saved.get("move_weights", {}))

    def _search(self, work: int) -> int:
        state, ledger = self.state, self._plan.ledger[0]
        self._set_rates()
        walk = new_walk(self.current, self.result.score)
        if self.cooling.skew and self.cooling.progress < _SKEWED_PART:
            problem, unit = skewed(state.problem, self.cooling.skew)
            ledger["flow_rate"] *= unit
            ledger["late_rate"] *= unit
            walk.best_score[:] = -1  # values under other weights are no records
            self._anneal(problem, walk, work)
        else:
            finder = self._anneal(state.problem, walk, work)
            self.found(walk.best, Score(*walk.best_score.tolist()), finder)
        return int(ledger["work"]) + 3 * state.size

    def _anneal(self, problem: Problem, walk: Walk, work: int) -> str:
        """Returns the move that set the most records."""
        state, tallies = self.state, new_tallies()
        wheel = self._move_weights.wheel(state.recipe.moves, state.recipe.adaptation)
        reached = anneal(problem, self._plan, walk, wheel, self._temperature(), work, tallies, state.stream)
        self._adapt_penalties(Score(*reached))
        self._move_weights.learn(tallies)
        state.moves += int(tallies["tried"].sum())
        return MOVES.names[tallies["records"].argmax()]

    def _temperature(self) -> float:
        """However hot islands start, they meet at the knee, from where their values can be compared."""
        progress, hot, cold = self.cooling.progress, self.cooling.heat * self._spread, self.state.recipe.cold
        knee = min(_KNEE_HEAT * cold, hot / 2)
        cooled = np.exp(np.interp(progress, [0, KNEE, 1], np.log([hot, knee, knee / _KNEE_HEAT])))
        return float(cooled) * min(1.0, (1 - progress) / _QUENCH + 0.01) * self._degree

    def _set_rates(self) -> None:
        ledger, cooling, weight = self._plan.ledger[0], self.cooling, self._weight
        ledger["first"], ledger["last"] = self.positions
        ledger["flow_rate"] = _FLOW_RATE[self._objective]
        ledger["late_rate"] = 1.0 if self._objective == TARDINESS else cooling.late_rate
        # A product, so that closing times outweigh due times however dear those have become.
        ledger["overrun_rate"] = (cooling.overrun_rate + 1) * ledger["late_rate"] * weight
        ledger["slack_rate"] = _SLACK_RATE * weight
        if self._objective == TARDINESS:  # in the end, flow time must not outbid a unit of tardiness
            ledger["flow_rate"] *= min(1.0, (1 - cooling.progress) / _QUENCH + 0.1)
        if self._objective == MAKESPAN:
            ledger["excess_rate"] = weight
            ledger["busy_rate"] = _BUSY_RATE * weight * (1 - cooling.progress)
            ledger["target"] = self.result.score.value - 1 - int(_TARGET_GAP * self.result.score.value)

    def _adapt_penalties(self, reached: Score) -> None:
        """Raise a penalty while its rule is broken. The ceiling keeps a hopeless case from freezing early."""
        cooling = self.cooling
        ceiling = 4 * 100**cooling.progress
        cooling.late_rate = _adapted(cooling.late_rate, reached.lateness > 0, ceiling)
        cooling.overrun_rate = _adapted(cooling.overrun_rate, reached.overrun > 0, 10 * ceiling)


def natural_work(operations: int) -> int:
    """The length beyond which a second annealing pays more than a longer one."""
    return _WORK_A_PAIR * operations**2


def _roughness(problem: Problem) -> tuple[float, float]:
    """Two factors of the temperature, each at least 1.

    Where durations differ widely, the long operations decide how hot a start must be. Where
    operations have few machines, every change is a large one, at all temperatures.
    """
    fastest = problem.options["duration"][problem.operations["first_option"]]
    spread = np.mean((fastest / problem.summary["mean_duration"][0]) ** 2)
    return max(1.0, float(spread)), 1 + 1.5 / float(problem.operations["options"].mean()) ** 2


def _adapted(rate: float, broken: bool, ceiling: float) -> float:
    return min(ceiling, rate * 1.4) if broken else max(1.0, rate * 0.9)
