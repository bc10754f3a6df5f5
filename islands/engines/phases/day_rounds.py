"""Annealing each day apart, where the first schedule breaks a rule.

In the whole problem, work that misses a closing time slips to the next morning and crowds that day, and no
small move brings it back. In a day of its own it merely overruns, by an amount that a search can reduce.
"""

from typing import Any

import numpy as np

from decode.chromosome import Chromosome, Score
from decode.decoder import score
from decode.problem import has_more_rules
from islands.engines.annealing.annealer import Annealer, natural_work
from islands.engines.elite import GIVEN, Elite, IslandSnapshot
from islands.engines.phases.days import days_of, joined
from islands.engines.phases.rounds import Rounds
from islands.engines.search_state import SearchState
from islands.engines.starts.first import first_elite

_OPERATOR = "days"
_FIRST_LENGTH = 2000  # work an operation
_GROWTH = 8
_LONGEST = 0.4  # of the work that a day would get if all had the same
_MOST_TRIES = 12  # annealings of one day


class DayRounds(Rounds):
    name = "days"
    suits_earliness = True
    heat = 0.3
    starts_afresh = True
    share = 0.9

    _tries: list[int]
    _day: int
    _given: bool

    def __init__(self, state: SearchState, index: int) -> None:
        super().__init__(state, index)
        self._days = days_of(state.problem)
        self._parts: list[Elite] = []
        self._tries = [0] * len(self._days)
        self._day = 0
        self._given = self.best.recipe == GIVEN  # then the days are mended, not made anew
        self._annealer: Annealer | None = None

    @staticmethod
    def suits(state: SearchState, remaining: int) -> bool:
        breaks_rule = state.best and not state.best.score.feasible
        return bool(has_more_rules(state.problem) and breaks_rule and days_of(state.problem))

    def step(self, work: int, remaining: int) -> None:
        affordable = self.allowance(remaining)
        if len(self._parts) < len(self._days):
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
        return super().save(snapshot) | {"parts": parts, "annealer": annealer, "walks": walks}

    def restore(self, saved: dict[str, Any], snapshot: IslandSnapshot) -> None:
        super().restore(saved, snapshot)
        self._parts = [self._unpacked(day, part) for day, part in enumerate(saved["parts"])]
        if saved["annealer"]:
            self._annealer = self._new_annealer()
            walks = [self._unpacked(self._day, walk) for walk in saved["walks"]]
            self._annealer.restore(saved["annealer"], IslandSnapshot({}, walks))

    def _add_first(self) -> None:
        day = len(self._parts)
        self._parts.append(self._part_of_best(day) if self._given else first_elite(self._days[day].problem))
        self.state.charge(len(self._days[day].operations) * _FIRST_LENGTH)

    def _begin_round(self, affordable: int) -> None:
        tally, tries, count = self.tally, self._tries, len(self._days)
        # Islands take the days in different orders, and adopt each other's.
        days = np.roll(np.arange(count), -self.index * (count // 2 + 1)).tolist()
        waiting = [day for day in days if not (self._parts[day].score.feasible and tries[day])]
        self._day = day = min(waiting or days, key=tries.__getitem__)
        size, fair = len(self._days[day].operations), (tally.work + affordable) / count
        length = min(_FIRST_LENGTH * size * _GROWTH ** tries[day], _LONGEST * fair, natural_work(size))
        tally.done = affordable <= 0 or tries[day] >= _MOST_TRIES
        if not tally.done:
            part = self._parts[day]
            self._annealer = self._new_annealer()
            self._annealer.begin(part.chromosome, int(length) + 1, not self._given, part.operator)
            tries[day] += 1
            tally.rounds += 1

    def _part_of_best(self, day: int) -> Elite:
        genes = self._days[day].genes_of(self.best.chromosome)
        self.state.charge(2 * len(genes.order) + 2000)
        return Elite(genes, score(self._days[day].problem, genes), self.best.recipe, self.best.operator)

    def _join(self) -> None:
        if self.best.operator == _OPERATOR:
            theirs = map(self._part_of_best, range(len(self._days)))
            self._parts = [min(pair, key=_score) for pair in zip(self._parts, theirs, strict=True)]
        genes = joined(self._days, [part.chromosome for part in self._parts])
        self.state.elite(genes, self.state.score(genes), _OPERATOR)

    def _anneal(self, annealer: Annealer, work: int, affordable: int) -> None:
        inner = annealer.state
        before, inner.moves = inner.work, 0
        annealer.step(work, max(1, affordable))
        self.state.charge(inner.work - before)
        self.state.moves += inner.moves
        if annealer.done:
            self._annealer = None
            self._parts[self._day] = min(self._parts[self._day], annealer.result, key=_score)
            self._join()

    def _new_annealer(self) -> Annealer:
        return Annealer(self.state.within(self._days[self._day].problem))

    def _unpacked(self, day: int, packed: list[bytes]) -> Elite:
        genes = Chromosome(*(np.frombuffer(part, "<i4").astype(np.int32) for part in packed))
        return Elite(genes, score(self._days[day].problem, genes), self.state.recipe.name, _OPERATOR)


def _score(elite: Elite) -> Score:
    return elite.score


def _packed(elite: Elite) -> list[bytes]:
    return [part.astype("<i4").tobytes() for part in elite.chromosome]
