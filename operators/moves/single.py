"""The plain move of one operation, which no estimate filters: it reaches what estimates misjudge."""

from decode.edits import lift, node_before
from decode.jit import inline
from decode.nodes import option_of
from decode.plan import Plan
from decode.problem import Array, Problem
from operators.moves.tools import MOVES, drag_lot, drop_after, random_choice, walk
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
