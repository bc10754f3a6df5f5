"""Where a lifted operation would go best, judged by the plan's present times and prices."""

import math

from decode.edits import NO_SLOT, ceiling_of, drop, floor_of, free_slot, node_before
from decode.jit import inline, routine
from decode.nodes import Record, assign
from decode.plan import Plan
from decode.prices import job_price
from decode.problem import BATCH, SHARED, Array, Problem
from decode.timing import fits_run, place, setup_time
from operators.moves.tools import random_choice
from operators.randomness import uniform

_OPTIONS_TRIED = 5
_PLACES_TRIED = 3
_SLACK_PRICE = 0.3  # x the mean weight: a delay that costs nothing now still uses up slack
_NOISE = 0.5  # x the mean duration and weight


@routine
def insert_well(
    problem: Problem, plan: Plan, operation: int, earliest: int, near: int, stream: Array
) -> bool:
    """Drop the operation at a cheap place from time `earliest` on, and draft its times there.

    `near` is a slot of about that time.
    """
    node, summary = plan.nodes[operation], problem.summary[0]
    earliest = max(earliest, plan.nodes[node.before].end)
    floor, ceiling = floor_of(plan, node.before), ceiling_of(plan, node.after)
    slack_price = _SLACK_PRICE * summary.mean_weight
    urgency = job_price(problem, plan, node.job) + slack_price
    options = problem.operations[operation].options
    best_cost, best_choice, best_previous = math.inf, 0, 0
    for attempt in range(min(options, _OPTIONS_TRIED)):
        choice = attempt if options <= _OPTIONS_TRIED else random_choice(problem, operation, stream)
        assign(problem, node, operation, choice)
        previous = _node_at(problem, plan, node.machine, earliest, near, floor)
        for _ in range(_PLACES_TRIED):
            following = plan.nodes[previous].next
            if max(floor, floor_of(plan, previous)) + 1 >= min(ceiling, ceiling_of(plan, following)):
                break
            place(problem, plan.nodes, operation, previous, False)
            plan.ledger[0].work += 2
            push = _push(problem, node, plan.nodes[following]) if following < len(plan.order) else 0
            cost = urgency * node.end + push * (plan.nodes[following].price + slack_price)
            cost += _NOISE * summary.mean_duration * summary.mean_weight * uniform(stream)
            if cost < best_cost:
                best_cost, best_choice, best_previous = cost, choice, previous
            if push == 0:
                break
            previous = following
    if best_cost == math.inf:
        return False
    ceiling = min(ceiling, ceiling_of(plan, plan.nodes[best_previous].next))
    slot = free_slot(plan, floor, max(floor, floor_of(plan, best_previous)), ceiling)
    if slot != NO_SLOT:
        drop(problem, plan, operation, best_choice, best_previous, slot)
        place(problem, plan.nodes, operation, best_previous, False)
    return slot != NO_SLOT


@inline
def _node_at(problem: Problem, plan: Plan, machine: int, time: int, near: int, floor: int) -> int:
    """The machine's last node that is more than half done at `time`, or that lies at or below `floor`."""
    nodes = plan.nodes
    found = node_before(problem, plan, machine, max(near, floor + 1))
    while nodes[found].slot > floor and nodes[found].start + nodes[found].end > 2 * time:
        found = nodes[found].previous
    while nodes[found].next < len(plan.order):
        following = nodes[nodes[found].next]
        if following.start + following.end > 2 * time:
            break
        found = nodes[found].next
    return found


@inline
def _push(problem: Problem, node: Record, following: Record) -> int:
    """About how much the drafted node delays the one behind it."""
    machine = problem.machines[node.machine]
    if machine.kind == SHARED:
        crowded = node.portions + following.portions > machine.capacity
        return max(0, (node.end if crowded else node.start) - following.start)
    if machine.kind == BATCH and node.start >= following.start and fits_run(machine, node, following):
        return node.start - following.start
    return max(0, node.end + setup_time(problem, node, following) - following.start)
