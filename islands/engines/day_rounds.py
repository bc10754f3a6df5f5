"""Annealing each day apart, until all of them keep the rules.

In the whole problem, work that misses a closing time slips to the next morning and crowds that day out, and no
small move brings it back. In a day of its own it merely overruns, by an amount that a search can reduce.
"""

from typing import Any

import numpy as np

from decode.chromosome import Chromosome
from decode.decoder import score
from islands.engines.annealer import Annealer, natural_work
from islands.engines.days import Day, joined
from islands.engines.elite import Elite, IslandSnapshot
from islands.engines.first import first_elite
from islands.engines.rounds import Rounds
from islands.engines.search_state import SearchState

_FIRST_LENGTH = 2000  # work an operation
_GROWTH = 5
_LONGEST = 0.5  # of the work that a day would get if all had the same
_SHARE = 0.9  # of the run, at most
_PATIENCE = 30  # annealings of one day that still breaks a rule


class DayRounds(Rounds):
    heat = 0.3

    def __init__(self, state: SearchState, index: int, days: list[Day]) -> None:
        super().__init__(state, index)
        self._days = days
        self._parts: list[Elite] = []
        self._tries = [0] * len(days)
        self._day = 0
        self._annealer: Annealer | None = None

    def step(self, work: int, remaining: int) -> None:
        affordable = int(_SHARE * (self.tally.work + remaining)) - self.tally.work
        if self.best.score.feasible:
            self.tally.done = True
        elif len(self._parts) < len(self._days):
            self._add_first()
        elif self._annealer is None:
            self._begin_round(affordable)
        else:
            self._anneal(self._annealer, work, affordable)

    def save(self, snapshot: IslandSnapshot) -> dict[str, Any]:
        """A day's chromosomes are shorter than a snapshot's, so they are kept as bytes."""
        own = IslandSnapshot()
        annealer = self._annealer and self._annealer.save(own)
        parts, walks = ([_packed(elite) for elite in elites] for elites in (self._parts, own.population))
        saved = {"parts": parts, "tries": list(self._tries), "day": self._day}
        return super().save(snapshot) | saved | {"annealer": annealer, "walks": walks}

    def restore(self, saved: dict[str, Any], snapshot: IslandSnapshot) -> None:
        super().restore(saved, snapshot)
        self._parts = [self._unpacked(day, part) for day, part in enumerate(saved["parts"])]
        self._tries, self._day = list(saved["tries"]), saved["day"]
        if saved["annealer"]:
            self._annealer = self._new_annealer()
            walks = [self._unpacked(self._day, walk) for walk in saved["walks"]]
            self._annealer.restore(saved["annealer"], IslandSnapshot({}, walks))

    def _add_first(self) -> None:
        day = self._days[len(self._parts)]
        given = day.genes_of(self.best.chromosome)
        kept = Elite(given, score(day.problem, given), self.best.recipe, self.best.operator)
        self._parts.append(kept if kept.score.feasible else first_elite(day.problem))
        self._charge(len(given.order) * _FIRST_LENGTH)

    def _begin_round(self, affordable: int) -> None:
        tally, tries = self.tally, self._tries
        waiting = [day for day, part in enumerate(self._parts) if not (part.score.feasible and tries[day])]
        self._day = min(waiting, key=tries.__getitem__, default=0)
        tally.done = not waiting or affordable <= 0 or tries[self._day] >= _PATIENCE
        if not tally.done:
            size, fair = len(self._days[self._day].operations), (tally.work + affordable) / len(self._days)
            length = min(_FIRST_LENGTH * size * _GROWTH ** tries[self._day], _LONGEST * fair, natural_work(size))
            part, self._annealer = self._parts[self._day], self._new_annealer()
            self._annealer.begin(part.chromosome, int(length) + 1, not part.score.feasible, part.operator)
            tries[self._day] += 1
            tally.rounds += 1

    def _anneal(self, annealer: Annealer, work: int, affordable: int) -> None:
        inner = annealer.state
        before, inner.moves = inner.work, 0
        annealer.step(work, max(1, affordable))
        self._charge(inner.work - before)
        self.state.moves += inner.moves
        if annealer.done:
            self._annealer = None
            self._parts[self._day] = min(self._parts[self._day], annealer.result, key=lambda part: part.score)
            if min(self._tries):
                genes = joined(self._days, [part.chromosome for part in self._parts])
                self.state.elite(genes, self.state.sort_by_start(genes), "days")

    def _new_annealer(self) -> Annealer:
        inner = SearchState(self._days[self._day].problem, self.state.recipe, 0, 0)
        inner.stream = self.state.stream
        return Annealer(inner)

    def _charge(self, work: int) -> None:
        self.state.charge(work)
        self.tally.work += work

    def _unpacked(self, day: int, packed: list[bytes]) -> Elite:
        genes = Chromosome(*(np.frombuffer(part, "<i4").astype(np.int32) for part in packed))
        return Elite(genes, score(self._days[day].problem, genes), self.state.recipe.name, "days")


def _packed(elite: Elite) -> list[bytes]:
    return [part.astype("<i4").tobytes() for part in elite.chromosome]
