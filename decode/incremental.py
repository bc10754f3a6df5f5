"""Incremental decoding: retime what a plan's open edits reach, then keep or undo them.

Operations are retimed in slot order, each only if a predecessor changed. Once past the last edit,
the cost so far plus the prices of the delays still under way is a lower bound on the final cost:
exactly so on unit machines without windows, and nearly so elsewhere. A hopeless move stops there.
The bound only ever rejects; a move that is kept has been retimed in full.
"""

import math

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from decode.decoder import last_to_finish
from decode.edits import undo_edits
from decode.jit import inline
from decode.nodes import Record
from decode.plan import Plan, settle, unsettle
from decode.prices import reprice_job, transfer
from decode.problem import MAKESPAN, SHARED, Problem
from decode.timing import overrun_of, place


@inline
def evaluate(problem: Problem, plan: Plan, limit: float) -> float:
    """What the open edits add to the cost, or infinity once that looks sure to exceed `limit`."""
    ledger, dirty = plan.ledger[0], plan.dirty
    first_edit, last_edit, waiting = _mark_edited(plan)
    word = first_edit >> 6
    under_way, bounded = 0.0, False
    # Overrun has no prices, so allow that the move may yet remove all of it.
    limit += ledger.overrun_rate * ledger.overrun
    while waiting > 0:
        while dirty[word] == 0:
            word += 1
        slot = (word << 6) + np.int64(trailing_zeros(dirty[word]))  # type: ignore[call-arg]
        dirty[word] &= dirty[word] - np.uint64(1)
        operation = np.uint32(plan.occupants[slot])
        waiting += _retime(problem, plan, operation) - 1
        if slot < last_edit:
            continue
        if bounded:
            under_way += _passed_on(plan, operation)
        else:
            for index in range(ledger.retimed):
                under_way += _passed_on(plan, plan.retimed[index])
            bounded = True
        if under_way + _added_cost(ledger) > limit:
            _unmark(plan, word, waiting)
            return math.inf
    return _added_cost(ledger)


@inline
def keep(problem: Problem, plan: Plan) -> None:
    """Settle edits that `evaluate` has retimed in full."""
    ledger = plan.ledger[0]
    for index in range(ledger.retimed):
        node = plan.nodes[plan.retimed[index]]
        settle(node)
        if node.cause != node.settled_cause:
            if node.price != 0:
                transfer(plan, node.settled_cause, node.cause, node.price)
            node.settled_cause = node.cause
    if problem.summary[0].objective == MAKESPAN:
        _update_makespan(plan)
    for index in range(ledger.changed_jobs):
        job = plan.changed_jobs[index]
        reprice_job(problem, plan, job)
        progress = plan.progress[job]
        progress.settled_completion, progress.settled_last = progress.completion, progress.last
        progress.changed = False
    ledger.flow_time += ledger.more_flow_time
    ledger.lateness += ledger.more_lateness
    ledger.overrun += ledger.more_overrun
    ledger.work += 2 * ledger.edits
    ledger.edits = 0
    _close(ledger)


@inline
def undo(problem: Problem, plan: Plan) -> None:
    """Take back the open edits, whether or not they were evaluated."""
    ledger = plan.ledger[0]
    for index in range(ledger.retimed):
        unsettle(plan.nodes[plan.retimed[index]])
    for index in range(ledger.changed_jobs):
        progress = plan.progress[plan.changed_jobs[index]]
        progress.completion, progress.last = progress.settled_completion, progress.settled_last
        progress.changed = False
    undo_edits(problem, plan)
    _close(ledger)


@inline
def _retime(problem: Problem, plan: Plan, operation: int) -> int:
    """Returns how many more operations now wait to be retimed."""
    ledger, node = plan.ledger[0], plan.nodes[operation]
    plan.retimed[ledger.retimed] = operation
    ledger.retimed += 1
    place(problem, plan.nodes, operation, node.previous)
    node.overrun = overrun_of(problem, plan.nodes, node)
    ledger.more_overrun += node.overrun - node.settled_overrun
    shifted = node.end != node.settled_end
    changed = (
        shifted | (node.moved != 0) | (node.fill != node.settled_fill) | (node.peak != node.settled_peak)
    )
    if problem.machines[node.machine].kind == SHARED:
        # In a cell, a change reaches everything that starts before the changed lot has left.
        reach = max(node.reach, node.end, node.settled_end) if changed else node.reach
        node.reach = 0
        if changed or node.start < reach:
            plan.nodes[node.next].reach = max(plan.nodes[node.next].reach, reach)
            changed = True
    marked = _mark(plan, node.next) if changed else 0
    if shifted:
        if node.after < len(plan.order):
            marked += _mark(plan, node.after)
        else:
            _update_job(problem, plan, operation)
    return marked


@inline
def _update_job(problem: Problem, plan: Plan, operation: int) -> None:
    ledger, node = plan.ledger[0], plan.nodes[operation]
    job, progress = problem.jobs[node.job], plan.progress[node.job]
    if node.end <= progress.completion and progress.last != operation:
        return
    if not progress.changed:
        progress.changed = True
        plan.changed_jobs[ledger.changed_jobs] = node.job
        ledger.changed_jobs += 1
    old = progress.completion
    progress.last = operation if node.end > old else last_to_finish(problem, plan.nodes, node.job)
    new = progress.completion = plan.nodes[progress.last].end
    ledger.more_flow_time += job.weight * (new - old)
    ledger.more_lateness += job.late_weight * (max(new, job.due) - max(old, job.due))
    ledger.more_excess += max(new, ledger.target) - max(old, ledger.target)
    ledger.work += job.lots >> 3


@inline
def _update_makespan(plan: Plan) -> None:
    ledger = plan.ledger[0]
    shrunk = False
    latest = ledger.makespan
    for index in range(ledger.changed_jobs):
        progress = plan.progress[plan.changed_jobs[index]]
        shrunk |= progress.settled_completion == ledger.makespan
        latest = max(latest, progress.completion)
    if shrunk and latest == ledger.makespan:
        latest = 0
        for job in range(len(plan.progress)):
            latest = max(latest, plan.progress[job].completion)
        ledger.work += len(plan.progress) >> 4
    ledger.makespan = latest


@inline
def _passed_on(plan: Plan, operation: int) -> float:
    """The price of the delay that the operation hands on, less that of the delay handed to it."""
    node = plan.nodes[operation]
    cause = plan.nodes[node.settled_cause]
    handed_on = (node.end - node.settled_end) * (node.price - node.own_price)
    return handed_on - (cause.end - cause.settled_end) * node.price


@inline
def _added_cost(ledger: Record) -> float:
    return (
        ledger.flow_rate * ledger.more_flow_time
        + ledger.late_rate * ledger.more_lateness
        + ledger.overrun_rate * ledger.more_overrun
        + ledger.excess_rate * ledger.more_excess
        + ledger.busy_rate * ledger.more_busy
    )


@inline
def _mark_edited(plan: Plan) -> tuple[int, int, int]:
    """Mark the moved operations and their old and new followers: the lowest slot, the highest, the count."""
    lowest, highest, marked = len(plan.occupants), 0, 0
    for index in range(plan.ledger[0].edits):
        edit = plan.edits[index]
        if edit.lifted:
            unsettle(plan.nodes[edit.operation])  # a move may have drafted times for it
            plan.nodes[edit.operation].moved = True
            highest = max(highest, edit.slot)  # its old cause lies below this
        for operation in (edit.operation, edit.next):
            if operation < len(plan.order):
                marked += _mark(plan, operation)
                slot = plan.nodes[operation].slot
                lowest, highest = min(lowest, slot), max(highest, slot)
    return lowest, highest, marked


@inline
def _mark(plan: Plan, operation: int) -> int:
    slot = plan.nodes[operation].slot
    bit = np.uint64(operation < len(plan.order)) << np.uint64(slot & 63)
    old = plan.dirty[slot >> 6]
    plan.dirty[slot >> 6] = old | bit
    return int(old != old | bit)


@inline
def _unmark(plan: Plan, word: int, waiting: int) -> None:
    while waiting > 0:
        while plan.dirty[word] != 0:
            plan.dirty[word] &= plan.dirty[word] - np.uint64(1)
            waiting -= 1
        word += 1


@inline
def _close(ledger: Record) -> None:
    ledger.work += ledger.retimed
    ledger.retimed = ledger.changed_jobs = ledger.more_busy = 0
    ledger.more_flow_time = ledger.more_lateness = ledger.more_overrun = ledger.more_excess = 0
