"""Two lots take each other's machines and places, in one step or in several."""

import math

from decode.edits import lift, may_move, node_before
from decode.jit import inline, routine
from decode.nodes import option_of
from decode.plan import Plan
from decode.problem import Array, Problem
from decode.working_time import time_after, time_between
from operators.moves.estimates import Draft, draft, end_cost, onward_of, start_behind, start_cost
from operators.moves.tools import MOVES, NO_CHOICE, choice_on, drag_lot, drop_at, random_choice, walk
from operators.randomness import below
from operators.scratch import lot_start

_RIVALS = 6  # tried along one machine
_DOUBT = 0.5  # x the mean duration and weight, a step: estimates of several steps count some delays twice


@MOVES.register("exchange", "move")
@inline
def exchange(problem: Problem, plan: Plan, operation: int, stream: Array) -> bool:
    """Scan a machine for an operation worth swapping with."""
    return _swap_with_a_rival(problem, plan, operation, False, stream)


@MOVES.register("trade", "move")
@inline
def trade(problem: Problem, plan: Plan, operation: int, stream: Array) -> bool:
    """Scan a machine for a lot worth swapping with: in all steps, or from one on, or up to it."""
    return _swap_with_a_rival(problem, plan, operation, True, stream)


@inline
def _extent(problem: Problem, one: int, other: int, part: int) -> tuple[int, int]:
    """How many steps before and after these two take part: only later ones (0), earlier ones (1), or both."""
    back = min(problem.operations[one].step, problem.operations[other].step)
    ahead = min(problem.operations[one].steps_left, problem.operations[other].steps_left)
    return (0 if part == 0 else back), (0 if part == 1 else ahead)


@routine
def _swap_with_a_rival(problem: Problem, plan: Plan, operation: int, lots: bool, stream: Array) -> bool:
    node = plan.nodes[operation]
    machine = option_of(problem, operation, random_choice(problem, operation, stream)).machine
    other = operation
    if machine != node.machine:
        other = walk(plan, node_before(problem, plan, machine, node.slot), below(stream, 3) - 3)
    part = below(stream, 3)
    for _ in range(_RIVALS):
        other = plan.nodes[other].next
        if not may_move(plan, other):
            break
        back, ahead = _extent(problem, operation, other, part) if lots else (0, 0)
        if lot_start(problem, operation) == lot_start(problem, other) or lots != (back + ahead > 0):
            continue
        if _promising(problem, plan, operation - back, other - back, back + ahead + 1):
            return _swap_steps(problem, plan, operation - back, other - back, back + ahead + 1)
    return False


@inline
def _promising(problem: Problem, plan: Plan, first: int, other_first: int, steps: int) -> bool:
    nodes, ledger = plan.nodes, plan.ledger[0]
    ready, other_ready = nodes[nodes[first].before].end, nodes[nodes[other_first].before].end
    cost = 0.0
    for step in range(steps):
        one, other = first + step, other_first + step
        ledger.work += 2
        if nodes[other].next == one:
            step_cost, other_ready, ready = _step_cost(problem, plan, other, one, other_ready, ready)
        else:
            step_cost, ready, other_ready = _step_cost(problem, plan, one, other, ready, other_ready)
        cost += step_cost
        if cost == math.inf:
            return False
    cost += end_cost(problem, plan, onward_of(problem, plan, first + steps - 1), ready)
    cost += end_cost(problem, plan, onward_of(problem, plan, other_first + steps - 1), other_ready)
    summary = problem.summary[0]
    return cost <= ledger.limit + _DOUBT * summary.mean_duration * summary.mean_weight * (steps - 1)


@inline
def _step_cost(
    problem: Problem, plan: Plan, one: int, other: int, ready: int, other_ready: int
) -> tuple[float, int, int]:
    """What the swap costs the two machines' followers, and the two new ends."""
    node, other_node = plan.nodes[one], plan.nodes[other]
    choice, other_choice = (
        choice_on(problem, one, other_node.machine, other_node.team),
        choice_on(problem, other, node.machine, node.team),
    )
    if choice == NO_CHOICE or other_choice == NO_CHOICE:
        return math.inf, ready, other_ready
    other_placed = draft(problem, plan, other, other_choice, node.previous, other_ready)
    if node.next == other:
        start = max(ready, other_placed.end + time_between(problem, node, node.end, other_node.start))
        end = time_after(problem, problem.machines[node.machine], node.window, start, node.duration)
        placed = Draft(one, choice, start, end)
        cost = 0.0
    else:
        placed = draft(problem, plan, one, choice, other_node.previous, ready)
        cost = start_cost(problem, plan, node.next, start_behind(problem, plan, other_placed, node.next))
    cost += start_cost(problem, plan, other_node.next, start_behind(problem, plan, placed, other_node.next))
    return cost, placed.end, other_placed.end


@routine
def _swap_steps(problem: Problem, plan: Plan, first: int, other_first: int, steps: int) -> bool:
    """Each step can use the other's machine."""
    for step in range(steps):
        one, other = first + step, other_first + step
        if not (may_move(plan, one) and may_move(plan, other)):
            return False
        node, other_node = plan.nodes[one], plan.nodes[other]
        choice, other_choice = (
            choice_on(problem, one, other_node.machine, other_node.team),
            choice_on(problem, other, node.machine, node.team),
        )
        slot, other_slot = node.slot, other_node.slot
        lift(problem, plan, one)
        lift(problem, plan, other)
        drop_at(problem, plan, one, choice, other_slot)
        drop_at(problem, plan, other, other_choice, slot)
    for end in (first, other_first, first + steps - 1, other_first + steps - 1):
        if not drag_lot(problem, plan, end):
            return False
    return True
