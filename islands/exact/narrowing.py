"""Cutting each task's slots down to the times that a schedule within given limits could use."""

from collections import defaultdict
from collections.abc import Iterator
from graphlib import TopologicalSorter
from typing import NamedTuple

from islands.exact.slots import Calendars, Slot
from islands.exact.tasks import Route, Task, all_routes, due_time
from islands.model.instance import FixedOperation, Instance, Objective
from islands.model.objective import dues_are_soft, weights
from islands.model.rounding import round_up


class Limits(NamedTuple):
    """The most that a schedule of interest may have of each measure; None is no limit.

    `broken` is 1 if any rule is broken. Lateness alone does not tell, since a job may weigh nothing.
    """

    broken: int | None = None
    overrun: int | None = None
    delay: int | None = None
    lateness: int | None = None
    value: int | None = None


EVERY_RULE = Limits(broken=0, overrun=0, delay=0, lateness=0)


class NoRoomError(Exception):
    """Some task has no slot within the limits, so no schedule keeps them."""


def routes_within(instance: Instance, objective: Objective, limits: Limits) -> list[Route]:
    """Every lot's route. The slots keep a best schedule among those within `limits`."""
    calendars = Calendars(instance, limits.overrun)
    routes = list(all_routes(instance, calendars))
    lots = defaultdict(list)
    for route in routes:
        lots[instance.jobs[route[0].job].id].append(route)
    needs = {job.id: [name for step in job.operations for name in step.after] for job in instance.jobs}
    components_first = list(TopologicalSorter(needs).static_order())

    earliest: dict[str, int] = {}
    for name in components_first:
        for route in lots[name]:
            _narrow_forwards(instance, route, earliest, limits.delay)
        earliest[name] = max(task.earliest_end for route in lots[name] for task in route)
    deadlines = _deadlines(instance, objective, limits, earliest, calendars.horizon)
    for name in reversed(components_first):
        for route in lots[name]:
            _narrow_backwards(route, deadlines[name], deadlines)
    return routes


def _keep(task: Task, slots: list[Slot]) -> None:
    task.slots = [slot for slot in slots if slot.opens + slot.duration <= slot.closes]
    if not task.slots:
        raise NoRoomError(task.label)


def _narrow_forwards(
    instance: Instance, route: Route, completions: dict[str, int], delay: int | None
) -> None:
    ready = round_up(instance.jobs[route[0].job].release)
    for task in route:
        if not task.is_history:
            step = task.operation
            components = (completions[name] for name in step.after)
            ready = max(
                ready + round_up(step.min_wait), round_up(max(instance.now, step.not_before)), *components
            )
            slots = [slot._replace(opens=max(slot.opens, ready)) for slot in task.slots]
            _keep(task, [_pinned(slot, task.pin, delay) for slot in slots] if task.pin else slots)
        ready = task.earliest_end


def _pinned(slot: Slot, pin: FixedOperation, delay: int | None) -> Slot:
    """In a slot that would miss the end that the pin states, it can only be late."""
    first = pin.start if pin.end in (None, pin.start + slot.duration) else pin.start + 1
    closes = slot.closes if delay is None else min(slot.closes, pin.start + delay + slot.duration)
    return slot._replace(opens=max(slot.opens, first), closes=closes)


def _narrow_backwards(route: Route, completion: int, deadlines: dict[str, int]) -> None:
    """Also brings forward the `deadlines` of the jobs that the route waits for."""
    deadline = completion
    for task in reversed(route):
        _keep(task, [slot._replace(closes=min(slot.closes, deadline)) for slot in task.slots])
        if task.is_history:
            deadline = completion
            continue
        deadline = task.latest_start - round_up(task.operation.min_wait)
        for name in task.operation.after:
            deadlines[name] = min(deadlines[name], task.latest_start)


def _deadlines(
    instance: Instance, objective: Objective, limits: Limits, earliest: dict[str, int], horizon: int
) -> dict[str, int]:
    dues = [due_time(job) for job in instance.jobs]
    releases: list[int | None] = [round_up(job.release) for job in instance.jobs]
    # No measure is negative, so none can take more than the whole value.
    most = {} if limits.value is None else {name: limits.value // n for name, n in weights(objective).items()}
    deadlines = dict.fromkeys(earliest, min(horizon, most.get("makespan", horizon)))
    budgets = [(releases, most.get("flow_time")), (dues, most.get("tardiness"))]
    if not dues_are_soft(objective):
        budgets.append((dues, limits.lateness))
        for job, due in zip(instance.jobs, dues, strict=True):
            if limits.broken == 0 and due is not None:
                deadlines[job.id] = min(deadlines[job.id], due)
    for origins, budget in budgets:
        if budget is not None:
            for name, latest in _latest_within(instance, origins, earliest, budget):
                deadlines[name] = min(deadlines[name], latest)
    for job in instance.jobs:
        if job.release > deadlines[job.id]:
            raise NoRoomError(job.id)
    return deadlines


def _latest_within(
    instance: Instance, origins: list[int | None], earliest: dict[str, int], budget: int
) -> Iterator[tuple[str, int]]:
    """Each job's latest completion when the weighted times past `origins` may sum to `budget`."""
    charged = [
        (job.id, origin, max(origin, earliest[job.id]), job.weight)
        for job, origin in zip(instance.jobs, origins, strict=True)
        if origin is not None and job.weight
    ]
    spare = budget - sum(weight * (free_until - origin) for _, origin, free_until, weight in charged)
    for name, _, free_until, weight in charged:
        yield name, free_until + spare // weight
