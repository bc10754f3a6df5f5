"""Annealing: the temperature, and what each measure costs, over the course of an improvement."""

from functools import cached_property
from typing import Any

import numpy as np

from decode.chromosome import Chromosome, Score
from decode.plan import Plan, new_plan
from decode.problem import FLOW_TIME, MAKESPAN, TARDINESS, Problem
from islands.engines.elite import IslandState
from islands.engines.local_search import KNEE, LocalSearch
from islands.engines.move_weights import MoveWeights
from islands.engines.skew import skewed
from islands.engines.workshop import Workshop
from operators.annealing import Walk, anneal, new_tallies
from operators.moves import MOVES

_WORK_A_PAIR = 12_000  # of operations, in an annealing of natural length
_KNEE_HEAT = 2.3  # x cold
_QUENCH = 0.25  # the last part of the course, in which the temperature also falls linearly to zero
_SLACK_RATE = 0.7  # x the mean weight
_HEAT = {FLOW_TIME: 1.0, TARDINESS: 0.7, MAKESPAN: 0.35}
# Most moves change neither tardiness nor makespan, so a little flow time steers across those plateaus.
_FLOW_RATE = {FLOW_TIME: 1.0, TARDINESS: 0.01, MAKESPAN: 0.02}
# For the makespan, every job that ends within this share of the best so far is pushed back.
_TARGET_GAP = 0.015
_BUSY_RATE = 0.4  # x the mean weight, at the start
_SKEWED_PART = 0.4  # of a course that begins under other job weights
_SKEWED_HEAT = 0.4  # the weights do most of the stirring


class Annealer(LocalSearch):
    def __init__(self, workshop: Workshop) -> None:
        super().__init__(workshop)
        self.positions = (0, workshop.size)
        self._objective, duration, self._weight = workshop.problem.summary[0].tolist()
        self._spread, rigidity = _roughness(workshop.problem)
        self._degree = duration * self._weight * rigidity * _HEAT[self._objective]
        self._move_weights = MoveWeights()

    @cached_property
    def _plan(self) -> Plan:
        return new_plan(self.workshop.problem)

    def natural_length(self) -> int:
        return _WORK_A_PAIR * self.workshop.size**2

    def focus(self, genes: Chromosome, first: int, last: int) -> None:
        """Go on from another chromosome, changing only those positions of its order."""
        self.positions, self.current = (first, last), genes.copy()
        self.result = self.workshop.elite(self.current, self.workshop.score(self.current), "splice")

    def skew(self, seed: int) -> None:
        """Have the improvement that has just begun start under other job weights."""
        if self._objective != MAKESPAN:
            self.course.skew, self.course.heat = seed, self.course.heat * _SKEWED_HEAT

    def save(self, state: IslandState) -> dict[str, Any]:
        return super().save(state) | {"move_weights": self._move_weights.save()}

    def restore(self, saved: dict[str, Any], state: IslandState) -> None:
        super().restore(saved, state)
        self._move_weights.restore(saved.get("move_weights", {}))

    def _search(self, work: int) -> int:
        shop, ledger = self.workshop, self._plan.ledger[0]
        self._set_rates()
        walk = Walk(self.current, self.current.copy(), np.array(self.result.score, np.int64))
        if self.course.skew and self.course.progress < _SKEWED_PART:
            problem, unit = skewed(shop.problem, self.course.skew)
            ledger["flow_rate"] *= unit
            ledger["late_rate"] *= unit
            walk.best_score[:] = -1  # values under other weights are no records
            self._anneal(problem, walk, work)
        else:
            finder = self._anneal(shop.problem, walk, work)
            self.found(walk.best, Score(*walk.best_score.tolist()), finder)
        return int(ledger["work"]) + 3 * shop.size

    def _anneal(self, problem: Problem, walk: Walk, work: int) -> str:
        """Returns the move that set the most records."""
        shop, tallies = self.workshop, new_tallies()
        wheel = self._move_weights.wheel(shop.recipe.moves, shop.recipe.adaptation)
        reached = anneal(problem, self._plan, walk, wheel, self._temperature(), work, tallies, shop.stream)
        self._adapt_penalties(Score(*reached))
        self._move_weights.learn(tallies)
        shop.moves += int(tallies["tried"].sum())
        return MOVES.names[tallies["records"].argmax()]

    def _temperature(self) -> float:
        """However hot islands start, they meet at the knee, from where their values can be compared."""
        progress, hot, cold = self.course.progress, self.course.heat * self._spread, self.workshop.recipe.cold
        knee = min(_KNEE_HEAT * cold, hot / 2)
        cooled = np.exp(
            np.interp(progress, [self.course.origin, KNEE, 1], np.log([hot, knee, knee / _KNEE_HEAT]))
        )
        return float(cooled) * min(1.0, (1 - progress) / _QUENCH + 0.01) * self._degree

    def _set_rates(self) -> None:
        ledger, course, weight = self._plan.ledger[0], self.course, self._weight
        ledger["first"], ledger["last"] = self.positions
        ledger["flow_rate"] = _FLOW_RATE[self._objective]
        ledger["late_rate"] = 1.0 if self._objective == TARDINESS else course.late_rate
        # A product, so that closing times outweigh due times however dear those have become.
        ledger["overrun_rate"] = (course.overrun_rate + 1) * ledger["late_rate"] * weight
        ledger["slack_rate"] = _SLACK_RATE * weight
        if self._objective == TARDINESS:  # in the end, flow time must not outbid a unit of tardiness
            ledger["flow_rate"] *= min(1.0, (1 - course.progress) / _QUENCH + 0.1)
        if self._objective == MAKESPAN:
            ledger["excess_rate"] = weight
            ledger["busy_rate"] = _BUSY_RATE * weight * (1 - course.progress)
            ledger["target"] = self.result.score.value - 1 - int(_TARGET_GAP * self.result.score.value)

    def _adapt_penalties(self, reached: Score) -> None:
        """Raise a penalty while its rule is broken. The ceiling keeps a hopeless case from freezing early."""
        course = self.course
        ceiling = 4 * 100**course.progress
        course.late_rate = _adapted(course.late_rate, reached.lateness > 0, ceiling)
        course.overrun_rate = _adapted(course.overrun_rate, reached.overrun > 0, 10 * ceiling)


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
