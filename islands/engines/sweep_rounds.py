"""Ever longer annealings in sweeps, each from the best so far and polished by tabu search."""

from typing import Any

import numpy as np

from islands.engines.elite import IslandSnapshot
from islands.engines.local_search import Cooling
from islands.engines.rounds import Rounds
from islands.engines.search_state import SearchState
from islands.engines.sweeper import SWEEP_SETTINGS, Sweeper
from islands.engines.tabu import TabuSearch

_FIRST_LENGTH = 200  # work an operation
_GROWTH = 4
_PATIENCE = 3
_POLISH_SHARE = 0.15  # of a round
_LONGEST_LINE = 500  # operations a machine: a tabu step may cost the square of it


class SweepRounds(Rounds):
    """For problems where `operators.tabu.graph.estimates_hold`."""

    heat = 0.3

    def __init__(self, state: SearchState, index: int) -> None:
        super().__init__(state, index)
        self._sweeper, self._tabu = Sweeper(state), TabuSearch(state)
        self._polish = 0  # the work set aside for this round's tabu search

    def step(self, work: int, remaining: int) -> None:
        sweeper, tabu = self._sweeper, self._tabu
        if not sweeper.done:
            sweeper.settings = SWEEP_SETTINGS[self.index % len(SWEEP_SETTINGS)]
            sweeper.step(work, remaining - self._polish)
            if sweeper.done and self._polish:
                tabu.begin(sweeper.result.chromosome, self._polish, False, sweeper.result.operator)
        elif not tabu.done:
            tabu.step(work, remaining)
        else:
            self._begin_round(remaining)

    def save(self, snapshot: IslandSnapshot) -> dict[str, Any]:
        searches = {"sweeper": self._sweeper.save(snapshot), "tabu": self._tabu.save(snapshot)}
        return super().save(snapshot) | searches | {"polish": self._polish}

    def restore(self, saved: dict[str, Any], snapshot: IslandSnapshot) -> None:
        super().restore(saved, snapshot)
        self._sweeper.restore(saved["sweeper"], snapshot)
        self._tabu.restore(saved["tabu"], snapshot)
        self._polish = saved["polish"]

    def _begin_round(self, remaining: int) -> None:
        tally, sweeper = self.tally, self._sweeper
        if tally.rounds:
            self._judge((self._tabu if self._polish else sweeper).result.score)
        length = _FIRST_LENGTH * self.state.size * _GROWTH**tally.rounds
        tally.done = tally.failures >= _PATIENCE or length > sweeper.natural_length()
        if tally.done:
            return
        tally.rounds += 1
        if remaining < _GROWTH * length:  # no longer round would fit after it, so it fills the run
            length = 2 * remaining
        self._polish = int(_POLISH_SHARE * min(length, remaining)) if self._lines_are_short() else 0
        sweeper.cooling = Cooling(length, heat=1.0)
        sweeper.move_to(self.best.chromosome, self.best.operator)

    def _lines_are_short(self) -> bool:
        problem = self.state.problem
        machines = problem.options["machine"][
            problem.operations["first_option"] + self.best.chromosome.choice
        ]
        return bool(np.bincount(machines).max() <= _LONGEST_LINE)
