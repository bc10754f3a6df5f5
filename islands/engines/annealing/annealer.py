"""Annealing: the temperature over an improvement."""

import math
from functools import cached_property

import numpy as np

from decode.chromosome import Score
from decode.plan import Plan, new_plan
from decode.problem import FLOW_TIME, MAKESPAN, Problem, has_more_rules
from islands.engines.annealing.move_weights import MoveWeights, suited_moves
from islands.engines.annealing.rates import QUENCH, Rates
from islands.engines.annealing.surcharges import adapt_surcharges, set_surcharges
from islands.engines.local_search import KNEE, PAUSE, LocalSearch
from islands.engines.search_state import SearchState
from operators.annealing import Walk, anneal, new_tallies, new_walk
from operators.moves import MOVES

_WORK_A_PAIR = 12_000  # of operations, in an annealing of natural length
_MELTING_WORK = 300_000  # an operation: an annealing of that length regains whatever it melts
_MELTING_HEAT = 0.8
_FLOW_MELTING_HEAT = 2.4  # every job shows the way back, not only the late ones
_KNEE_HEAT = 2.3  # x cold
_OTHER_WEIGHTS = ("flow_time", "tardiness", "late_jobs", "setup_time", "earliness", "changes")
_STEP_AN_OPERATION, _LEAST_STEP = 700, 300_000  # work, with more rules: penalties adapt between steps
_TEAM_HEAT = 0.6  # teams spread every change, so a schedule melts sooner; only repairs want the full heat
LATEST_PAUSE = 0.85
_PATIENCE = 1.3  # x the mean work of a kept move


class Annealer(LocalSearch):
    _move_weights: MoveWeights

    def __init__(self, state: SearchState) -> None:
        super().__init__(state)
        self.positions = (0, state.size)
        self.rates = Rates(state.problem)
        self._move_weights = MoveWeights()

    @cached_property
    def _plan(self) -> Plan:
        return new_plan(self.state.problem)

    @property
    def has_kept_rules(self) -> bool:
        return self.result.score.feasible

    @property
    def is_repairing(self) -> bool:
        """Whether getting the rules kept comes before cooling."""
        breaks_rule = has_more_rules(self.state.problem) and not self.has_kept_rules
        return breaks_rule and self.cooling.progress < LATEST_PAUSE

    def natural_length(self) -> int:
        return natural_work(self.state.size)

    def _search(self, work: int) -> int:
        state, ledger = self.state, self._plan.ledger[0]
        if has_more_rules(state.problem):
            work = min(work, max(_LEAST_STEP, _STEP_AN_OPERATION * (self.positions[1] - self.positions[0])))
            if self.is_repairing and self.cooling.progress > PAUSE:
                self.cooling.paused_until = self.cooling.progress
        self._set_rates()
        walk = new_walk(self.current, self.result.score)
        finder = self._anneal(walk, work)
        self.found(walk.best, Score(*walk.best_score.tolist()), finder)
        return int(ledger["work"]) + 3 * state.size

    def _anneal(self, walk: Walk, work: int) -> str:
        """Returns the move that set the most records."""
        state, problem, tallies = self.state, self.state.problem, new_tallies()
        wheel = self._move_weights.wheel(suited_moves(problem, state.recipe.moves), state.recipe.adaptation)
        anneal(problem, self._plan, walk, wheel, self._temperature(), work, tallies, state.stream)
        self.rates.adapt(self._plan.ledger[0], self.cooling)
        if has_more_rules(problem):
            adapt_surcharges(problem, self._plan, self.cooling)
        if kept_work := int(tallies["kept_work"].sum()):
            self.cooling.patience = _PATIENCE * kept_work / float(walk.sums["samples"][0])
        self._move_weights.learn(tallies)
        state.moves += int(tallies["tried"].sum())
        return MOVES.names[tallies["records"].argmax()]

    def _temperature(self) -> float:
        """However hot islands start, they meet at the knee, from where their values can be compared."""
        progress, hot, cold = (
            self.cooling.cooled,
            self.cooling.heat * self.rates.spread,
            self.state.recipe.cold,
        )
        knee = min(_KNEE_HEAT * cold, hot / 2)
        cooled = np.exp(np.interp(progress, [0, KNEE, 1], np.log([hot, knee, knee / _KNEE_HEAT])))
        if self.state.problem.summary["has_people"][0] and self.has_kept_rules:
            cooled *= _TEAM_HEAT
        return float(cooled) * min(1.0, (1 - progress) / QUENCH + 0.01) * self.rates.degree

    def _set_rates(self) -> None:
        ledger, problem = self._plan.ledger[0], self.state.problem
        ledger["first"], ledger["last"] = self.positions
        self.rates.set(ledger, self.cooling)
        if has_more_rules(problem):
            set_surcharges(problem, self._plan, self.cooling)
        if not problem.summary["makespan"][0]:
            return
        if value_is_makespan(problem):
            self.rates.aim_below(ledger, self.result.score.value // int(problem.summary["makespan"][0]), None)
            return
        self.state.score(self.current)
        completions = np.maximum.reduceat(
            self.state.scratch.nodes["end"][: self.state.size], problem.jobs["first_operation"]
        )
        self.rates.aim_below(
            ledger, int(completions.max()), None if self.rates.objective == MAKESPAN else completions
        )


def natural_work(operations: int) -> int:
    """The length beyond which a second annealing pays more than a longer one."""
    return _WORK_A_PAIR * operations**2


def affordable_heat(problem: Problem, work: float) -> float:
    """The shorter an annealing is for its size, the less it may melt."""
    heat = _FLOW_MELTING_HEAT if problem.summary["objective"][0] == FLOW_TIME else _MELTING_HEAT
    return heat * math.sqrt(work / len(problem.operations) / _MELTING_WORK)


def value_is_makespan(problem: Problem) -> bool:
    """Or a multiple of it."""
    summary = problem.summary[0]
    return summary["makespan"] > 0 and not any(summary[name] for name in _OTHER_WEIGHTS)
