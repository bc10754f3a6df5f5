"""Basin hopping: melt a span of time for a moment, freeze it, and judge only what has frozen.

Annealing prefers a wide valley of good schedules to a narrow one with the best. Hops compare their floors.
"""

import math

from decode.chromosome import Chromosome, Score
from decode.problem import MAKESPAN, Array
from islands.engines.annealing.annealer import Annealer
from islands.engines.annealing.move_weights import suited_moves
from operators.annealing import anneal, new_tallies, new_walk
from operators.moves import MOVES

_SPAN = 100  # positions of the order
_MELT_WORK, _FREEZE_WORK = 14, 400  # a position
_MELT_HEAT, _FREEZE_HEAT, _ACCEPTANCE_HEAT = 3.0, 0.01, 0.12
_RATES = {
    "flow_time": "flow_rate",
    "lateness": "late_rate",
    "overrun": "overrun_rate",
    "overwait": "overwait_rate",
    "makespan": "excess_rate",
    "late_jobs": "late_job_rate",
    "setup_time": "setup_rate",
    "changes": "change_rate",
}


class HoppingAnnealer(Annealer):
    """An annealer that can also spend its work on hops."""

    def begin_hopping(self, genes: Chromosome, hops: int) -> None:
        if hops and self.rates.objective != MAKESPAN:
            self.begin(genes, hops * _FREEZE_WORK * min(_SPAN, self.state.size), False, "hop")
            self.cooling.hopping = True

    def _search(self, work: int) -> int:
        if not self.cooling.hopping:
            return super()._search(work)
        state = self.state
        rng, tallies = state.random(), new_tallies()
        wheel = MOVES.wheel(suited_moves(state.problem, state.recipe.moves))
        self._set_rates()
        span, spent = min(_SPAN, state.size), 0
        cost, _ = self._walk(self.current, wheel, 0.0, 0, tallies)
        while spent < work:
            # Clipping gives the two ends of the horizon their share of the spans.
            first = min(max(0, int(rng.integers(-span // 2, state.size - span // 2))), state.size - span)
            self._plan.ledger["first"], self._plan.ledger["last"] = first, first + span
            trial = self.current.copy()
            for heat, length in ((_MELT_HEAT, _MELT_WORK), (_FREEZE_HEAT, _FREEZE_WORK)):
                trial_cost, used = self._walk(trial, wheel, heat, length * span, tallies)
                spent += used
            if trial_cost - cost < -_ACCEPTANCE_HEAT * self.rates.degree * math.log(1 - rng.random()):
                self.current, cost = trial, trial_cost
        state.sort_by_start(self.current)
        self._walk(self.current, wheel, 0.0, 0, tallies)
        self._adapt()
        state.moves += int(tallies["tried"].sum())
        return spent

    def _walk(
        self, genes: Chromosome, wheel: Array, heat: float, work: int, tallies: Array
    ) -> tuple[float, int]:
        """Anneal at one temperature; the penalised cost reached, and the work done."""
        state, ledger = self.state, self._plan.ledger[0]
        walk = new_walk(genes, self.result.score)
        anneal(state.problem, self._plan, walk, wheel, heat * self.rates.degree, work, tallies, state.stream)
        self.found(walk.best, Score(*walk.best_score.tolist()), "hop")
        cost = sum(float(ledger[measure] * ledger[rate]) for measure, rate in _RATES.items())
        return cost, int(ledger["work"]) + 3 * state.size + 1000
