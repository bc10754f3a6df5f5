"""Reasons why no schedule can keep every rule, each of them a proof."""

import math

import numpy as np

from islands.diagnosis import preemptive
from islands.diagnosis.groups import Group
from islands.diagnosis.ragged import Bools, Floats
from islands.diagnosis.relaxation import Relaxation
from islands.diagnosis.wording import MOST_LINES, some_of, the_rest
from islands.model.clock import Clock
from islands.model.instance import Objective


def all_proofs(relaxation: Relaxation, objective: Objective) -> list[str]:
    routes, alone = relaxation.routes, relaxation.alone
    due = np.full_like(routes.jobs.due, np.inf) if objective == "tardiness" else routes.jobs.due
    hopeless = alone.completion > due
    proofs = _late_alone(relaxation, hopeless) + _past_closing_alone(relaxation)
    # What is already named must not be blamed on machines as well.
    hopeless[routes.task_job[alone.task_overruns]] = True
    return proofs + _overloads(relaxation, np.where(hopeless, np.inf, due))


def _late_alone(relaxation: Relaxation, late: Bools) -> list[str]:
    clock, jobs = Clock.of(relaxation.instance), relaxation.instance.jobs
    completion, due = relaxation.alone.completion, relaxation.routes.jobs.due
    worst_first = sorted(np.flatnonzero(late).tolist(), key=lambda job: due[job] - completion[job])
    lines = [
        f"job '{jobs[job].id}' is due at {clock.both(int(due[job]))}, but even alone it cannot be complete "
        f"before {clock.both(int(completion[job]))}"
        for job in worst_first[:MOST_LINES]
    ]
    return lines + the_rest([jobs[job].id for job in worst_first], "late even alone")


def _past_closing_alone(relaxation: Relaxation) -> list[str]:
    instance, routes = relaxation.instance, relaxation.routes
    clock = Clock.of(instance)
    overrunning = np.flatnonzero(relaxation.alone.task_overruns)
    jobs, firsts = np.unique(routes.task_job[overrunning], return_index=True)
    ids = [instance.jobs[job].id for job in jobs.tolist()]
    lines = []
    for name, task in zip(ids[:MOST_LINES], overrunning[firsts], strict=False):
        machines = routes.option_machine[routes.task_offsets[task] : routes.task_offsets[task + 1]]
        names = some_of([instance.machines[machine].id for machine in machines], 8)
        end = clock.both(int(relaxation.alone.task_end[task]))
        lines.append(
            f"job '{name}' cannot end step {routes.task_step[task] + 1} before {end} even alone, "
            f"which is too late for the last closing time of {names}"
        )
    return lines + the_rest(ids, "past closing time even alone")


def _overloads(relaxation: Relaxation, due: Floats) -> list[str]:
    """One line for each overloaded group that shares no machine with a busier one."""
    if np.isinf(due).all() and np.isinf(relaxation.routes.machines.hours.last_closing).all():
        return []
    named: set[int] = set()
    lines = []
    for group in relaxation.affordable_groups():
        if named.isdisjoint(group.machines.tolist()) and (line := _overload(relaxation, group, due)):
            named.update(group.machines.tolist())
            lines.append(line)
    return lines


def _overload(relaxation: Relaxation, group: Group, due: Floats) -> str | None:
    """Look for a stretch of time that must hold more work than the group can do in it."""
    routes, supply = relaxation.routes, group.supply
    possible = ~relaxation.alone.task_overruns[group.tasks]
    tasks, work = group.tasks[possible], group.work[possible]
    starts = relaxation.alone.task_start[tasks]
    closing = routes.machines.hours.last_closing[group.machines].max()
    deadlines = np.minimum(due[routes.task_job[tasks]] - routes.task_tail[tasks], closing)
    arrivals = supply.by(starts)
    excess = preemptive.ends(arrivals, work, deadlines) - supply.by(deadlines)
    if excess.max(initial=0) <= 0:
        return None
    deadline = deadlines[excess.argmax()]
    # Of the work due by then, find the opening moment that leaves the greatest excess after it.
    urgent = np.flatnonzero(deadlines <= deadline)
    latest_first = urgent[np.argsort(-starts[urgent], kind="stable")]
    trapped = latest_first[: (np.cumsum(work[latest_first]) + arrivals[latest_first]).argmax() + 1]
    start = starts[trapped[-1]]
    offered = np.diff(supply.by(np.array([start, deadline])))[0]
    needed = max(offered + 1, math.ceil(work[trapped].sum() * preemptive.SHAVE))

    instance, clock = relaxation.instance, Clock.of(relaxation.instance)
    machines = some_of([instance.machines[machine].id for machine in group.machines], 12)
    jobs = some_of([instance.jobs[job].id for job in np.unique(routes.task_job[tasks[trapped]])], 5)
    unit = f"portion-{clock.unit}" if group.by_portions else clock.unit
    return (
        f"more work than hours on {machines}: between {clock.both(int(start))} and "
        f"{clock.both(int(deadline))} there are {offered:.0f} {unit} to use, "
        f"but {needed:.0f} {unit} or more are needed then for {jobs}"
    )
