"""What the moves share: choosing machines and partners, and relocating with the lot's order kept."""

from decode.edits import (
    NO_SLOT,
    ceiling_of,
    drop,
    floor_of,
    free_slot,
    highest_bound,
    lift,
    log_is_full,
    lowest_bound,
    may_move,
    node_before,
)
from decode.jit import inline, routine
from decode.nodes import option_of
from decode.plan import SPACING, Plan
from decode.problem import Array, Problem
from operators.randomness import below, chance, log_uniform
from operators.registry import Registry

MOVES = Registry()

NO_CHOICE = -1
_PARTNER_REACH = 24  # positions a machine: about that many operations along each


@inline
def random_choice(problem: Problem, operation: int, stream: Array) -> int:
    """Any option, the faster ones more often."""
    options = problem.operations[operation].options
    return below(stream, options) if options <= 4 else log_uniform(stream, options) - 1


@inline
def choice_on(problem: Problem, operation: int, machine: int, team: int) -> int:
    """With that team if it can be, and else with the fastest."""
    found = NO_CHOICE
    for choice in range(problem.operations[operation].options):
        option = option_of(problem, operation, choice)
        if option.machine == machine:
            if option.team == team:
                return choice
            found = choice if found == NO_CHOICE else found
    return found


@inline
def partner(problem: Problem, plan: Plan, operation: int, stream: Array) -> int:
    """Another operation that may move, more likely the nearer in time; at times the operation itself."""
    ledger = plan.ledger[0]
    distance = log_uniform(stream, min(ledger.last - ledger.first, _PARTNER_REACH * len(problem.machines)))
    position = plan.nodes[operation].slot // SPACING + (distance if chance(stream, 0.5) else -distance)
    return plan.order[position] if ledger.first <= position < ledger.last else operation


@inline
def walk(plan: Plan, node_index: int, steps: int) -> int:
    """So many nodes along a machine, backwards if negative, stopping at its ends."""
    for _ in range(steps):
        if plan.nodes[node_index].next < len(plan.order):
            node_index = plan.nodes[node_index].next
    for _ in range(-steps):
        if node_index < len(plan.order):
            node_index = plan.nodes[node_index].previous
    return node_index


@inline
def drop_after(problem: Problem, plan: Plan, operation: int, choice: int, previous: int, near: int) -> bool:
    """Drop a lifted operation right after a node of its machine, between its lot's steps if it can be."""
    node = plan.nodes[operation]
    floor, ceiling = floor_of(plan, previous), ceiling_of(plan, plan.nodes[previous].next)
    slot = free_slot(
        plan, near, max(floor, floor_of(plan, node.before)), min(ceiling, ceiling_of(plan, node.after))
    )
    if slot == NO_SLOT:
        slot = free_slot(plan, near, floor, ceiling)
    if slot != NO_SLOT:
        drop(problem, plan, operation, choice, previous, slot)
    return slot != NO_SLOT


@inline
def drag_lot(problem: Problem, plan: Plan, operation: int) -> bool:
    """Bring along the steps of the lot that the operation has passed."""
    node = plan.nodes[operation]
    in_order = plan.nodes[node.before].slot < node.slot < ceiling_of(plan, node.after)
    return in_order or _drag(problem, plan, operation)


@routine
def _drag(problem: Problem, plan: Plan, operation: int) -> bool:
    nodes = plan.nodes
    step = operation
    while nodes[nodes[step].before].slot > nodes[step].slot:
        slot = free_slot(plan, nodes[step].slot, lowest_bound(plan), nodes[step].slot)
        step = nodes[step].before
        if not _reslot(problem, plan, step, slot):
            return False
    step = operation
    while NO_SLOT < nodes[nodes[step].after].slot < nodes[step].slot:
        slot = free_slot(plan, nodes[step].slot, nodes[step].slot, highest_bound(plan))
        step = nodes[step].after
        if not _reslot(problem, plan, step, slot):
            return False
    return True


@inline
def _reslot(problem: Problem, plan: Plan, operation: int, slot: int) -> bool:
    if slot == NO_SLOT or log_is_full(plan) or not may_move(plan, operation):
        return False
    lift(problem, plan, operation)
    drop_at(problem, plan, operation, plan.nodes[operation].choice, slot)
    return True


@inline
def drop_at(problem: Problem, plan: Plan, operation: int, choice: int, slot: int) -> None:
    machine = option_of(problem, operation, choice).machine
    drop(problem, plan, operation, choice, node_before(problem, plan, machine, slot), slot)
