"""Ruin and recreate: lift whole lots or jobs, and thread them back in step by step."""

import numpy as np

from decode.edits import NO_SLOT, lift, may_move
from decode.jit import inline, routine
from decode.plan import Plan
from decode.problem import Array, Problem
from operators.moves.insertion import insert_well
from operators.moves.tools import MOVES, partner
from operators.randomness import chance

_MOST_OPERATIONS = 80  # a job with more moves a lot at a time

Span = tuple[int, int]


@MOVES.register("thread", "move")
@routine
def thread(problem: Problem, plan: Plan, operation: int, stream: Array) -> bool:
    """Thread a lot or a job back in from another time."""
    span = _lot_or_job(problem, operation, stream)
    guide = plan.nodes[partner(problem, plan, span[0], stream)]
    time, near = guide.start, guide.slot
    _lift_all(problem, plan, span)
    return _thread_in(problem, plan, span, time, near, stream)


@MOVES.register("reroute", "move")
@routine
def reroute(problem: Problem, plan: Plan, operation: int, stream: Array) -> bool:
    """Thread a lot's remaining steps back in, from where it stands."""
    entry = problem.operations[operation]
    span = operation, operation - entry.step + problem.jobs[entry.job].steps
    time, near = plan.nodes[operation].start if entry.step == 0 else 0, plan.nodes[operation].slot
    _lift_all(problem, plan, span)
    return _thread_in(problem, plan, span, time, near, stream)


@MOVES.register("rebuild", "move")
@routine
def rebuild(problem: Problem, plan: Plan, operation: int, stream: Array) -> bool:
    """Lift two lots or jobs, and thread each back in from the other's start."""
    other = partner(problem, plan, operation, stream)
    if plan.nodes[other].job == plan.nodes[operation].job:
        return False
    span, other_span = _lot_or_job(problem, operation, stream), _lot_or_job(problem, other, stream)
    first, other_first = plan.nodes[span[0]], plan.nodes[other_span[0]]
    time, near = first.start, first.slot
    other_time, other_near = other_first.start, other_first.slot
    _lift_all(problem, plan, span)
    _lift_all(problem, plan, other_span)
    return _thread_in(problem, plan, span, other_time, other_near, stream) and _thread_in(
        problem, plan, other_span, time, near, stream
    )


@inline
def _lot_or_job(problem: Problem, operation: int, stream: Array) -> Span:
    entry = problem.operations[operation]
    job = problem.jobs[entry.job]
    size = job.lots * job.steps
    if size <= _MOST_OPERATIONS and chance(stream, 0.5):
        return job.first_operation, job.first_operation + size
    first = operation - entry.step
    return first, first + job.steps


@inline
def _lift_all(problem: Problem, plan: Plan, span: Span) -> None:
    for operation in range(span[0], span[1]):
        if may_move(plan, operation):
            lift(problem, plan, operation)


@inline
def _thread_in(problem: Problem, plan: Plan, span: Span, time: int, near: int, stream: Array) -> bool:
    for operation in range(span[0], span[1]):
        node = plan.nodes[operation]
        if node.slot == NO_SLOT:
            slot = max(near, np.int64(plan.nodes[node.before].slot))
            if not insert_well(problem, plan, operation, time, slot, stream):
                return False
    return plan.ledger[0].edits > 0
