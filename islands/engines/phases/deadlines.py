"""Choosing which jobs are late. A round shares the present tardiness out anew, as deadlines to be kept.

Where few jobs are late, annealing keeps returning to one choice of them. Tabu search can keep a set of
deadlines that leaves almost no room, and so finds the narrow valleys of the other choices.
"""

import numpy as np

from decode.chromosome import Chromosome
from decode.problem import TARDINESS, Array
from islands.engines.annealing.annealer import Annealer
from islands.engines.elite import Elite
from islands.engines.local_search import Cooling
from islands.engines.phases.rounds import Rounds
from islands.engines.relaxation import LIGHT
from islands.engines.search_state import SearchState
from islands.engines.tabu import CHEAPER
from operators.tabu.graph import new_graph
from operators.tabu.search import SEARCH, tabu_search

_FEWEST_OPERATIONS, _MOST_OPERATIONS = 100, 600
_MOST_LATENESS = 0.08  # of the flow time
_MOST_TRANSFERS, _WHOLE_CHANCE = 4, 0.6
_FIRST_LENGTH, _POLISH_LENGTH = 650, 450  # work an operation
_MARGINS = 0.55, 0.35, 0.2, 0.0  # mean durations: a search that is this near goes on for three times as long
_POLISH_HEAT = 0.1
_TOLERANCE = 0.15  # the mean share by which a worse schedule is still the next round's start
_FARTHEST = 1.5  # x the best value
_PATIENCE = 5  # rounds x the jobs squared


class DeadlineRounds(Rounds):
    name = "deadlines"
    share = 0.5
    settles_outline = False

    _current: Elite
    _annealer: Annealer

    def __init__(self, state: SearchState, index: int) -> None:
        super().__init__(state, index)
        self._jobs, self._graph = state.relaxation.problem.jobs, new_graph(state.relaxation.problem)
        self._current, self._annealer = self.best, Annealer(state)

    @staticmethod
    def suits(state: SearchState, remaining: int) -> bool:
        summary = state.problem.summary[0]
        sized = _FEWEST_OPERATIONS < state.size <= _MOST_OPERATIONS
        if not (summary["objective"] == TARDINESS and summary["tardiness"] and sized and state.best):
            return False
        jobs, completions = state.relaxation.problem.jobs, state.relaxation.completions(state.best.chromosome)
        late, flow = (jobs["weight"] @ (completions - jobs[name]).clip(0) for name in ("due", "ready"))
        return bool(late <= _MOST_LATENESS * flow and state.relaxed_loss() <= LIGHT)

    def step(self, work: int, remaining: int) -> None:
        state, tally, annealer, rng = self.state, self.tally, self._annealer, self.state.random()
        genes = self._keep(self._deadlines(rng))
        annealer.cooling = Cooling(_POLISH_LENGTH * state.size, _POLISH_HEAT)
        annealer.move_to(genes, "deadlines")
        while not annealer.done:
            annealer.step(work, annealer.cooling.length)
        tried, current = annealer.result.score, self._current.score
        allowed = min(current.value * (1 + _TOLERANCE * rng.exponential()), _FARTHEST * self.best.score.value)
        if tried[:2] <= current[:2] and tried.value < allowed:
            self._current = annealer.result
        tally.rounds += 1
        self._judge(tried)
        tally.done = self.allowance(remaining) <= 0 or tally.failures > _PATIENCE * len(self._jobs) ** 2

    def _deadlines(self, rng: np.random.Generator) -> Array:
        """Some jobs pass their lateness on, more often to light ones. In all, it costs what the best does."""
        dues, weights = self._jobs["due"], np.maximum(self._jobs["weight"], 0.1)
        late, least = (
            (self.state.relaxation.completions(elite.chromosome) - dues).clip(0).astype(float)
            for elite in (self._current, self.best)
        )
        for _ in range(rng.integers(1, _MOST_TRANSFERS + 1) if late.any() else 0):
            giver = rng.choice(np.flatnonzero(late))
            taker = rng.choice(len(late), p=weights**-0.5 / (weights**-0.5).sum())
            passed = late[giver] * (1 if rng.random() < _WHOLE_CHANCE else rng.random())
            late[giver] -= passed
            late[taker] += passed * weights[giver] / weights[taker]
        return dues + (late * (least @ weights) / max(late @ weights, 1)).astype(np.int64)

    def _keep(self, deadlines: Array) -> Chromosome:
        state, graph, search = self.state, self._graph, np.zeros(1, SEARCH)
        relaxation, horizon = (
            state.relaxation,
            2 * int(state.relaxation.completions(self.best.chromosome).max()),
        )
        graph.tasks["wait_after"][graph.lasts] = (horizon - deadlines).clip(0)[
            state.problem.operations["job"][graph.lasts]
        ]
        search["record"], search["tenure"] = 2**62, state.recipe.tenure
        genes = relaxation.relaxed(self._current.chromosome)
        best, length = genes.copy(), _FIRST_LENGTH * state.size
        for margin in _MARGINS:
            tabu_search(relaxation.problem, graph, genes, best, search, CHEAPER * length, state.stream)
            state.charge(length + 4000)
            state.moves, length = state.moves + int(search["iterations"][0]), 3 * length
            if search["record"][0] - horizon > margin * state.problem.summary["mean_duration"][0]:
                break
        return relaxation.real(best, self._current.chromosome)
