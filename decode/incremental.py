"""Incremental decoding: retime what a plan's open edits reach, then keep or undo them.

Operations are retimed in slot order, each only if a predecessor changed. Once past the last edit,
the cost so far plus the prices of the delays still under way is a lower bound on the final cost:
exactly so on unit machines without windows, and nearly so elsewhere. A hopeless move stops there.
Teams and deferrals can spread a small change over the whole plan, and such a move is hardly ever kept, so
there its work is limited too. Both only ever reject; a move that is kept has been retimed in full.
"""

import math

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from decode.arrivals import adjust_arrival, forget_arrivals, suspend_clash
from decode.dirty import mark, mark_owner, unmark_all
from decode.edits import undo_edits
from decode.jit import inline, signed
from decode.nodes import Record
from decode.plan import Plan, settle, unsettle
from decode.precedence import is_in_order
from decode.prices import drop_later_causes, reprice_job, transfer
from decode.problem import NEVER, NO_TEAM, Problem
from decode.retiming import adjust_deferral, retime
from decode.rosters import join_claim, join_team, leave_team, mark_team, note_asked
from decode.stays import settle_stay, unsettle_stay
from decode.working_time import delay_of

_PATIENCE_WITH_GAINS = 8
_CLASH_RATE = 1e30  # no gain is worth one


@inline
def evaluate(problem: Problem, plan: Plan, limit: float, in_full: bool) -> float:
    """What the open edits add to the cost, or infinity once that looks sure to exceed `limit`."""
    ledger, dirty = plan.ledger[0], plan.dirty
    if in_full and not _keeps_precedence(problem, plan):
        return math.inf
    first_edit, last_edit, waiting = _mark_edited(plan)
    word = first_edit >> 6
    if in_full:
        word, waiting = _release_edited(problem, plan, word, waiting)
    under_way, bounded, began = 0.0, False, ledger.work
    if not in_full:  # there overrun has no price, so allow that the move may yet remove all of it
        limit += ledger.overrun_rate * ledger.overrun
    while waiting > 0:
        while dirty[word] == 0:
            word += 1
        slot = (word << 6) + signed(trailing_zeros(dirty[word]))  # type: ignore[call-arg]
        dirty[word] &= dirty[word] - np.uint64(1)
        operation = np.uint32(plan.occupants[slot])
        waiting += retime(problem, plan, operation, in_full) - 1
        if bounded:
            under_way += _pass_on(problem, plan, operation, in_full)
        if in_full:
            lowest, marked = _adjust_genes(problem, plan, operation)
            if lowest != NEVER:
                word, waiting = lowest >> 6, waiting + marked
                continue
        if in_full and ledger.work > ledger.give_up:
            gains = bounded and under_way + _added_cost(ledger, True) < 0
            if not gains or ledger.work - began > _PATIENCE_WITH_GAINS * (ledger.give_up - began):
                unmark_all(plan, word, waiting)
                return math.inf
        if slot < last_edit:
            continue
        if not bounded:
            for index in range(ledger.retimed):
                under_way += _pass_on(problem, plan, plan.retimed[index], in_full)
            bounded = True
        belief = ledger.trust if in_full and under_way > 0 else 1.0
        if belief * under_way + _added_cost(ledger, in_full) > limit:
            unmark_all(plan, word, waiting)
            return math.inf
    return _added_cost(ledger, in_full)


@inline
def _adjust_genes(problem: Problem, plan: Plan, operation: int) -> tuple[int, int]:
    """Those of the wait before a retimed operation: the slot to go back to or NEVER, and the newly marked."""
    if adjust_deferral(problem, plan, operation):
        deferred = plan.nodes[operation].before
        if problem.summary[0].has_stays:
            suspend_clash(plan, operation)
        return signed(plan.nodes[deferred].slot), mark(plan, deferred) + mark(plan, operation)
    return adjust_arrival(problem, plan, operation) if problem.summary[0].has_stays else (NEVER, 0)


@inline
def keep(problem: Problem, plan: Plan, in_full: bool) -> None:
    """Settle edits that `evaluate` has retimed in full."""
    ledger = plan.ledger[0]
    if in_full and problem.summary[0].has_stays:
        drop_later_causes(plan)
    for index in range(ledger.retimed):
        node = plan.nodes[plan.retimed[index]]
        settle(node, in_full)
        if in_full and problem.summary[0].has_stays:
            settle_stay(node)
        if node.cause != node.settled_cause:
            if node.price != 0:
                transfer(plan, node.settled_cause, node.cause, node.price)
            node.settled_cause = node.cause
    if problem.summary[0].makespan:
        _update_makespan(plan)
    for index in range(ledger.changed_jobs):
        job = plan.changed_jobs[index]
        reprice_job(problem, plan, job)
        progress = plan.progress[job]
        progress.settled_completion, progress.settled_last = progress.completion, progress.last
        progress.settled_delay, progress.changed = progress.delay, False
    ledger.flow_time += ledger.more_flow_time
    ledger.lateness += ledger.more_lateness
    ledger.overrun += ledger.more_overrun
    ledger.edge_cost += ledger.more_edge_cost
    if in_full:
        ledger.overwait += ledger.more_overwait
        ledger.late_jobs += ledger.more_late_jobs
        ledger.setup_time += ledger.more_setup_time
        ledger.changes += ledger.more_changes
        ledger.earliness += ledger.more_earliness
        ledger.clash += ledger.more_clash
    ledger.work += 2 * ledger.edits
    ledger.edits = 0
    _close(ledger, in_full)


@inline
def undo(problem: Problem, plan: Plan, in_full: bool) -> None:
    """Take back the open edits, whether or not they were evaluated."""
    ledger = plan.ledger[0]
    rejoining = ledger.edits if in_full and ledger.retimed else 0
    for index in range(rejoining):
        node = plan.nodes[plan.edits[index].operation]
        leave_team(plan, node.owner)
        for claim in range(node.first_claim, node.end_claim):
            leave_team(plan, claim)
        unsettle(node, True)
    for index in range(ledger.retimed):
        unsettle(plan.nodes[plan.retimed[index]], in_full)
        if in_full and problem.summary[0].has_stays:
            unsettle_stay(plan.nodes[plan.retimed[index]])
    for index in range(ledger.changed_jobs):
        progress = plan.progress[plan.changed_jobs[index]]
        progress.completion, progress.last = progress.settled_completion, progress.settled_last
        progress.delay, progress.changed = progress.settled_delay, False
    undo_edits(problem, plan)
    for index in range(rejoining):
        _rejoin(problem, plan, plan.edits[index].operation)
    _close(ledger, in_full)


@inline
def _rejoin(problem: Problem, plan: Plan, operation: int) -> None:
    node = plan.nodes[operation]
    if node.team == NO_TEAM:
        join_team(problem, plan, operation)
        if node.team != NO_TEAM:
            note_asked(plan, operation)
    for claim in range(node.first_claim, node.end_claim):
        if plan.nodes[claim].team == NO_TEAM:
            join_claim(problem, plan, claim)
            if plan.nodes[claim].team != NO_TEAM:
                note_asked(plan, claim)


@inline
def _keeps_precedence(problem: Problem, plan: Plan) -> bool:
    in_order = True
    for index in range(plan.ledger[0].edits if len(problem.links) else 0):
        in_order &= is_in_order(problem, plan.nodes, plan.edits[index].operation)
    return in_order


@inline
def _release_edited(problem: Problem, plan: Plan, word: int, waiting: int) -> tuple[int, int]:
    """The moved operations give up their genes, people and tools: the first marked word, and the count."""
    for index in range(plan.ledger[0].edits):
        edit = plan.edits[index]
        node = plan.nodes[edit.operation]
        node.deferral = max(0, edit.deferral)
        word, waiting = _release(plan, edit.operation, word, waiting)
        for claim in range(node.first_claim, node.end_claim):
            word, waiting = _release(plan, claim, word, waiting)
        if problem.summary[0].has_stays:
            lowest, marked = forget_arrivals(problem, plan, edit.operation)
            word, waiting = min(word, lowest >> 6), waiting + marked
    return word, waiting


@inline
def _release(plan: Plan, index: int, word: int, waiting: int) -> tuple[int, int]:
    node = plan.nodes[index]
    if node.team != NO_TEAM:
        waiting += mark_owner(plan, node.team_next) + mark_team(plan, node, (0, 0), (node.start, node.until))
        word = min(word, signed(node.team_slot >> 6))
        leave_team(plan, index)
    return word, waiting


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
def _pass_on(problem: Problem, plan: Plan, operation: int, in_full: bool) -> float:
    """The price of the delay that the operation hands on, less that of the delay handed to it.

    What an earlier retiming in this move has passed on is not counted again.
    """
    node = plan.nodes[operation]
    cause = plan.nodes[node.settled_cause]
    delay, handed = node.end - node.settled_end, cause.end - cause.settled_end
    if in_full and problem.summary[0].pauses:
        delay, handed = delay_of(problem, node), delay_of(problem, cause)
    passed_on = delay * (node.price - node.own_price) - handed * node.price
    if in_full:
        passed_on -= delay * node.penalty_price
        passed_on, node.passed_on = passed_on - node.passed_on, passed_on
    return passed_on


@inline
def _added_cost(ledger: Record, in_full: bool) -> float:
    cost = (
        ledger.flow_rate * ledger.more_flow_time
        + ledger.late_rate * ledger.more_lateness
        + ledger.overrun_rate * ledger.more_overrun
        + ledger.excess_rate * ledger.more_excess
        + ledger.busy_rate * ledger.more_busy
        + ledger.more_edge_cost
    )
    if in_full:
        cost += ledger.overwait_rate * ledger.more_overwait + ledger.late_job_rate * ledger.more_late_jobs
        cost += ledger.setup_rate * ledger.more_setup_time + ledger.change_rate * ledger.more_changes
        cost += ledger.more_surcharge + ledger.early_rate * ledger.more_earliness
        cost += _CLASH_RATE * ledger.more_clash
    return cost


@inline
def _mark_edited(plan: Plan) -> tuple[int, int, int]:
    """Mark the moved operations and their old and new followers: the lowest slot, the highest, the count."""
    lowest, highest, marked = len(plan.occupants), 0, 0
    for index in range(plan.ledger[0].edits):
        edit = plan.edits[index]
        if edit.lifted:
            unsettle(plan.nodes[edit.operation], False)  # a move may have drafted times for it
            plan.nodes[edit.operation].moved = True
            highest = max(highest, edit.slot)  # its old cause lies below this
        for operation in (edit.operation, edit.next):
            if operation < len(plan.order):
                marked += mark(plan, operation)
                slot = plan.nodes[operation].slot
                lowest, highest = min(lowest, slot), max(highest, slot)
    return lowest, highest, marked


@inline
def _close(ledger: Record, in_full: bool) -> None:
    ledger.work += ledger.retimed
    ledger.retimed = ledger.changed_jobs = ledger.more_busy = 0
    ledger.more_flow_time = ledger.more_lateness = ledger.more_overrun = ledger.more_excess = 0
    ledger.more_edge_cost = 0.0
    if in_full:
        ledger.more_overwait = ledger.more_late_jobs = ledger.more_setup_time = ledger.more_changes = 0
        ledger.more_earliness = ledger.more_clash = 0
        ledger.more_surcharge = 0.0
