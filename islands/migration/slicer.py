"""The schedule that islands improve in slices: lending stretches of its order, and splicing them back."""

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from decode.chromosome import Chromosome, Score
from decode.decoder import decode
from decode.plan import new_plan
from decode.problem import Array, Problem
from islands.engines.annealing.rates import QUENCH, Rates
from islands.engines.local_search import Cooling
from islands.engines.slices.layout import Layout, operations_under_way, quiet_cuts
from islands.engines.slices.rows import check_rows, write_rows
from islands.engines.slices.survey import Survey
from islands.engines.starts.first import penalised

_CELLS = 4096  # of the order, each with its own age
_SHORTEST_SHARE = 1 / 3  # of the layout's length
_HALVINGS = 2  # of splices that are worse together than they claim
_NOISE = 3.0  # x the temperature and the root of the operations

SPLICE = "splice"


class Span(NamedTuple):
    """The positions from `first` up to `last` are lent, and nobody else gets those up to the `fence`."""

    first: int
    last: int
    fence: int


class Splice(NamedTuple):
    """`change` is what its island reckons that the rows add to the cost."""

    span: Span
    rows: Array
    change: float


class Slicer:
    """What is given back stays `pending` until it is settled, which takes a pass over the whole schedule."""

    def __init__(self, problem: Problem, base: Chromosome) -> None:
        self._problem, self._plan, self._rates = problem, new_plan(problem), Rates(problem)
        self.base, self.score = base, self._scored(base)
        self.pending: list[Splice] = []
        self._bounds = np.linspace(0, len(base.order), min(len(base.order), _CELLS) + 1).astype(int)
        self.ages = np.ones(len(self._bounds) - 1, np.float32)  # in slices lent since
        self._survey: Survey | None = None
        self._quiet: Array | None = None

    def lend(self, layout: Layout, lent: Iterable[Span], cooling: Cooling) -> tuple[Span, Array] | None:
        """The free stretch that has waited longest, and its rows. None if there is no room."""
        if self._survey is None:
            self._rates.set(self._plan.ledger[0], cooling)
            self._survey, self._quiet = Survey(self._problem, self._plan, self.base), None
        span = self._neediest(layout, *self._free_stretches(lent))
        if span is None:
            return None
        self.ages += 1
        self.ages[slice(*np.searchsorted(self._bounds, span[:2]))] = 0
        return span, self._survey.rows(*span)

    def has_room(self, layout: Layout, lent: Iterable[Span]) -> bool:
        begins, ends = self._free_stretches(lent)
        return bool((ends - begins).max() >= layout.length + layout.gap)

    def give_back(self, splice: Splice) -> None:
        """Raises ValueError unless it holds the operations that were lent, in a valid order."""
        check_rows(self._problem, splice.rows, self.base.order[splice.span.first : splice.span.last])
        self.pending.append(splice)

    def settle(self, cooling: Cooling) -> float:
        """Splice what is pending, unless the whole gets worse than the heat allows. The share kept."""
        pending, self.pending, self._survey = sorted(self.pending, key=lambda splice: splice.span), [], None
        return self._splice(pending, cooling, _HALVINGS) / len(pending)

    def _splice(self, splices: list[Splice], cooling: Cooling, halvings: int) -> int:
        trial = self.base.copy()
        for splice in splices:
            write_rows(trial, splice.span.first, splice.rows)
        if self._is_acceptable(score := self._scored(trial), splices, cooling):
            self.base, self.score = trial, score
            return len(splices)
        if not (halvings and (half := len(splices) // 2)):
            return 0
        return sum(self._splice(part, cooling, halvings - 1) for part in (splices[:half], splices[half:]))

    def _is_acceptable(self, score: Score, splices: list[Splice], cooling: Cooling) -> bool:
        left = 1 - cooling.progress
        if left < QUENCH and score[:2] != self.score[:2]:
            return score < self.score
        temperature = cooling.heat * left * self._rates.degree / self._rates.unit
        allowed = _NOISE * temperature * math.sqrt(sum(len(splice.rows) for splice in splices))
        allowed += 2 * min(1.0, left / QUENCH) * sum(max(splice.change, 0.0) for splice in splices)
        return penalised(self._problem, score) <= penalised(self._problem, self.score) + allowed

    def _scored(self, genes: Chromosome) -> Score:
        return Score(*decode(self._problem, self._plan.nodes, genes))

    def _free_stretches(self, lent: Iterable[Span]) -> tuple[Array, Array]:
        """Where each begins and ends."""
        taken = sorted([*lent, *(splice.span for splice in self.pending)])
        ends = [*(span.first for span in taken), len(self.base.order)]
        return np.array([0, *(span.fence for span in taken)]), np.array(ends)

    def _neediest(self, layout: Layout, begins: Array, ends: Array) -> Span | None:
        size = len(self.base.order)
        cuts = self._bounds if layout.gap else self._quiet_cuts()
        firsts = cuts = np.sort(np.concatenate([cuts, begins, ends]))
        stretch = np.searchsorted(begins, firsts, "right") - 1
        lasts = firsts + layout.length
        if not layout.gap:
            nearest = np.searchsorted((cuts[1:] + cuts[:-1]) / 2, lasts)
            lasts = cuts[np.maximum(nearest, np.arange(1, len(cuts) + 1)).clip(max=len(cuts) - 1)]
        lasts = np.minimum(lasts, (ends - layout.gap * (ends < size))[stretch])
        waited = np.append(0, ((self.ages + 1) * np.diff(self._bounds)).cumsum())
        need = np.interp(lasts, self._bounds, waited) - np.interp(firsts, self._bounds, waited)
        need[lasts - firsts < max(1, _SHORTEST_SHARE * layout.length * bool(layout.gap))] = 0
        best = need.argmax()
        first, last = int(firsts[best]), int(lasts[best])
        return Span(first, last, min(last + layout.gap, size)) if need[best] > 0 else None

    def _quiet_cuts(self) -> Array:
        if self._quiet is None:
            self._quiet = quiet_cuts(
                operations_under_way(self._problem, self.base.order, self._plan.nodes["start"])
            )
        return self._quiet
