"""Changing a plan: lift an operation out, drop it into a free slot. Every edit is logged for undoing.

A move may leave things in disorder on its way, but must end with every lifted operation dropped
and every lot's slots increasing, or else be undone.
"""

import numpy as np

from decode.jit import inline, routine
from decode.nodes import assign, link, unlink
from decode.plan import FREE, NOT_SET, SPACING, Plan, anchor_index, unsettle
from decode.problem import SHARED, Problem
from decode.stays import LATEST_ARRIVAL

NO_SLOT = 0  # also the slot of every sentinel, and of a lifted operation


@inline
def lift(problem: Problem, plan: Plan, operation: int) -> None:
    node = plan.nodes[operation]
    _log(plan, operation, True)
    plan.ledger[0].more_busy -= node.duration
    machine = problem.machines[node.machine]
    if machine.kind == SHARED or machine.holds:
        follower = plan.nodes[node.next]
        follower.reach = max(
            follower.reach, node.reach, node.settled_left if machine.holds else node.settled_end
        )
    unlink(plan.nodes, operation)
    plan.occupants[node.slot] = FREE
    node.slot = NO_SLOT


@inline
def drop(problem: Problem, plan: Plan, operation: int, choice: int, previous: int, slot: int) -> None:
    """`previous` is the node that `slot` follows on the chosen machine."""
    _insert(problem, plan, operation, choice, previous, slot)
    plan.nodes[operation].moved = True
    plan.ledger[0].more_busy += plan.nodes[operation].duration
    _log(plan, operation, False)


@routine
def defer(problem: Problem, plan: Plan, operation: int, time: int) -> None:
    """Give an operation that is not lifted another deferral."""
    node = plan.nodes[operation]
    choice, previous, slot = node.choice, node.previous, node.slot
    lift(problem, plan, operation)
    drop(problem, plan, operation, choice, previous, slot)
    plan.edits[plan.ledger[0].edits - 1].deferral = max(0, min(time, LATEST_ARRIVAL))


@inline
def undo_edits(problem: Problem, plan: Plan) -> None:
    ledger = plan.ledger[0]
    for index in range(ledger.edits - 1, -1, -1):
        edit = plan.edits[index]
        if edit.lifted:
            _insert(problem, plan, edit.operation, edit.choice, edit.previous, edit.slot)
            unsettle(plan.nodes[edit.operation], False)
        else:
            unlink(plan.nodes, edit.operation)
            plan.occupants[edit.slot] = FREE
    ledger.work += 2 * ledger.edits
    ledger.edits = 0


@inline
def log_is_full(plan: Plan) -> bool:
    return plan.ledger[0].edits + 2 > len(plan.edits)


@inline
def may_move(plan: Plan, node_index: int) -> bool:
    """False for sentinels, lifted operations, and operations outside the ledger's positions."""
    return lowest_bound(plan) < plan.nodes[node_index].slot < highest_bound(plan)


@inline
def lowest_bound(plan: Plan) -> int:
    return plan.ledger[0].first * SPACING


@inline
def highest_bound(plan: Plan) -> int:
    return plan.ledger[0].last * SPACING + 1


@inline
def floor_of(plan: Plan, predecessor: int) -> int:
    """What a slot must exceed to follow that node."""
    return max(lowest_bound(plan), plan.nodes[predecessor].slot)


@inline
def ceiling_of(plan: Plan, successor: int) -> int:
    """What a slot must stay below to precede that node."""
    slot = plan.nodes[successor].slot
    return highest_bound(plan) if slot == NO_SLOT else min(slot, highest_bound(plan))


@inline
def free_slot(plan: Plan, wanted: int, floor: int, ceiling: int) -> int:
    """A free slot near `wanted`, strictly between the bounds and not hard against one, or NO_SLOT."""
    margin = max(1, min(SPACING // 2 - 1, (ceiling - floor) >> 1))
    wanted = max(floor + margin, min(ceiling - margin, wanted))
    for slot in range(wanted, ceiling):
        if plan.occupants[slot] == FREE:
            return slot
    for slot in range(min(wanted, ceiling) - 1, floor, -1):
        if plan.occupants[slot] == FREE:
            return slot
    return NO_SLOT


@inline
def node_before(problem: Problem, plan: Plan, machine: int, slot: int) -> int:
    """The machine's last node in a slot below `slot`: its sentinel if there is none."""
    nodes = plan.nodes
    index = anchor_index(problem, plan, machine, slot)
    found = plan.anchors[index]
    while nodes[found].machine != machine or nodes[found].slot == NO_SLOT:
        index -= len(problem.machines)
        if index < 0:
            found = np.uint32(len(plan.order) + machine)
            break
        found = plan.anchors[index]
    while found < len(plan.order) and nodes[found].slot >= slot:
        found = nodes[found].previous
    while NO_SLOT < nodes[nodes[found].next].slot < slot:
        found = nodes[found].next
    plan.anchors[anchor_index(problem, plan, machine, slot)] = found
    return found


@inline
def _insert(problem: Problem, plan: Plan, operation: int, choice: int, previous: int, slot: int) -> None:
    assign(problem, plan.nodes[operation], operation, choice)
    link(plan.nodes, operation, previous)
    plan.nodes[operation].slot = slot
    plan.occupants[slot] = operation


@inline
def _log(plan: Plan, operation: int, lifted: bool) -> None:
    ledger, node = plan.ledger[0], plan.nodes[operation]
    edit = plan.edits[ledger.edits]
    edit.operation, edit.lifted, edit.choice, edit.slot = operation, lifted, node.choice, node.slot
    edit.previous, edit.next, edit.deferral = node.previous, node.next, NOT_SET
    ledger.edits += 1
