"""Putting a lot back where the longest path through it is shortest.

A deadlock that the lot causes shows in a circle that enters and leaves it once (Groeflin and Klinkert 2009).
So a step's place only sets a lowest position for each later step, and a highest for the next one.
"""

from decode.jit import inline, routine, signed
from decode.problem import NEVER, Array
from operators.blocking.graph import NONE, Graph, source_behind
from operators.randomness import below

_MOST_TRIES = 4000

Place = tuple[int, int]
"""An operation, and the one ahead of it on its machine."""


@routine
def take_out(graph: Graph, number: int) -> None:
    lot = graph.lots[number]
    lot.is_out = True
    for operation in range(lot.first, lot.end):
        machine, kept = graph.steps[operation].machine, 0
        for position in range(graph.counts[machine]):
            graph.orders[machine, kept] = graph.orders[machine, position]
            kept += graph.orders[machine, position] != operation
        graph.counts[machine] = kept


@routine
def put_back(graph: Graph, number: int, limit: int, barred: Place, noise: int, stream: Array) -> bool:
    """On a path of at most `limit`."""
    lot = graph.lots[number]
    if not _search(graph, lot.first, lot.end - lot.first, lot.ready, limit, barred, noise, stream):
        return False
    lot.is_out = False
    for operation in range(lot.first, lot.end):
        machine, place = graph.steps[operation].machine, graph.trials[operation - lot.first].best
        for position in range(graph.counts[machine], place, -1):
            graph.orders[machine, position] = graph.orders[machine, position - 1]
        graph.orders[machine, place] = operation
        graph.counts[machine] += 1
    return True


@inline
def _search(
    graph: Graph, first: int, size: int, ready: int, limit: int, barred: Place, noise: int, stream: Array
) -> bool:
    """Depth first, step by step. A lot's places are worth up to the noise more than they seem."""
    steps, trials, floors = graph.steps, graph.trials, graph.floors
    for later in range(size):
        floors[0, later] = 0
    depth, tries, lowest, trials[0].position = 0, 0, NEVER, -1
    while depth >= 0 and tries < _MOST_TRIES + 4 * len(steps):
        trial, step, tries = trials[depth], steps[first + depth], tries + 1
        trial.position += 1
        if trial.position > graph.counts[step.machine]:
            depth -= 1
            continue
        ahead = signed(graph.orders[step.machine, trial.position - 1]) if trial.position else NONE
        source, lag = (NONE, 0) if ahead == NONE else source_behind(graph, ahead)
        trial.start = ready if depth == 0 else trials[depth - 1].start + steps[first + depth - 1].duration
        trial.start = max(trial.start, 0 if source == NONE else steps[source].head + lag)
        trial.length = trial.start + step.rest
        if depth:
            trial.length = max(trial.length, trials[depth - 1].length)
            following = _following(graph, first + depth - 1, trials[depth - 1].position)
            if steps[first + depth - 1].holds and following != NONE:
                trial.length = max(trial.length, trial.start + steps[following].tail)
                trial.length = NEVER if _must_wait(graph, following, source, lag) else trial.length
        if trial.length > limit:  # later places are no better
            depth -= 1
            continue
        following = _following(graph, first + depth, trial.position)
        if following != NONE:
            trial.length = max(trial.length, trial.start + step.duration + steps[following].tail)
            if source != NONE and graph.ancestors[source, step.machine] > trial.position:
                continue
        if trial.length > limit or (first + depth == barred[0] and ahead == barred[1]):
            continue
        if depth + 1 < size:
            for later in range(depth + 1, size):
                floor = 0 if source == NONE else graph.ancestors[source, steps[first + later].machine]
                floors[depth + 1, later] = max(floors[depth, later], floor)
            depth += 1
            trials[depth].position = floors[depth, depth] - 1
            continue
        worth = trial.length + below(stream, noise + 1)
        if worth < lowest:
            lowest, limit = worth, min(limit, worth - 1)
            for index in range(size):
                trials[index].best = trials[index].position
    graph.work[0] += tries
    return lowest != NEVER


@inline
def _following(graph: Graph, operation: int, position: int) -> int:
    machine = graph.steps[operation].machine
    return signed(graph.orders[machine, position]) if position < graph.counts[machine] else NONE


@inline
def _must_wait(graph: Graph, waiter: int, source: int, lag: int) -> bool:
    """Whether a path of some length leads from the waiter to the source. One of none is a swap."""
    machine, position = graph.steps[waiter].machine, graph.steps[waiter].position
    for _ in range(len(graph.lots)):
        if source == NONE or graph.ancestors[source, machine] <= position:
            return False
        step = graph.steps[source]
        if lag or source == waiter:
            return lag > 0
        if source > graph.lots[step.lot].first and graph.ancestors[source - 1, machine] > position:
            return True
        source, lag = signed(step.source), signed(step.lag)
    return True
