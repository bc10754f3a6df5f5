"""Annealing the makespan by taking a few lots out, and putting them back one by one."""

import math

from decode.jit import inline, kernel, routine, signed
from decode.problem import NEVER, Array
from operators.blocking.graph import NONE, Graph, set_ancestors, set_heads, set_tails
from operators.blocking.insertion import Place, put_back, take_out
from operators.randomness import below, chance, uniform

_MOST_TAKEN = 4
_NEAR_CHANCE, _BAR_CHANCE = 0.7, 0.5


@kernel
def anneal_lots(
    graph: Graph, best: Array, record: int, temperature: float, noise: int, work: int, stream: Array
) -> tuple[int, int]:
    """Advance `graph.orders`, and copy any that beats the record to `best`. The record, and the tries."""
    graph.work[0], tries = 0, 0
    makespan = set_heads(graph)[0]
    _copy(graph.orders, graph.kept_orders)
    while graph.work[0] < work:
        limit, tries = makespan + int(-temperature * math.log(uniform(stream))), tries + 1
        taken, barred = _take_some(graph, stream)
        found = _put_all_back(graph, taken, limit, barred, noise, stream)
        if found <= limit:
            makespan = found
            _copy(graph.orders, graph.kept_orders)
            if makespan < record:
                record = makespan
                _copy(graph.orders, best)
        else:
            _undo(graph, taken)
    return record, tries


@kernel
def time_orders(graph: Graph) -> int:
    """Sets the heads and the listing. The makespan, or NEVER."""
    return set_heads(graph)[0]


@routine
def _take_some(graph: Graph, stream: Array) -> tuple[int, Place]:
    """A lot, and others that are mostly its neighbours. How many, and a place that is barred."""
    steps, machine = graph.steps, graph.steps[below(stream, len(graph.steps))].machine
    position, barred = below(stream, graph.counts[machine]), NONE
    taken, wanted = 0, 1 + below(stream, min(_MOST_TAKEN, len(graph.lots) - 1))
    operation = graph.orders[machine, position]
    if wanted == 1 or chance(stream, _BAR_CHANCE):
        barred = operation
    while taken < wanted:
        if not graph.lots[steps[operation].lot].is_out:
            graph.taken[taken], graph.lots[steps[operation].lot].is_out = steps[operation].lot, True
            taken += 1
        lot = graph.lots[graph.taken[below(stream, taken)]]
        operation = _neighbour(graph, lot.first + below(stream, lot.end - lot.first), stream)
        if not chance(stream, _NEAR_CHANCE):
            operation = below(stream, len(steps))
    for index in range(taken):
        other = below(stream, index + 1)
        graph.taken[index], graph.taken[other] = graph.taken[other], graph.taken[index]
    ahead = graph.orders[machine, position - 1] if position else NONE
    for index in range(taken):
        take_out(graph, graph.taken[index])
    return taken, (signed(barred), signed(ahead))


@inline
def _neighbour(graph: Graph, operation: int, stream: Array) -> int:
    """On its machine; itself at either end."""
    machine, position, offset = graph.steps[operation].machine, 0, 1 if chance(stream, 0.5) else -1
    while graph.orders[machine, position] != operation:
        position += 1
    return graph.orders[machine, max(0, min(position + offset, graph.counts[machine] - 1))]


@routine
def _put_all_back(graph: Graph, taken: int, limit: int, barred: Place, noise: int, stream: Array) -> int:
    """The makespan, or NEVER once it is sure to exceed the limit."""
    for index in range(taken):
        makespan, listed = set_heads(graph)
        if makespan > limit:
            return NEVER
        set_tails(graph, listed)
        set_ancestors(graph, listed)
        if not put_back(graph, graph.taken[index], limit, barred, noise * (index + 1 < taken), stream):
            return NEVER
    return set_heads(graph)[0]


@inline
def _undo(graph: Graph, taken: int) -> None:
    for index in range(taken):
        lot = graph.lots[graph.taken[index]]
        for operation in range(lot.first, lot.end if lot.is_out else lot.first):
            graph.counts[graph.steps[operation].machine] += 1
        lot.is_out = False
    _copy(graph.kept_orders, graph.orders)


@inline
def _copy(source: Array, target: Array) -> None:
    for machine in range(source.shape[0]):
        for position in range(source.shape[1]):
            target[machine, position] = source[machine, position]
