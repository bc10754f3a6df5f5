"""Ruin and recreate: lift a whole lot or job, and thread it back in step by step."""

from decode.edits import NO_SLOT, lift, may_move
from decode.jit import inline, routine
from decode.plan import SPACING, Plan
from decode.problem import Array, Problem
from operators.moves.insertion import insert_well
from operators.moves.tools import MOVES, partner
from operators.randomness import below, chance, log_uniform

_HURRY_REACH = 12  # positions a machine
_MOST_OPERATIONS = 80  # a job with more moves a lot at a time


@MOVES.register("thread", "move")
@routine
def thread(problem: Problem, plan: Plan, operation: int, stream: Array) -> bool:
    """Thread a lot or a job back in from another time."""
    first, last = lot_or_job(problem, operation, stream)
    guide = plan.nodes[partner(problem, plan, first, stream)]
    return _thread_from(problem, plan, first, last, guide.start, guide.slot, stream)


@MOVES.register("hurry", "move")
@routine
def hurry(problem: Problem, plan: Plan, operation: int, stream: Array) -> bool:
    """Thread a lot or a job that keeps breaking a rule back in from an earlier time."""
    if plan.progress[plan.nodes[operation].job].surcharge == 0 or not breaks_rule(problem, plan, operation):
        return False
    first, last = lot_or_job(problem, operation, stream)
    if chance(stream, 0.3):
        first = max(first, operation - below(stream, 2))
    position = plan.nodes[first].slot // SPACING - log_uniform(stream, _HURRY_REACH * len(problem.machines))
    guide = plan.nodes[plan.order[max(plan.ledger[0].first, min(position, plan.ledger[0].last - 1))]]
    return _thread_from(problem, plan, first, last, guide.start, guide.slot, stream)


@inline
def breaks_rule(problem: Problem, plan: Plan, operation: int) -> bool:
    node = plan.nodes[operation]
    late = plan.progress[node.job].completion > problem.jobs[node.job].due
    return bool(late or node.overrun > 0 or node.overwait > 0)


@routine
def _thread_from(
    problem: Problem, plan: Plan, first: int, last: int, time: int, near: int, stream: Array
) -> bool:
    for step in range(first, last):
        if may_move(plan, step):
            lift(problem, plan, step)
    for step in range(first, last):
        node = plan.nodes[step]
        slot = max(near, plan.nodes[node.before].slot)
        if node.slot == NO_SLOT and not insert_well(problem, plan, step, time, slot, stream):
            return False
    return True


@inline
def lot_or_job(problem: Problem, operation: int, stream: Array) -> tuple[int, int]:
    """The first operation, and the one after the last."""
    entry = problem.operations[operation]
    job = problem.jobs[entry.job]
    if job.operations <= _MOST_OPERATIONS and chance(stream, 0.5):
        return job.first_operation, job.first_operation + job.operations
    return operation - entry.step, operation + entry.steps_left + 1
