"""The operations of an instance, each with the machines, windows and times left open to it."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from islands.model import rounding
from islands.model.instance import Instance, Job, Machine, Objective


class Limits(NamedTuple):
    """The most that a schedule of interest may have of each measure; None is no limit.

    `broken` is 1 if any rule is broken. Lateness alone does not tell, since a job may weigh nothing.
    """

    broken: int | None = None
    overrun: int | None = None
    lateness: int | None = None
    value: int | None = None


EVERY_RULE = Limits(broken=0, overrun=0, lateness=0)


class Slot(NamedTuple):
    """A window of a machine, narrowed to the times that one task could use."""

    machine: int
    window: int
    duration: int
    opens: int
    closes: int


@dataclass(slots=True, eq=False)
class Task:
    """One step of one lot. Indices count from 0."""

    job: int
    lot: int
    step: int
    portions: int
    family: str
    slots: list[Slot]

    @property
    def label(self) -> str:
        return f"j{self.job + 1}l{self.lot + 1}s{self.step + 1}"

    @property
    def earliest_end(self) -> int:
        return min(slot.opens + slot.duration for slot in self.slots)

    @property
    def latest_start(self) -> int:
        return max(slot.closes - slot.duration for slot in self.slots)


Route = list[Task]
"""The steps of one lot, in order."""


class NoRoomError(Exception):
    """Some task has no slot within the limits, so no schedule keeps them."""


def routes_within(instance: Instance, objective: Objective, limits: Limits) -> list[Route]:
    """Every lot's route. The slots keep a best schedule among those within `limits`."""
    horizon = _horizon(instance)
    windows = [_windows(machine, limits.overrun, horizon) for machine in instance.machines]
    routes = list(_routes(instance, windows))
    for route in routes:
        _narrow_forwards(route, rounding.round_up(instance.jobs[route[0].job].release))
    deadlines = _deadlines(instance, objective, limits, earliest_completions(routes), horizon)
    for route in routes:
        _narrow_backwards(route, deadlines[route[0].job])
    return routes


def earliest_completions(routes: list[Route]) -> dict[int, int]:
    completions: dict[int, int] = defaultdict(int)
    for *_, last in routes:
        completions[last.job] = max(completions[last.job], last.earliest_end)
    return completions


def due_time(job: Job) -> int | None:
    return None if job.due is None else math.floor(job.due)


def _horizon(instance: Instance) -> int:
    """When all is done at the latest: one task at a time, from the last release and the last opening."""
    machines = {machine.id: machine for machine in instance.machines}
    longest_setup = {
        name: max(map(rounding.round_up, [table.same, table.default, *(pair[2] for pair in table.pairs)]))
        for name, table in instance.setups.items()
    }
    openings = [opens for machine in instance.machines for opens, _ in _windows(machine, None, 0)]
    work = sum(
        max(
            rounding.duration(machines[name], operation, time, portions)
            + (0 if (table := machines[name].setups) is None else longest_setup[table])
            for name, time in operation.times.items()
        )
        for job in instance.jobs
        for portions in rounding.lot_portions(job)
        for operation in job.operations
    )
    return max(openings + [rounding.round_up(job.release) for job in instance.jobs]) + work


def _windows(machine: Machine, overrun: int | None, horizon: int) -> list[tuple[int, int]]:
    """The machine's usable windows, the last one stretched by the overrun that is allowed."""
    windows = rounding.usable_windows(machine)
    if machine.windows is None:
        return [(rounding.round_up(machine.prep), horizon)]
    if windows:
        opens, closes = windows[-1]
        windows[-1] = (opens, horizon if overrun is None else closes + overrun)
    return windows


def _routes(instance: Instance, windows: list[list[tuple[int, int]]]) -> Iterator[Route]:
    position = {machine.id: index for index, machine in enumerate(instance.machines)}
    for number, job in enumerate(instance.jobs):
        for lot, portions in enumerate(rounding.lot_portions(job)):
            route = []
            for step, operation in enumerate(job.operations):
                slots = []
                for name, time in operation.times.items():
                    index = position[name]
                    if rounding.holds(instance.machines[index], portions):
                        length = rounding.duration(instance.machines[index], operation, time, portions)
                        slots += [Slot(index, w, length, *span) for w, span in enumerate(windows[index])]
                route.append(Task(number, lot, step, portions, rounding.family(job, operation), slots))
            yield route


def _keep(task: Task, slots: list[Slot]) -> None:
    task.slots = [slot for slot in slots if slot.opens + slot.duration <= slot.closes]
    if not task.slots:
        raise NoRoomError(task.label)


def _narrow_forwards(route: Route, ready: int) -> None:
    for task in route:
        _keep(task, [slot._replace(opens=max(slot.opens, ready)) for slot in task.slots])
        ready = task.earliest_end


def _narrow_backwards(route: Route, deadline: int) -> None:
    for task in reversed(route):
        _keep(task, [slot._replace(closes=min(slot.closes, deadline)) for slot in task.slots])
        deadline = task.latest_start


def _deadlines(
    instance: Instance, objective: Objective, limits: Limits, earliest: dict[int, int], horizon: int
) -> list[int]:
    deadlines = [horizon] * len(instance.jobs)
    dues = [due_time(job) for job in instance.jobs]
    if limits.broken == 0 and objective != "tardiness":
        deadlines = [horizon if due is None else min(horizon, due) for due in dues]
    releases: list[int | None] = [rounding.round_up(job.release) for job in instance.jobs]
    if objective == "tardiness":
        budgets = [(dues, limits.value)]
    elif objective == "flow_time":
        budgets = [(dues, limits.lateness), (releases, limits.value)]
    else:
        budgets = [(dues, limits.lateness)]
        if limits.value is not None:
            deadlines = [min(deadline, limits.value) for deadline in deadlines]
    for origins, budget in budgets:
        if budget is not None:
            for job, latest in _latest_within(instance, origins, earliest, budget):
                deadlines[job] = min(deadlines[job], latest)
    return deadlines


def _latest_within(
    instance: Instance, origins: list[int | None], earliest: dict[int, int], budget: int
) -> Iterator[tuple[int, int]]:
    """Each job's latest completion when the weighted times past `origins` may sum to `budget`."""
    charged = [
        (index, origin, max(origin, earliest[index]), job.weight)
        for index, (job, origin) in enumerate(zip(instance.jobs, origins, strict=True))
        if origin is not None and job.weight
    ]
    spare = budget - sum(weight * (free_until - origin) for _, origin, free_until, weight in charged)
    for index, _, free_until, weight in charged:
        yield index, free_until + spare // weight
