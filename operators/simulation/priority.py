"""The priority rule: apparent tardiness cost with setups, and with a price on the lot's later work."""

import math

import numpy as np

from decode.jit import inline, routine
from decode.nodes import Record, terms_of
from decode.problem import NEVER, Array, Problem
from operators.simulation.floor import Floor

_STEPS_AHEAD = 6  # whose machines' present backlogs count
_LOGS = np.log(np.maximum(np.arange(64), 1))


@routine
def look_ahead(problem: Problem, floor: Floor) -> None:
    """What the rule expects of each step's lot after it."""
    wait = cost = work = 0.0
    for operation in range(len(floor.steps) - 1, -1, -1):
        if problem.operations[operation].steps_left == 0:
            wait = cost = work = 0.0
        step = floor.steps[operation]
        step.wait_left, step.cost_left, step.work_left = wait, cost, work
        centre = floor.centres[floor.stations[step.machine].centre]
        wait += floor.rule[0].stretch * step.work + centre.wait + terms_of(problem, operation).min_wait
        cost, work = cost + centre.price * step.work, work + step.work


@inline
def urgency_of(
    problem: Problem, floor: Floor, operation: int, ready: int, blocks: bool
) -> tuple[float, float]:
    """The part of the priority that is the same on every machine, and the latest end in working time."""
    rule, step, stated = floor.rule[0], floor.steps[operation], problem.operations[operation]
    wait, cost = float(step.wait_left), float(step.cost_left)
    for later in range(operation, operation + 1 + min(stated.steps_left, _STEPS_AHEAD)):
        station = floor.stations[floor.steps[later].machine]
        price = floor.centres[station.centre].price
        wait += rule.queueing * station.backlog * (later > operation)
        cost += (
            price
            * floor.steps[later].work
            * (rule.crowding * max(station.backlog, 0.0) + (later == operation))
        )
    order, terms = floor.orders[stated.job], terms_of(problem, operation)
    base = rule.weight * order.weight - rule.work_left * math.log(cost + 0.1)
    base += rule.long_route * step.work_left + rule.started * (stated.step > 0)
    latest = order.due - wait
    if terms.latest != NEVER or terms.max_wait != NEVER or blocks:
        last_start = ready if blocks else min(terms.latest, ready - terms.min_wait + terms.max_wait)
        latest = min(latest, worked(floor.clock, last_start) + step.work)
        base += rule.perishable
    return base, latest


@inline
def priority_of(floor: Floor, centre: Record, entry: Record, setup: int, idle: int, today: float) -> float:
    """`setup` is what is left of it, `idle` the wait for the lot after that, and `today` the working time."""
    rule = floor.rule[0]
    slack = (entry.latest - today) * centre.slack
    share = slack / (abs(slack) + rule.relaxed)
    priority = entry.base + (rule.late - rule.overdue * share if slack < 0 else -rule.relaxed * share)
    priority += rule.alike * _LOGS[min(floor.alike[entry.kind], len(_LOGS) - 1)]
    backlog = floor.stations[entry.next_machine].backlog
    return priority - centre.setup * setup - rule.idle * idle - rule.next_backlog * backlog


@inline
def worked(clock: Array, time: int) -> float:
    low, high = 0, len(clock) - 1
    while low < high:
        middle = (low + high + 1) >> 1
        if clock[middle].time <= time:
            low = middle
        else:
            high = middle - 1
    return clock[low].worked + clock[low].rate * (time - clock[low].time)
