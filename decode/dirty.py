"""Which of a plan's operations wait to be retimed: a bit for each slot."""

import numpy as np

from decode.jit import inline
from decode.plan import Plan


@inline
def mark(plan: Plan, operation: int) -> int:
    """1 if it was not marked yet. A sentinel is never marked."""
    slot = plan.nodes[operation].slot
    bit = np.uint64(operation < len(plan.order)) << np.uint64(slot & 63)
    old = plan.dirty[slot >> 6]
    plan.dirty[slot >> 6] = old | bit
    return int(old != old | bit)


@inline
def mark_owner(plan: Plan, index: int) -> int:
    """Of a node in a team's list, which may be a claim."""
    return mark(plan, plan.nodes[index].owner)


@inline
def unmark_all(plan: Plan, word: int, waiting: int) -> None:
    """So many are marked, from that word on."""
    while waiting > 0:
        while plan.dirty[word] != 0:
            plan.dirty[word] &= plan.dirty[word] - np.uint64(1)
            waiting -= 1
        word += 1


@inline
def touch(plan: Plan, operation: int) -> None:
    """Put the operation, once, among those that are to be settled or restored."""
    ledger, node = plan.ledger[0], plan.nodes[operation]
    if not node.touched:
        node.touched, node.raises, node.passed_on = True, 0, 0.0
        plan.retimed[ledger.retimed] = operation
        ledger.retimed += 1
