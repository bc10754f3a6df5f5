"""Moves in which lots or jobs take each other's places."""

import numpy as np

from decode.edits import lift, may_move, node_before
from decode.jit import inline, routine
from decode.nodes import option_of
from decode.plan import Plan
from decode.problem import Array, Problem
from operators.moves.tools import MOVES, NO_CHOICE, choice_on, drag_lot, drop_at, random_choice, walk
from operators.randomness import below, chance, log_uniform

_FARTHEST = 12  # operations passed on a machine


@MOVES.register("trade", "move")
@routine
def trade(problem: Problem, plan: Plan, operation: int, stream: Array) -> bool:
    """Two lots that compete for a machine trade places: in all their steps, or from one on, or up to it."""
    other = _rival(problem, plan, operation, stream)
    if not may_move(plan, other):
        return False
    step, other_step = problem.operations[operation].step, problem.operations[other].step
    if operation - step == other - other_step:
        return False
    back = min(step, other_step)
    ahead = min(_steps_left(problem, operation), _steps_left(problem, other))
    extent = below(stream, 4)
    back, ahead = (0 if extent == 0 else back), (0 if extent == 1 else ahead)
    for offset in range(-back, ahead + 1):
        if not _swap(problem, plan, operation + offset, other + offset):
            return False
    for end in (operation - back, other - back, operation + ahead, other + ahead):
        if not drag_lot(problem, plan, end):
            return False
    return True


@MOVES.register("overtake", "move")
@routine
def overtake(problem: Problem, plan: Plan, operation: int, stream: Array) -> bool:
    """A lot passes the next one on a machine, and on every machine where it runs right behind that lot."""
    nodes = plan.nodes
    ahead = nodes[operation].previous
    if not may_move(plan, ahead) or nodes[ahead].job == nodes[operation].job:
        return False
    job = nodes[ahead].job
    first = operation - problem.operations[operation].step
    passed = 0
    for step in range(first, operation + _steps_left(problem, operation) + 1):
        ahead = nodes[step].previous
        if may_move(plan, step) and may_move(plan, ahead) and nodes[ahead].job == job:
            if not _swap(problem, plan, step, ahead):
                return False
            if not (drag_lot(problem, plan, step) and drag_lot(problem, plan, ahead)):
                return False
            passed += 1
    return passed > 1


@inline
def _rival(problem: Problem, plan: Plan, operation: int, stream: Array) -> int:
    machine = option_of(problem, operation, random_choice(problem, operation, stream)).machine
    beside = node_before(problem, plan, machine, plan.nodes[operation].slot + 1)
    steps = log_uniform(stream, _FARTHEST)
    return walk(plan, beside, steps if chance(stream, 0.5) else 1 - steps)


@inline
def _steps_left(problem: Problem, operation: int) -> int:
    entry = problem.operations[operation]
    return np.int64(problem.jobs[entry.job].steps) - entry.step - 1


@inline
def _swap(problem: Problem, plan: Plan, one: int, other: int) -> bool:
    """Exchange slots, and machines too where both can."""
    if not (may_move(plan, one) and may_move(plan, other)) or plan.ledger[0].edits + 4 > len(plan.edits):
        return False
    node, other_node = plan.nodes[one], plan.nodes[other]
    choice, other_choice = (
        choice_on(problem, one, other_node.machine),
        choice_on(problem, other, node.machine),
    )
    if choice == NO_CHOICE or other_choice == NO_CHOICE:
        choice, other_choice = node.choice, other_node.choice
    slot, other_slot = node.slot, other_node.slot
    lift(problem, plan, one)
    lift(problem, plan, other)
    drop_at(problem, plan, one, choice, other_slot)
    drop_at(problem, plan, other, other_choice, slot)
    return True
