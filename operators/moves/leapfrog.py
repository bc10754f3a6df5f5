"""Two runs change places, and take the rest of their lots along.

A run that only moves ahead gains nothing while its lots' later steps still wait their old turns.
"""

from decode.edits import lift, may_move
from decode.jit import routine
from decode.plan import Plan
from decode.problem import BATCH, Array, Problem
from operators.moves.insertion import insert_well
from operators.moves.runs import move_all, run_of
from operators.moves.tools import MOVES, walk


@MOVES.register("leapfrog", "move")
@routine
def leapfrog(problem: Problem, plan: Plan, operation: int, stream: Array) -> bool:
    """A run passes the one before it, and the later steps of both are threaded in at their new times."""
    nodes, ledger = plan.nodes, plan.ledger[0]
    first, size = run_of(problem, plan, operation)
    if not may_move(plan, nodes[first].previous):
        return False
    passed, passed_size = run_of(problem, plan, nodes[first].previous)
    if size + passed_size == 2 and problem.machines[nodes[first].machine].kind != BATCH:
        return False
    advance, end = nodes[first].start - nodes[passed].start, nodes[walk(plan, first, size - 1)].end
    if not _lift_later_steps(problem, plan, first, size):
        return False
    advancing = ledger.edits
    if not _lift_later_steps(problem, plan, passed, passed_size):
        return False
    lifted = ledger.edits
    if lifted == 0 or not move_all(problem, plan, first, size, nodes[passed].previous):
        return False
    for index in range(lifted):
        step = plan.edits[index].operation
        before = nodes[nodes[step].before]
        if index < advancing and (index == 0 or plan.edits[index - 1].operation != nodes[step].before):
            before.end -= advance  # a draft: retiming and undoing both start from the settled times
        if not insert_well(problem, plan, step, 0 if index < advancing else end, before.slot, stream):
            return False
    return True


@routine
def _lift_later_steps(problem: Problem, plan: Plan, first: int, size: int) -> bool:
    """False if one may not move, or comes back to the run's machine."""
    nodes, operation = plan.nodes, first
    for _ in range(size):
        step = nodes[operation].after
        while step < len(plan.order):
            if not may_move(plan, step) or nodes[step].machine == nodes[first].machine:
                return False
            lift(problem, plan, step)
            step = nodes[step].after
        operation = nodes[operation].next
    return True
