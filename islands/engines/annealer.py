"""Annealing: the temperature, and what lateness and overrun cost, over the course of an improvement."""

import json
import os
from functools import cached_property

import numpy as np

from decode.chromosome import Chromosome, Score
from decode.plan import Plan, new_plan
from decode.problem import FLOW_TIME, MAKESPAN, TARDINESS
from islands.engines.local_search import LocalSearch
from islands.engines.workshop import Workshop
from operators.annealing import Walk, anneal, new_tallies
from operators.moves import MOVES

K = dict(nat=4000, quench=0.02, tflow=0.05, mflow=0.02, mrate=1.0, mgap=0.02) | json.loads(
    os.environ.get("K", "{}")
)


class Annealer(LocalSearch):
    def __init__(self, workshop: Workshop) -> None:
        super().__init__(workshop)
        self.positions = (0, workshop.size)
        self._objective, self._duration, self._weight = workshop.problem.summary[0].tolist()

    @cached_property
    def _plan(self) -> Plan:
        return new_plan(self.workshop.problem)

    def natural_length(self) -> int:
        return K["nat"] * self.workshop.size**2

    def focus(self, genes: Chromosome, first: int, last: int) -> None:
        """Go on from another chromosome, changing only those positions of its order."""
        self.positions, self.current = (first, last), genes.copy()
        self.result = self.workshop.elite(self.current, self.workshop.score(self.current), "splice")

    def _search(self, work: int) -> int:
        shop, tallies = self.workshop, new_tallies()
        self._set_rates()
        walk = Walk(self.current, self.current.copy(), np.array(self.result.score, np.int64))
        wheel = MOVES.wheel(shop.recipe.moves)
        reached = anneal(
            shop.problem, self._plan, walk, wheel, self._temperature(), work, tallies, shop.stream
        )
        self.found(walk.best, Score(*walk.best_score.tolist()), MOVES.names[tallies["records"].argmax()])
        self._adapt_penalties(Score(*reached))
        shop.moves += int(tallies["tried"].sum())
        self.tallies = tallies
        self.reached = reached
        return int(self._plan.ledger["work"][0]) + 2 * shop.size

    def _temperature(self) -> float:
        recipe, progress = self.workshop.recipe, self.course.progress
        hot = recipe.hot if self.course.fresh else recipe.reheat
        cooled = hot * (min(hot, recipe.cold) / hot) ** progress
        quench = min(1.0, (1 - progress) / K["quench"] + 0.01)
        return cooled * quench * self._duration * self._weight

    def _set_rates(self) -> None:
        ledger, course = self._plan.ledger[0], self.course
        ledger["first"], ledger["last"] = self.positions
        ledger["flow_rate"] = {FLOW_TIME: 1.0, MAKESPAN: K["mflow"], TARDINESS: K["tflow"]}[self._objective]
        ledger["late_rate"] = 1.0 if self._objective == TARDINESS else course.late_rate
        ledger["overrun_rate"] = (course.overrun_rate + ledger["late_rate"]) * self._weight
        if self._objective == MAKESPAN:
            ledger["excess_rate"] = K["mrate"] * self._weight
            ledger["target"] = self.result.score.value - 1 - int(K["mgap"] * self.result.score.value)

    def _adapt_penalties(self, reached: Score) -> None:
        """Raise a penalty while its rule is broken. The ceiling keeps a hopeless case from freezing early."""
        course = self.course
        ceiling = 4 * 100**course.progress
        course.late_rate = _adapted(course.late_rate, reached.lateness > 0, ceiling)
        course.overrun_rate = _adapted(course.overrun_rate, reached.overrun > 0, 10 * ceiling)


def _adapted(rate: float, broken: bool, ceiling: float) -> float:
    return min(ceiling, rate * 1.4) if broken else max(1.0, rate * 0.9)
