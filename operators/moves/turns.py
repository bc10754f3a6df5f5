"""Moves for teams and waits, where an operation's turn counts even if its machine's order stays."""

from decode.edits import NO_SLOT, free_slot, highest_bound, lift, lowest_bound, may_move
from decode.jit import inline, routine
from decode.plan import SPACING, Plan
from decode.problem import Array, Problem
from operators.moves.threading import lot_or_job
from operators.moves.tools import MOVES, drag_lot, drop_at, random_choice
from operators.randomness import chance, log_uniform

_TURN_REACH, _LOT_REACH = 2, 8  # positions a machine


@MOVES.register("change_turn", "move")
@routine
def change_turn(problem: Problem, plan: Plan, operation: int, stream: Array) -> bool:
    """List an operation ahead of the one that it waits for, or a little earlier or later."""
    node = plan.nodes[operation]
    wanted = node.slot + _offset(_TURN_REACH * len(problem.machines), stream)
    if may_move(plan, node.cause) and node.cause != node.before and chance(stream, 0.5):
        wanted = plan.nodes[node.cause].slot - SPACING // 2
    choice = random_choice(problem, operation, stream) if chance(stream, 0.3) else node.choice
    lift(problem, plan, operation)
    slot = free_slot(plan, wanted, lowest_bound(plan), highest_bound(plan))
    if slot == NO_SLOT:
        return False
    drop_at(problem, plan, operation, choice, slot)
    return drag_lot(problem, plan, operation)


@MOVES.register("shift_lot", "move")
@routine
def shift_lot(problem: Problem, plan: Plan, operation: int, stream: Array) -> bool:
    """List all the steps of a lot or a job earlier or later by the same distance."""
    first, last = lot_or_job(problem, operation, stream)
    offset = _offset(min(len(plan.order), _LOT_REACH * len(problem.machines)), stream)
    for step in range(first, last):
        if not may_move(plan, step):
            return False
        lift(problem, plan, step)
    for step in range(first, last):
        node = plan.nodes[step]
        floor = max(lowest_bound(plan), plan.nodes[node.before].slot)
        slot = free_slot(plan, plan.edits[step - first].slot + offset, floor, highest_bound(plan))
        if slot == NO_SLOT:
            return False
        drop_at(problem, plan, step, node.choice, slot)
    return True


@inline
def _offset(positions: int, stream: Array) -> int:
    slots = SPACING * log_uniform(stream, positions) + SPACING // 2
    return slots if chance(stream, 0.5) else -slots
