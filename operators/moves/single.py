"""Moves of one or two operations."""

from decode.edits import lift, may_move, node_before
from decode.jit import inline
from decode.nodes import option_of
from decode.plan import Plan
from decode.problem import Array, Problem
from operators.moves.insertion import insert_well
from operators.moves.tools import MOVES, NO_CHOICE, choice_on, drag_lot, drop_after, random_choice, walk
from operators.randomness import below, chance, log_uniform

_FARTHEST = 6  # operations passed on a machine


@MOVES.register("relocate", "move")
@inline
def relocate(problem: Problem, plan: Plan, operation: int, stream: Array) -> bool:
    """Move an operation along its machine or to another, dragging its lot's steps if need be."""
    node = plan.nodes[operation]
    choice = random_choice(problem, operation, stream)
    slot, steps = node.slot, log_uniform(stream, _FARTHEST)
    old_previous, stays = node.previous, choice == node.choice
    lift(problem, plan, operation)
    if stays:
        previous = walk(plan, old_previous, steps if chance(stream, 0.5) else -steps)
        if previous == old_previous:
            return False
    else:
        previous = node_before(problem, plan, option_of(problem, operation, choice).machine, slot)
        previous = walk(plan, previous, below(stream, 3) - 1)
    return drop_after(problem, plan, operation, choice, previous, slot) and drag_lot(problem, plan, operation)


@MOVES.register("exchange", "move")
@inline
def exchange(problem: Problem, plan: Plan, operation: int, stream: Array) -> bool:
    """Two operations of about the same time take each other's machine and place."""
    node = plan.nodes[operation]
    choice = random_choice(problem, operation, stream)
    if choice == node.choice:
        other = walk(plan, operation, 1 + log_uniform(stream, _FARTHEST))
    else:
        other = node_before(problem, plan, option_of(problem, operation, choice).machine, node.slot)
        other = walk(plan, other, below(stream, 4) - 1)
    if other == operation or other == node.next or not may_move(plan, other):
        return False
    other_choice = choice_on(problem, other, node.machine)
    if other_choice == NO_CHOICE:
        return False
    slot, other_slot = node.slot, plan.nodes[other].slot
    previous, other_previous = node.previous, plan.nodes[other].previous
    lift(problem, plan, operation)
    lift(problem, plan, other)
    return (
        drop_after(problem, plan, operation, choice, other_previous, slot)
        and drop_after(problem, plan, other, other_choice, previous, other_slot)
        and not _same_lot(problem, operation, other)
        and drag_lot(problem, plan, operation)
        and drag_lot(problem, plan, other)
    )


@MOVES.register("reinsert", "move")
@inline
def reinsert(problem: Problem, plan: Plan, operation: int, stream: Array) -> bool:
    """Put an operation where the present times and prices say it costs least."""
    node = plan.nodes[operation]
    previous, slot = node.previous, node.slot
    lift(problem, plan, operation)
    return insert_well(problem, plan, operation, 0, slot, stream) and node.previous != previous


@inline
def _same_lot(problem: Problem, one: int, other: int) -> bool:
    return one - problem.operations[one].step == other - problem.operations[other].step
