"""People have read the old plan, so operations keep its order and its places where nothing is gained."""

import math
import time
from collections.abc import Iterator
from itertools import takewhile

import numpy as np

from decode.chromosome import Chromosome, Score
from decode.decoder import decode, sort_by_start
from decode.deferrals import fit_deferrals
from decode.nodes import new_nodes
from decode.problem import Array, Problem
from islands.engines.elite import Elite
from islands.engines.starts.warm_start import Draft, in_lot_order
from islands.model.instance import Instance
from islands.model.schedule import Schedule

_WORK = 2_000_000  # operations decoded
_WORK_A_TRY = 1000
_MOST_PASSES = 4


def restore_order(
    instance: Instance, problem: Problem, elite: Elite, previous: Schedule, seconds: float = math.inf
) -> Elite:
    """Take back, in ever smaller pieces, each difference from `previous` that the score does not need."""
    until, old = time.monotonic() + seconds, Draft(instance, problem, previous)
    restorer = _Restorer(problem, elite, old)
    for _ in range(_MOST_PASSES):
        if not sum(map(restorer.accepts, takewhile(lambda _: time.monotonic() < until, restorer.trials()))):
            break
    return Elite(restorer.genes, restorer.score, elite.recipe, elite.operator)


class _Restorer:
    def __init__(self, problem: Problem, elite: Elite, old: Draft) -> None:
        self._problem, self._old, self._nodes = problem, old, new_nodes(problem)
        self._size = len(elite.chromosome.order)
        self._tries = _WORK // (self._size + _WORK_A_TRY)
        self.genes = elite.chromosome.copy()
        self.score = Score(*decode(problem, self._nodes, self.genes))
        self._note()

    def trials(self) -> Iterator[Chromosome]:
        """Each is made from the genes as they are by then."""
        whole = self._sorted(0, self._size)
        whole.choice[: self._size] = np.where(
            self._old.given, self._old.choice[: self._size], whole.choice[: self._size]
        )
        yield whole
        width = self._size
        while width > self._size // 16 + 1:
            yield from (self._sorted(first, first + width) for first in range(0, self._size, width))
            width //= 2
        for operation in np.flatnonzero(self._old.given).tolist():
            if self._tries <= 0:
                return
            if self.genes.choice[operation] != self._old.choice[operation]:
                trial = self.genes.copy()
                trial.choice[operation] = self._old.choice[operation]
                yield trial
            if self._overtook(operation):
                yield from self._swapped(int(self._previous[operation]), operation)

    def accepts(self, trial: Chromosome) -> bool:
        """And goes on from it, if it scores no worse and is nearer to the old plan."""
        self._tries -= 1
        if self._tries < 0:
            return False
        fit_deferrals(self._problem, self._nodes, trial, False)
        score = Score(*decode(self._problem, self._nodes, trial))
        if (score, self._disorder(trial)) >= (self.score, self._distance):
            return False
        self.genes, self.score = trial, score
        self._note()
        return True

    def _note(self) -> None:
        """Of the genes, which the nodes hold."""
        self._previous, self._distance = (
            self._nodes["previous"][: self._size].copy(),
            self._disorder(self.genes),
        )
        sort_by_start(self._problem, self._nodes, self.genes)

    def _disorder(self, genes: Chromosome) -> tuple[int, int]:
        """The operations that changed their place, and how far the machines' orders are from the old."""
        given, nodes = self._old.given, self._nodes[: self._size]
        moved = np.count_nonzero(given & (genes.choice[: self._size] != self._old.choice[: self._size]))
        machines, starts, old_starts = nodes["machine"][given], nodes["start"][given], self._old.starts[given]
        now, then = np.lexsort((old_starts, starts, machines)), np.lexsort((starts, old_starts, machines))
        return int(moved), int(((np.argsort(now) - np.argsort(then)) ** 2).sum())

    def _overtook(self, operation: int) -> bool:
        """Whether the one ahead of it on its machine used to start later."""
        ahead, old = self._previous[operation], self._old
        return bool(ahead < self._size and old.given[ahead] and old.starts[ahead] > old.starts[operation])

    def _sorted(self, first: int, last: int) -> Chromosome:
        """With the old plan's operations at those positions in their old order."""
        order = self.genes.order.copy()
        positions = first + np.flatnonzero(self._old.given[order[first:last]])
        order[positions] = order[positions][np.argsort(self._old.starts[order[positions]], kind="stable")]
        return self._with(order)

    def _swapped(self, ahead: int, behind: int) -> list[Chromosome]:
        order = self.genes.order
        one, other = (int(np.flatnonzero(order == operation)[0]) for operation in (ahead, behind))
        if one > other:
            return []
        trials = [order.copy(), order.copy()]
        for trial, shift in zip(trials, (1, -1), strict=True):
            trial[one : other + 1] = np.roll(order[one : other + 1], shift)
        return [self._with(trial) for trial in trials]

    def _with(self, order: Array) -> Chromosome:
        return Chromosome(in_lot_order(self._problem, order), self.genes.choice.copy())
