"""Whether a schedule is worth cutting into slices, and into how many of what length."""

from typing import NamedTuple

import numpy as np

from decode.chromosome import Chromosome
from decode.decoder import sort_by_start
from decode.nodes import new_nodes
from decode.problem import MAKESPAN, Array, Problem
from islands.engines.search_state import EPOCH_WORK, SearchState

_QUIET = 0.05  # of the operations that are under way in the mean
_COVER = 0.8  # of the order is lent at a time; the rest lets the cuts move
_SHORTEST, _SHORTEST_A_MACHINE = 60, 10  # operations
_GAP_A_MACHINE, _GAP_SHARE = 4, 0.25
_STAYS = 2  # a slice that holds so many of a job's stays in the shop hinders no search
_WORK_A_LENGTH = 100  # a shorter one serves while each operation gets less work than this x its length
_LONGEST_STAYS, _LONGEST = 4, 4000  # in a longer slice moves spread further, and miss the processor's cache
_FEWEST_LAPS = 6  # through the whole order, in one cooling


class Horizon(NamedTuple):
    """`stay` is the mean number of operations under way, and `piece` the most between two quiet cuts."""

    size: int
    machines: int
    stay: float
    piece: int
    pieces: int


class Layout(NamedTuple):
    """`width` slices at a time, each followed by a `gap` that is not lent. Without one, cuts are quiet."""

    width: int
    length: int
    gap: int


def in_order_of_time(problem: Problem, genes: Chromosome) -> tuple[Chromosome, Horizon]:
    genes, nodes = genes.copy(), new_nodes(problem)
    sort_by_start(problem, nodes, genes)
    under_way = operations_under_way(problem, genes.order, nodes["start"])
    pieces = np.diff(quiet_cuts(under_way))
    horizon = Horizon(
        len(genes.order), len(problem.machines), float(under_way.mean()), int(pieces.max()), len(pieces)
    )
    return genes, horizon


def operations_under_way(problem: Problem, order: Array, starts: Array) -> Array:
    """For a cut before each position: the operations of the jobs that are released, but not yet listed whole.

    It counts from the release, since a job that queues for long might belong anywhere.
    """
    jobs, position = problem.jobs, np.empty_like(order)
    position[order] = np.arange(len(order))
    listed = np.maximum.reduceat(position, jobs["first_operation"])
    released = np.minimum(np.searchsorted(np.maximum.accumulate(starts[order]), jobs["ready"]), listed)
    sizes, length = jobs["operations"], len(order) + 1
    return (np.bincount(released + 1, sizes, length) - np.bincount(listed + 1, sizes, length)).cumsum()


def quiet_cuts(under_way: Array) -> Array:
    """Both ends, and the quietest position of each stretch in which next to nothing is under way."""
    quiet = under_way <= _QUIET * under_way.mean()
    places, stretch = np.flatnonzero(quiet), (~quiet).cumsum()[quiet]
    ranked = np.lexsort((under_way[places], stretch))
    quietest = places[ranked[np.diff(stretch[ranked], prepend=-1) > 0]]
    inner = quietest[(quietest >= _SHORTEST) & (quietest < len(under_way) - _SHORTEST)]
    return np.concatenate([[0], inner, [len(under_way) - 1]])


def layout_for(horizon: Horizon, islands: int, seconds: float, turns: float, forced: bool) -> Layout | None:
    """For an annealing of so many seconds, with time for so many turns. None to leave it whole."""
    size, machines, stay, piece, pieces = horizon
    if pieces > 1 and piece <= max(size / islands, (_STAYS + 1) * stay):
        width = min(islands, pieces, size // _SHORTEST)
        return _shortened(horizon, Layout(width, int(_COVER * size / width), 0), turns)
    shortest = 1 if forced else max(_SHORTEST, _SHORTEST_A_MACHINE * machines)
    for width in range(min(islands, size // shortest), 0, -1):
        room = _COVER * size / width
        gap = int(max(_GAP_SHARE * room, min(_GAP_A_MACHINE * machines, room / 2)))
        hindering = min(_STAYS * stay, width * seconds * EPOCH_WORK / size / _WORK_A_LENGTH)
        if room - gap >= max(shortest, 0 if forced else hindering):
            return _shortened(horizon, Layout(width, int(room) - gap, gap), turns)
    return None


def speed_up(state: SearchState, work: int) -> int:
    """How many slices the islands would anneal at a time, with so much work each."""
    assert state.best
    if state.sharing == 1 or state.problem.summary["objective"][0] == MAKESPAN:
        return 1
    horizon = in_order_of_time(state.problem, state.best.chromosome)[1]
    layout = layout_for(horizon, state.sharing, work / EPOCH_WORK, 1.0, False)
    return layout.width if layout else 1


def _shortened(horizon: Horizon, layout: Layout, turns: float) -> Layout | None:
    longest = max(_LONGEST, _LONGEST_STAYS * horizon.stay, _FEWEST_LAPS * horizon.size / layout.width / turns)
    if layout.length > longest:
        return Layout(layout.width, int(longest), min(layout.gap, int(longest)))
    return layout if layout.width > 1 else None
