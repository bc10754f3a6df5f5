"""The machines' orders as a graph, with its longest paths and who must start before whom.

An operation follows its lot's previous step, and its *source*: the step after the one ahead of it on the
machine, if that one holds, or else that one's end. Lots that change places form a circle of no length.
"""

from typing import NamedTuple

import numpy as np

from decode.by_reference import by_reference
from decode.jit import inline, routine, signed
from decode.problem import NEVER, Array, record

NONE = -1

STEP = record(
    lot="u4",
    machine="u4",
    duration="i4",
    holds="i4",  # its machine, until the next step
    position="i4",
    source="i4",
    lag="i4",  # from its source's start
    circle="i4",  # if it is the last of one in `listing`, how many others it has
    head="i8",
    tail="i8",  # from its start to the end of all
    rest="i8",  # the work from its start to its lot's end
)
LOT = record(first="i4", end="i4", ready="i8", is_out="i4", next="i4", depth="i4")
TRIAL = record(position="i4", best="i4", start="i8", length="i8")


@by_reference
class Graph(NamedTuple):
    steps: Array
    lots: Array
    orders: Array  # (machine, position) -> operation
    counts: Array  # by machine
    kept_orders: Array  # the annealing's present schedule, while another is tried
    ancestors: Array  # (operation, machine) -> how many there start no later, by any path
    listing: Array  # in order of precedence
    stack: Array
    trials: Array  # a record a step of the lot that is being put back
    floors: Array  # (step, later step) -> the lowest position that the earlier ones leave it
    taken: Array  # the lots that are out
    work: Array  # one counter


def new_graph(steps: Array, lots: Array, machines: int) -> Graph:
    counts, longest = np.bincount(steps["machine"], minlength=machines), (lots["end"] - lots["first"]).max()
    return Graph(
        steps=steps,
        lots=lots,
        orders=np.zeros((machines, counts.max()), np.int32),
        counts=counts.astype(np.int32),
        kept_orders=np.zeros((machines, counts.max()), np.int32),
        ancestors=np.zeros((len(steps), machines), np.int16),
        listing=np.zeros(len(steps), np.int32),
        stack=np.zeros(len(lots), np.int32),
        trials=np.zeros(longest + 1, TRIAL),
        floors=np.zeros((longest + 1, longest + 1), np.int32),
        taken=np.zeros(len(lots), np.int32),
        work=np.zeros(1, np.int64),
    )


@inline
def source_behind(graph: Graph, ahead: int) -> tuple[int, int]:
    """The source and the lag of whatever follows that operation on its machine."""
    step = graph.steps[np.uint32(ahead)]
    return (ahead + 1, 0) if step.holds else (ahead, signed(step.duration))


@routine
def set_heads(graph: Graph) -> tuple[int, int]:
    """Of the lots that are in. Returns the makespan, or NEVER for a deadlock, and how many are listed."""
    steps, lots, listed, makespan = graph.steps, graph.lots, 0, 0
    for machine in range(len(graph.counts)):
        source, lag = NONE, 0
        for position in range(graph.counts[machine]):
            step = steps[np.uint32(graph.orders[machine, position])]
            step.position, step.source, step.lag, step.circle = position, source, lag, 0
            source, lag = source_behind(graph, graph.orders[machine, position])
    for number in range(len(lots)):
        lot = lots[number]
        lot.next, lot.depth = lot.end if lot.is_out else lot.first, NONE
    graph.work[0] += len(steps)
    for number in range(len(lots)):
        lot = lots[number]
        while lot.next < lot.end:
            listed = _list_with_sources(graph, number, listed)
            if listed == NONE:
                return NEVER, 0
        if not lot.is_out:
            makespan = max(makespan, steps[lot.end - 1].head + steps[lot.end - 1].duration)
    return makespan, listed


@inline
def _list_with_sources(graph: Graph, number: int, listed: int) -> int:
    """List the lot's next step, after all that it waits for. NONE for a deadlock."""
    steps, lots, stack, top = graph.steps, graph.lots, graph.stack, 0
    stack[0], lots[number].depth = lots[number].next, 0
    while top >= 0:
        step = steps[np.uint32(stack[top])]
        other = lots[steps[np.uint32(max(step.source, 0))].lot]
        if step.source < other.next:
            waited = 0 if step.source == NONE else steps[np.uint32(step.source)].head + step.lag
            _list(graph, stack[top], max(waited, _ready(graph, stack[top])), listed)
            top, listed = top - 1, listed + 1
        elif other.depth == NONE:
            top += 1
            stack[top], other.depth = other.next, top
        else:
            bottom, head = signed(other.depth), 0
            for depth in range(bottom, top + 1):
                member = steps[stack[depth]]
                if member.lag or member.source != stack[depth + 1 if depth < top else bottom]:
                    return NONE
                head = max(head, _ready(graph, stack[depth]))
            for depth in range(bottom, top + 1):
                _list(graph, stack[depth], head, listed + depth - bottom)
            step.circle, top, listed = top - bottom, bottom - 1, listed + top - bottom + 1
    return listed


@inline
def _ready(graph: Graph, operation: int) -> int:
    lot = graph.lots[graph.steps[np.uint32(operation)].lot]
    if operation == lot.first:
        return lot.ready
    return graph.steps[np.uint32(operation - 1)].head + graph.steps[np.uint32(operation - 1)].duration


@inline
def _list(graph: Graph, operation: int, head: int, listed: int) -> None:
    step = graph.steps[np.uint32(operation)]
    step.head, step.tail, graph.listing[listed] = head, step.rest, operation
    graph.lots[step.lot].next, graph.lots[step.lot].depth = operation + 1, NONE


@routine
def set_tails(graph: Graph, listed: int) -> None:
    steps = graph.steps
    for index in range(listed - 1, -1, -1):
        operation = np.uint32(graph.listing[index])
        step = steps[operation]
        for member in range(index - step.circle, index):
            step.tail = max(step.tail, steps[graph.listing[member]].tail)
        for member in range(index - step.circle, index):
            steps[graph.listing[member]].tail = step.tail
        if operation > graph.lots[step.lot].first:
            before = steps[np.uint32(operation - 1)]
            before.tail = max(before.tail, before.duration + step.tail)
        if step.source != NONE:
            source = steps[np.uint32(step.source)]
            source.tail = max(source.tail, step.lag + step.tail)
    graph.work[0] += listed >> 1


@routine
def set_ancestors(graph: Graph, listed: int) -> None:
    steps, rows, machines = graph.steps, graph.ancestors, len(graph.counts)
    for index in range(listed):
        operation = np.uint32(graph.listing[index])
        step = steps[operation]
        # In a circle the source may not be listed yet: the members are joined at its end.
        has_source = step.source != NONE and not _is_listed_later(graph, step.source, index, listed)
        has_before = operation > graph.lots[step.lot].first
        one = np.uint32(operation - 1 if has_before else max(step.source, 0))
        other = np.uint32(step.source) if has_source else one
        for machine in range(machines):
            rows[operation, machine] = max(rows[one, machine], rows[other, machine]) * (
                has_source | has_before
            )
        rows[operation, step.machine] = max(rows[operation, step.machine], step.position + 1)
        for member in range(index - step.circle, index):
            for machine in range(machines):
                rows[operation, machine] = max(rows[operation, machine], rows[graph.listing[member], machine])
        for member in range(index - step.circle, index):
            for machine in range(machines):
                rows[graph.listing[member], machine] = rows[operation, machine]
    graph.work[0] += listed * (8 + machines) >> 4


@inline
def _is_listed_later(graph: Graph, source: int, index: int, listed: int) -> bool:
    return index + 1 < listed and graph.listing[index + 1] == source
