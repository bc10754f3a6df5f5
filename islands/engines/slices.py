"""Long horizons: islands anneal different stretches of one shared chromosome, which is spliced here."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from decode.chromosome import Chromosome, Score, is_valid
from decode.decoder import decode, timed_nodes
from decode.nodes import new_nodes
from decode.problem import MAKESPAN, Array, Problem, operation_count
from islands.engines.elite import Elite, IslandSnapshot
from islands.engines.recipe import Recipe

SLICES = "slices"

_JOB_SPANS_A_SLICE = 4
_SMALLEST_SLICE = 200
_STRAGGLERS = 0.1  # the share of operations at either end that does not count towards the horizon
_GOLDEN = 0.6180339887


class Slice(NamedTuple):
    """The positions from `first` up to `last` of the chromosome's order are one island's to change."""

    chromosome: Chromosome
    first: int
    last: int


def slicing_pays(problem: Problem, elite: Elite, recipes: Sequence[Recipe], islands: int) -> bool:
    """Whether each island's slice would be long beside a job, so that slices hardly affect each other."""
    if islands < 2 or problem.summary["objective"][0] == MAKESPAN:
        return False
    if any(recipe.local_search == "none" for recipe in recipes):
        return False
    nodes, _ = timed_nodes(problem, elite.chromosome)
    firsts = problem.jobs["first_operation"]
    # From release, not from first start: a job that queues for long may belong in any slice.
    spans = np.maximum.reduceat(nodes["end"], firsts) - problem.jobs["release"]
    # Slices hold equal numbers of operations, so a thin tail of stragglers makes none of them longer.
    early, late = np.quantile(nodes["start"], [_STRAGGLERS, 1 - _STRAGGLERS])
    horizon = (late - early) / (1 - 2 * _STRAGGLERS)
    long_enough = horizon >= _JOB_SPANS_A_SLICE * islands * spans.mean()
    return bool(long_enough and len(nodes) >= _SMALLEST_SLICE * islands)


class Slicer:
    """Lends out slices from a cursor that sweeps the order again and again, with other cuts each time."""

    def __init__(self, problem: Problem, start: Elite, islands: int) -> None:
        self._problem, self._islands = problem, islands
        self._nodes = new_nodes(problem)
        self._shared = Elite(start.chromosome.copy(), start.score, start.recipe, start.operator)
        self._loans: dict[int, tuple[int, int]] = {}
        self._cursor = self._turn = 0

    def assign(self, island: int) -> Slice:
        count = operation_count(self._problem)
        self._loans.pop(island, None)
        first, limit = self._next_gap()
        self._turn += 1
        # Somewhat less than an equal share, so that there is always a gap to lend.
        size = count / (self._islands + 0.5) * (0.7 + 0.6 * (self._turn * _GOLDEN % 1))
        last = limit if limit - first < 1.4 * size else self._quiet_cut(first + int(size), int(size / 4))
        self._cursor = last = max(last, first + 1)
        self._loans[island] = (first, last)
        return Slice(self._shared.chromosome, first, last)

    def splice(self, island: int, piece: Slice) -> Elite | None:
        """The shared chromosome with the piece in it; None if the piece is stale, invalid or harmful."""
        self._loans.pop(island, None)
        problem, shared = self._problem, self._shared
        if not (
            0 <= piece.first < piece.last <= operation_count(problem) and is_valid(problem, piece.chromosome)
        ):
            return None
        genes = shared.chromosome.copy()
        operations = piece.chromosome.order[piece.first : piece.last]
        genes.order[piece.first : piece.last] = operations
        genes.choice[operations] = piece.chromosome.choice[operations]
        if not is_valid(problem, genes):
            return None
        score = self._score(genes)
        if score[:2] > shared.score[:2] and score[:2] > self._score(piece.chromosome.copy())[:2]:
            return None
        self._shared = Elite(genes, score, SLICES, "splice")
        return self._shared

    def save(self) -> IslandSnapshot:
        loans = [[island, *span] for island, span in self._loans.items()]
        return IslandSnapshot({"cursor": self._cursor, "turn": self._turn, "loans": loans}, [self._shared])

    @classmethod
    def restore(cls, problem: Problem, snapshot: IslandSnapshot, islands: int) -> "Slicer":
        slicer = cls(problem, snapshot.population[0], islands)
        slicer._cursor, slicer._turn = snapshot.values["cursor"], snapshot.values["turn"]
        slicer._loans = {island: (a, b) for island, a, b in snapshot.values["loans"] if island < islands}
        return slicer

    def _score(self, genes: Chromosome) -> Score:
        return Score(*decode(self._problem, self._nodes, genes))

    def _next_gap(self) -> tuple[int, int]:
        """The first stretch from the cursor on that is not on loan and not tiny; else the longest."""
        count = operation_count(self._problem)
        edges = [0, *(edge for loan in sorted(self._loans.values()) for edge in loan), count]
        gaps = list(zip(edges[::2], edges[1::2], strict=True))
        for first, last in [*((max(a, self._cursor), b) for a, b in gaps), *gaps]:
            if last - first >= max(1, count / (4 * self._islands)):
                return first, last
        first, last = max(gaps, key=lambda gap: gap[1] - gap[0])
        return (first, last) if first < last else (0, count)

    def _quiet_cut(self, near: int, reach: int) -> int:
        """The position within reach that the fewest jobs straddle: a night, if there is one."""
        straddling = _jobs_straddling(self._problem, self._shared.chromosome.order)[
            near - reach : near + reach + 1
        ]
        away = np.abs(np.arange(len(straddling)) - reach) / (reach + 1)
        return near - reach + int(np.argmin(straddling + away))


def _jobs_straddling(problem: Problem, order: Array) -> Array:
    position = np.empty_like(order)
    position[order] = np.arange(len(order))
    firsts, length = problem.jobs["first_operation"], len(order) + 1
    begun = np.bincount(np.minimum.reduceat(position, firsts) + 1, minlength=length)
    ended = np.bincount(np.maximum.reduceat(position, firsts) + 1, minlength=length)
    return (begun - ended).cumsum()
