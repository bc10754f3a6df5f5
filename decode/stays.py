"""Stays: between two steps a lot keeps a machine that holds, and the tools that both steps need.

When the stay ends is not known while its step is timed, so it is a gene of the next step: its *arrival*.
The lot has `left` at its end or at that arrival, whichever is later, and so everything is still timed from
earlier-listed work alone, even two lots that change places. A step that starts after its lot has left is a
*clash*. Decoding raises such arrivals. Where that never ends, the order is a deadlock.
"""

from decode.jit import inline, routine, signed
from decode.nodes import Record, terms_of
from decode.problem import KEPT, NO_OPERATION, NO_TEAM, Array, Problem

LATEST_ARRIVAL = 2**31 - 1


@inline
def leaves(nodes: Array, node: Record) -> int:
    return max(node.end, signed(nodes[node.after].arrival))


@inline
def running_end(nodes: Array, running: Record) -> int:
    if running.successor == NO_OPERATION:
        return running.end
    return max(running.end, signed(nodes[running.successor].arrival))


@inline
def ends_stay(problem: Problem, nodes: Array, operation: int) -> bool:
    """Whether its lot keeps anything until it starts."""
    before = nodes[operation].before
    if before >= len(problem.operations):
        return terms_of(problem, operation).ends_stay != 0
    return (problem.machines[nodes[before].machine].holds | terms_of(problem, before).keeps) != 0


@inline
def stay_begins(problem: Problem, nodes: Array, node: Record) -> int:
    """An arrival up to then changes nothing."""
    return nodes[node.before].end if node.before < len(problem.operations) else 0


@inline
def clash_of(problem: Problem, nodes: Array, operation: int) -> int:
    node = nodes[operation]
    excess = node.start - max(stay_begins(problem, nodes, node), signed(node.arrival))
    return min(excess, LATEST_ARRIVAL) if excess > 0 and ends_stay(problem, nodes, operation) else 0


@routine
def set_arrival(problem: Problem, nodes: Array, operation: int, time: int) -> None:
    """While operations are being appended. Those since its lot's previous step keep their times."""
    count, node = len(problem.operations), nodes[operation]
    node.arrival = min(time, LATEST_ARRIVAL)
    if node.before >= count:
        return
    step, inside = nodes[node.before], signed(node.before)
    step.left = leaves(nodes, step)
    while inside < count and problem.machines[step.machine].holds:
        other = nodes[inside]
        other.vacated, inside = max(nodes[other.previous].vacated, other.left), signed(other.next)
    for claim in range(step.first_claim, step.end_claim):
        if problem.needs[nodes[claim].choice].kind == KEPT and nodes[claim].team != NO_TEAM:
            nodes[claim].until, inside = step.left, signed(claim)
            while nodes[inside].owner < count:
                other = nodes[inside]
                other.team_peak = max(nodes[other.team_previous].team_peak, other.until)
                inside = signed(other.team_next)


@inline
def settle_stay(node: Record) -> None:
    node.settled_arrival, node.settled_clash = node.arrival, node.clash
    node.settled_left, node.settled_vacated, node.arrival_changes = node.left, node.vacated, 0


@inline
def unsettle_stay(node: Record) -> None:
    node.arrival, node.clash = node.settled_arrival, node.settled_clash
    node.left, node.vacated, node.arrival_changes = node.settled_left, node.settled_vacated, 0
