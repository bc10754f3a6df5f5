"""The outlook from each operation: what the rest of the schedule gains if it ends sooner, and may lose.

A plan's own prices follow single causes, and hold for tiny changes only. Here a price is shared between a
lot's previous step and its machine's, by how nearly each holds it up. Slack reaches only up to a *fence*,
since whoever improves the schedule beyond it counts on the times there.
"""

import math

from decode.jit import inline, kernel, signed
from decode.nodes import Record, terms_of
from decode.plan import Plan
from decode.prices import latest_completion, latest_for_dependents, set_latest_start
from decode.problem import NEVER, UNIT, Array, Problem, record
from decode.timing import setup_time
from decode.working_time import time_between

OUTLOOK = record(
    price="f4",
    own_price="f4",  # for its job's completion
    to_lot="f4",  # the part of its price that it passes back to its lot's previous step
    to_other="f4",  # and to `other`, whose machine or people it follows
    other="u4",
    slack="i4",  # in working time
    lot_slack="i4",  # the same if nothing followed it on its machine
)
MOST_SLACK = 2**30


@kernel
def set_outlook(problem: Problem, plan: Plan, outlook: Array, blur: float) -> None:
    """The prices of a loaded plan, which is left without slack. Times that differ by `blur` count alike."""
    for operation in range(len(outlook)):
        node, own = plan.nodes[operation], outlook[operation]
        own.price, own.own_price, node.latest_start = node.penalty_price, 0.0, node.start
    for job in range(len(problem.jobs)):
        last = outlook[plan.progress[job].last]
        last.own_price = _job_price(problem, plan, job, blur)
        last.price += last.own_price
    for position in range(len(plan.order) - 1, -1, -1):
        _pass_price_back(problem, plan, outlook, plan.order[position], blur)


@kernel
def set_fenced_slack(problem: Problem, plan: Plan, outlook: Array, first: int, fence: int, time: int) -> None:
    """The slack at those positions, if nothing is to end later beyond that time, or to miss a due time."""
    for position in range(fence - 1, first - 1, -1):
        operation = plan.order[position]
        node, own = plan.nodes[operation], outlook[operation]
        end = min(max(node.end, time), _latest_for_lot(problem, plan, operation))
        own.lot_slack = _slack(problem, node, end)
        own.slack = _slack(problem, node, set_latest_start(problem, plan, node, end))
        node.latest_start = max(node.latest_start, node.start)
    for position in range(first, fence):
        plan.nodes[plan.order[position]].latest_start = plan.nodes[plan.order[position]].start


@inline
def _latest_for_lot(problem: Problem, plan: Plan, operation: int) -> int:
    """What the price already charges for needs no limit."""
    node = plan.nodes[operation]
    if node.after < len(plan.order):
        return plan.nodes[node.after].latest_start - terms_of(problem, node.after).min_wait
    progress, due = plan.progress[node.job], problem.jobs[node.job].due
    latest = latest_completion(problem, plan, node.job)
    if progress.last == operation:
        latest = due if progress.completion <= due else NEVER
    return min(latest, latest_for_dependents(problem, plan, operation))


@inline
def _job_price(problem: Problem, plan: Plan, index: int, blur: float) -> float:
    ledger, job = plan.ledger[0], problem.jobs[index]
    late = _share(plan.progress[index].completion - job.due, blur)
    return job.weight * ledger.flow_rate + job.late_weight * ledger.late_rate * late


@inline
def _pass_price_back(problem: Problem, plan: Plan, outlook: Array, operation: int, blur: float) -> None:
    node, own, count = plan.nodes[operation], outlook[operation], len(outlook)
    ready = plan.nodes[node.before].end + terms_of(problem, operation).min_wait
    other, free = signed(node.cause), node.start
    if other == node.before or other >= count:
        other, previous = signed(node.previous), plan.nodes[node.previous]
        free = previous.end if problem.machines[node.machine].kind == UNIT else previous.start
        free += setup_time(problem, previous, node)
    lot_wait, other_wait = _wait(problem, node, ready), _wait(problem, node, free)
    # A wait for neither, such as for an opening, takes up a change.
    passed = own.price * math.exp(-min(lot_wait, other_wait) / blur)
    own.other, own.to_lot = other, passed * _share(other_wait - lot_wait, blur)
    own.to_other = passed - own.to_lot
    if node.before < count:
        outlook[node.before].price += own.to_lot
    if other < count:
        outlook[other].price += own.to_other


@inline
def _slack(problem: Problem, node: Record, latest: int) -> int:
    return min(max(time_between(problem, node, node.end, min(latest, NEVER // 4)), 0), MOST_SLACK)


@inline
def _wait(problem: Problem, node: Record, since: int) -> int:
    return max(time_between(problem, node, since, node.start), 0)


@inline
def _share(lead: int, blur: float) -> float:
    return 0.5 + 0.5 * math.tanh(0.5 * lead / blur)
