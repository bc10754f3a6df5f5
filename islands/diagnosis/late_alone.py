"""Jobs that are late even with every machine and team to themselves, with one line for each cause."""

import math
from collections.abc import Hashable

import numpy as np

from islands.diagnosis.ragged import Bools
from islands.diagnosis.relaxation import Relaxation
from islands.diagnosis.wording import MOST_LINES, also, likewise, some_of
from islands.model.clock import Clock
from islands.model.instance import Machine, Team

# Beyond so many late jobs, the rest are named without their cause.
MOST_TRACED = 5000


def late_alone(relaxation: Relaxation, late: Bools) -> list[str]:
    """The latest first. Jobs that one thing holds up share a line."""
    clock, jobs = Clock.of(relaxation.instance), relaxation.instance.jobs
    completion, due = relaxation.alone.completion, relaxation.routes.jobs.due
    worst_first = sorted(np.flatnonzero(late).tolist(), key=lambda job: due[job] - completion[job])
    causes: dict[Hashable, tuple[str, list[str]]] = {}
    others: list[str] = []
    for rank, job in enumerate(worst_first):
        cause, why = _held_up_by(relaxation, job) if rank < MOST_TRACED else (job, "")
        if cause not in causes and len(causes) < MOST_LINES and rank < MOST_TRACED:
            when = f"is due at {clock.both(int(due[job]))}, but even alone it cannot be complete before"
            causes[cause] = f"job '{jobs[job].id}' {when} {clock.both(int(completion[job]))}{why}", []
        (causes[cause][1] if cause in causes else others).append(jobs[job].id)
    lines = [line + likewise(ids[1:]) for line, ids in causes.values()]
    return lines + also(others, "late even alone")


def _held_up_by(relaxation: Relaxation, job: int) -> tuple[Hashable, str]:
    """What else than its own work makes a job late, as a key that other jobs may share, and in words."""
    instance, routes, alone = relaxation.instance, relaxation.routes, relaxation.alone
    clock = Clock.of(instance)
    if alone.completion[job] == routes.jobs.history_end[job] > 0:
        return job, ": its work that has already started ends then"
    if routes.jobs.due[job] < routes.jobs.release[job]:
        return "overdue", ": it is overdue before its work may begin"
    held_by_now = "now", f": nothing more starts before now, {clock.both(math.ceil(instance.now))}"
    if routes.jobs.due[job] < instance.now:
        return held_by_now
    tasks = np.arange(*np.searchsorted(routes.task_job, [job, job + 1]))
    for task in tasks[np.argsort(-(alone.task_end + routes.task_tail)[tasks], kind="stable")].tolist():
        step, start = routes.number_of(task), alone.task_start[task]
        if routes.task_pin[task] == start:
            return job, f": step {step} is pinned to {clock.both(int(start))}"
        if routes.task_not_before[task] == start > max(routes.now, routes.jobs.release[job]):
            return job, f": step {step} may not start before {clock.both(int(start))}"
        after = routes.operations[routes.task_operation[task]].after
        if after and alone.held_by_components[task]:
            return frozenset(after), f": step {step} waits for {some_of(after, 5)}"
    if len(tasks) and alone.task_idle[tasks].max() >= alone.completion[job] - routes.jobs.due[job]:
        return _held_up_by_hours(relaxation, int(tasks[alone.task_idle[tasks].argmax()]))
    return held_by_now if instance.now > routes.jobs.release[job] else (job, "")


def _held_up_by_hours(relaxation: Relaxation, task: int) -> tuple[Hashable, str]:
    instance, routes, clock = relaxation.instance, relaxation.routes, Clock.of(relaxation.instance)
    start = int(relaxation.alone.task_start[task])
    ready = start - int(relaxation.alone.task_idle[task])
    machines = routes.option_machine[routes.task_offsets[task] : routes.task_offsets[task + 1]].tolist()
    teams = sorted({team for machine in machines for team in routes.machines.staff.get(machine, ())})
    resources: list[Machine | Team] = [instance.machines[machine] for machine in machines]
    resources += [instance.teams[team] for team in teams]
    waits = f": step {routes.number_of(task)} waits until {clock.both(start)}"
    for resource in resources:
        for since, until in resource.down:
            if since < start and ready < until:
                state = "away" if isinstance(resource, Team) else "down"
                span = f"from {clock.instant(math.floor(since))} to {clock.instant(math.ceil(until))}"
                return (resource.id, since), f"{waits}, while '{resource.id}' is {state} {span}"
    names = some_of([resource.id for resource in resources], 8)
    return ("hours", start), f"{waits} for the hours of {names}"
