"""Moves that leave a machine idle on purpose, so that jobs are not complete too early.

They defer the lots' last steps. A *block* is a row of such steps on one machine, with no idle time between.
"""

from decode.edits import defer, highest_bound, lift, may_move
from decode.jit import inline, routine, signed
from decode.nodes import Record
from decode.plan import NOT_SET, Plan
from decode.problem import NO_TEAM, UNIT, Array, Problem
from decode.timing import setup_time
from decode.windows import last_fitting
from decode.working_time import time_after
from operators.moves.tools import MOVES, drag_lot, drop_after
from operators.randomness import below, chance, log_uniform

_LONGEST_SHIFT = 4  # mean durations
_OUT_OF_REACH = 1e12


@MOVES.register("finish_on_time", "move")
@routine
def finish_on_time(problem: Problem, plan: Plan, operation: int, stream: Array) -> bool:
    """Move a lot's last step along its machine to its due time, or into the idle time before that."""
    operation += problem.operations[operation].steps_left
    if not _may_idle(problem, plan, operation):
        return False
    nodes, node = plan.nodes, plan.nodes[operation]
    start, previous, slot = _latest_start(problem, node, problem.jobs[node.job].due), node.previous, node.slot
    if node.start >= start:
        return False
    start = start if chance(stream, 0.5) else node.start + 1 + below(stream, start - node.start)
    lift(problem, plan, operation)
    while may_move(plan, nodes[previous].next) and nodes[nodes[previous].next].start < start:
        previous = nodes[previous].next
        plan.ledger[0].work += 1
    if previous < len(plan.order) and nodes[previous].end > start and chance(stream, 0.5):
        previous = nodes[previous].previous if may_move(plan, previous) else previous
    following = nodes[previous].next
    near = nodes[following].slot if following < len(plan.order) else highest_bound(plan)
    if not drop_after(problem, plan, operation, node.choice, previous, near if chance(stream, 0.7) else slot):
        return False
    plan.edits[plan.ledger[0].edits - 1].deferral = max(0, _start_before_next(problem, plan, node))
    return drag_lot(problem, plan, operation)


@MOVES.register("shift_block", "move")
@routine
def shift_block(problem: Problem, plan: Plan, operation: int, stream: Array) -> bool:
    """Start a block of last steps, or its front or back, earlier or later."""
    operation += problem.operations[operation].steps_left
    if not _may_idle(problem, plan, operation):
        return False
    node, (first, last) = plan.nodes[operation], _block(problem, plan, operation)
    shift = _latest_start(problem, node, problem.jobs[node.job].due) - node.start
    if chance(stream, 0.7):
        shift = log_uniform(stream, int(_LONGEST_SHIFT * problem.summary[0].mean_duration))
        shift = shift if chance(stream, 0.5) else -shift
    elif chance(stream, 0.3):
        shift = _start_before_next(problem, plan, plan.nodes[last]) - plan.nodes[last].start
    if chance(stream, 0.5):
        first, last = (first, operation) if shift < 0 else (operation, last)
    if shift == 0 or _shift_cost(problem, plan, first, last, shift) > plan.ledger[0].limit:
        return False
    _shift(problem, plan, first, last, shift)
    return True


@MOVES.register("pass_in_block", "move")
@routine
def pass_in_block(problem: Problem, plan: Plan, operation: int, stream: Array) -> bool:
    """Move a last step to the best place in its block. Those that it passes make room, or the others."""
    operation += problem.operations[operation].steps_left
    nodes, node = plan.nodes, plan.nodes[operation]
    if not _may_idle(problem, plan, operation) or problem.machines[node.machine].kind != UNIT:
        return False
    (first, last), length = _block(problem, plan, operation), node.end - node.start
    way = 1 if chance(stream, 0.5) else -1
    shift = way * length if chance(stream, 0.5) else 0
    cost = _shift_cost(problem, plan, first, last, shift) if shift else 0.0
    cost -= _cost(problem, plan, operation, node.end + shift)
    passed, target, end, lowest = operation, operation, node.end, plan.ledger[0].limit
    while passed != (last if way > 0 else first):
        passed = signed(nodes[passed].next if way > 0 else nodes[passed].previous)
        other = nodes[passed]
        cost += _cost(problem, plan, passed, other.end + shift - way * length)
        cost -= _cost(problem, plan, passed, other.end + shift)
        there = (other.end if way > 0 else other.start + length) + shift
        if cost + _cost(problem, plan, operation, there) <= lowest:
            target, end, lowest = passed, there, cost + _cost(problem, plan, operation, there)
    if target == operation:
        return False
    if way > 0:
        _shift_apart(problem, plan, (first, operation, target, last), (shift, shift - length))
    else:
        _shift_apart(problem, plan, (first, target, operation, last), (shift, shift + length))
    slot = nodes[target].slot
    lift(problem, plan, operation)
    if not drop_after(
        problem, plan, operation, node.choice, target if way > 0 else nodes[target].previous, slot
    ):
        return False
    plan.edits[plan.ledger[0].edits - 1].deferral = _not_late(problem, node, end - length)
    return drag_lot(problem, plan, operation)


@MOVES.register("postpone", "move")
@routine
def postpone(problem: Problem, plan: Plan, operation: int, stream: Array) -> bool:
    """Start any step later, nearer to its lot's next one."""
    node = plan.nodes[operation]
    ends_lot = node.after >= len(plan.order)
    end = plan.progress[node.job].completion if ends_lot else plan.nodes[node.after].start
    latest = _latest_start(problem, node, end)
    if latest <= node.start or not problem.summary[0].has_deferrals:
        return False
    if chance(stream, 0.5):
        latest = node.start + log_uniform(stream, latest - node.start)
    elif chance(stream, 0.5) and node.next < len(plan.order):
        latest = min(latest, _latest_start(problem, node, _needed_from(problem, plan, node)))
    defer(problem, plan, operation, latest)
    return latest > node.start


@routine
def draw_deferrals(problem: Problem, plan: Plan, stream: Array) -> None:
    """For the last steps that another move has dropped: as early as they can go, as they were, or as late."""
    for index in range(plan.ledger[0].edits):
        edit, way = plan.edits[index], below(stream, 4)
        if not edit.lifted and edit.deferral == NOT_SET and way and _may_idle(problem, plan, edit.operation):
            node = plan.nodes[edit.operation]
            edit.deferral = max(0, node.deferral if way == 1 else _start_before_next(problem, plan, node))


@inline
def _may_idle(problem: Problem, plan: Plan, operation: int) -> bool:
    if not may_move(plan, operation) or problem.operations[operation].steps_left:
        return False
    return bool(problem.summary[0].earliness and problem.jobs[plan.nodes[operation].job].due < 2**31)


@routine
def _block(problem: Problem, plan: Plan, operation: int) -> tuple[int, int]:
    """Its first and its last operation."""
    nodes, first, last, length = plan.nodes, operation, operation, 0
    while _may_idle(problem, plan, nodes[first].previous) and _touches(problem, plan, nodes[first]):
        first, length = signed(nodes[first].previous), length + 1
    while _may_idle(problem, plan, nodes[last].next) and _touches(problem, plan, nodes[nodes[last].next]):
        last, length = signed(nodes[last].next), length + 1
    plan.ledger[0].work += length >> 1
    return first, last


@inline
def _touches(problem: Problem, plan: Plan, node: Record) -> bool:
    last = plan.nodes[node.previous]
    return bool(node.start <= last.end + setup_time(problem, last, node))


@inline
def _cost(problem: Problem, plan: Plan, operation: int, end: int) -> float:
    """Of a last step's job if the step ended then. An end that its lot cannot reach is ruled out."""
    node, ledger = plan.nodes[operation], plan.ledger[0]
    job, progress = problem.jobs[node.job], plan.progress[node.job]
    if end < min(node.end, plan.nodes[node.before].end + node.duration):
        return _OUT_OF_REACH
    end = end if progress.last == operation else max(end, progress.completion)
    late = ledger.late_rate * job.late_weight * max(0, end - job.due)
    early = ledger.early_rate * job.early_weight * max(0, job.due - end)
    return ledger.flow_rate * job.weight * end + late + early


@routine
def _shift_cost(problem: Problem, plan: Plan, first: int, last: int, shift: int) -> float:
    cost, operation = 0.0, first
    while True:
        end = plan.nodes[operation].end
        cost += _cost(problem, plan, operation, end + shift) - _cost(problem, plan, operation, end)
        if operation == last:
            return cost
        operation = signed(plan.nodes[operation].next)


@inline
def _shift(problem: Problem, plan: Plan, first: int, last: int, shift: int) -> None:
    _shift_apart(problem, plan, (first, first, last, last), (shift, shift))


@routine
def _shift_apart(
    problem: Problem, plan: Plan, bounds: tuple[int, int, int, int], shifts: tuple[int, int]
) -> None:
    """The operations from the second bound to the third by the second shift, and the rest by the first."""
    operation, shift = bounds[0], shifts[0]
    while True:
        node, shift = plan.nodes[operation], shifts[1] if operation == bounds[1] else shift
        deferral = _not_late(problem, node, node.start + shift)
        if shift and deferral != node.deferral:
            defer(problem, plan, operation, deferral)
        if operation == bounds[3]:
            return
        operation, shift = signed(node.next), shifts[0] if operation == bounds[2] else shift


@inline
def _not_late(problem: Problem, node: Record, start: int) -> int:
    """A step that is pushed beyond its due time comes back by itself."""
    return max(0, min(start, problem.jobs[node.job].due - node.duration))


@routine
def _start_before_next(problem: Problem, plan: Plan, node: Record) -> int:
    """The latest that keeps its due time, and does not push the next operation on its machine."""
    end = problem.jobs[node.job].due
    return _latest_start(
        problem, node, min(end, _needed_from(problem, plan, node)) if node.next < len(plan.order) else end
    )


@inline
def _needed_from(problem: Problem, plan: Plan, node: Record) -> int:
    following = plan.nodes[node.next]
    if problem.machines[node.machine].kind != UNIT and following.start < node.end:
        return following.start + node.duration
    return following.start - setup_time(problem, node, following)


@routine
def _latest_start(problem: Problem, node: Record, end: int) -> int:
    """To end by then, within the hours of its machine and about those of its team."""
    machine = problem.machines[node.machine]
    if machine.pauses:
        return time_after(problem, machine, node.window, end, -node.duration)
    if node.team != NO_TEAM and machine.attended >= node.duration:
        end = last_fitting(problem.windows, problem.teams[node.team], end, node.duration) + node.duration
    return last_fitting(problem.windows, machine, end, node.duration)
