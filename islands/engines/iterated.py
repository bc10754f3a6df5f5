"""Iterated local search: perturb, improve, accept or not. The paper's Algorithm 3 is one setting of it."""

import math

from decode.chromosome import Score
from islands.engines.elite import Elite
from islands.engines.engine import Engine, Replacement

# Of the local search's natural length.
_START_SHARE, _ROUND_SHARE = 0.4, 0.01


class IteratedLocalSearch(Engine):
    _current: Elite | None = None
    _descending: Elite | None = None
    _record: Score | None = None  # since the last restart
    _failures: int = 0

    def step(self, work: int, remaining: int) -> None:
        if self.search and not self.search.done:
            self.search.step(work, remaining)
            if self.search.done:
                self._judge(self.search.result)
            return
        fresh = self._current is None
        start = self._descending or (self._perturbed(self._current) if self._current else self._new_start())
        candidate = self._descend(start)
        self._descending = candidate if candidate.score < start.score else None
        if self._descending:
            return
        if self.search:
            share = _START_SHARE if fresh else _ROUND_SHARE
            self._improve(candidate.chromosome, candidate.operator, fresh, share, remaining)
        else:
            self._judge(candidate)

    def members(self) -> list[Elite]:
        return [self._current] if self._current else []

    def admit(self, migrant: Elite, policy: Replacement) -> None:
        """With one member, every policy replaces it: when the migrant beats all since the last restart."""
        if self._record is not None and migrant.score < self._record:
            self._current, self._record, self._failures = migrant, migrant.score, 0

    def _perturbed(self, current: Elite) -> Elite:
        genes = current.chromosome.copy()
        operator = self.state.perturb(genes)
        return self.state.elite(genes, self.state.score(genes), operator)

    def _descend(self, candidate: Elite) -> Elite:
        """The paper's SO, then its AO. `step` repeats them for as long as either improves."""
        recipe, state = self.recipe, self.state
        stages = [
            (recipe.sequence_operators, recipe.sequence_iterations),
            (recipe.assignment_operators, recipe.assignment_iterations),
        ]
        for operators, iterations in stages:
            if iterations:
                genes = candidate.chromosome.copy()
                candidate = state.elite(
                    genes, state.descend(genes, operators, iterations), "+".join(operators)
                )
        return candidate

    def _judge(self, candidate: Elite) -> None:
        if self._current is None or self._accepts(candidate.score, self._current.score):
            self._current = candidate
        if self._record is None or candidate.score < self._record:
            self._record, self._failures = candidate.score, 0
        else:
            self._failures += 1
        if 0 < self.recipe.perturbations <= self._failures:
            self._current, self._record, self._failures = None, None, 0
            self._end_or_restart()

    def _accepts(self, candidate: Score, current: Score) -> bool:
        """The annealing criterion, at a temperature of `acceptance` x the current value."""
        if candidate <= current or candidate[:2] != current[:2] or not self.recipe.acceptance:
            return candidate <= current
        temperature = self.recipe.acceptance * current.value
        return candidate.value - current.value < -temperature * math.log(1 - self.state.random().random())
