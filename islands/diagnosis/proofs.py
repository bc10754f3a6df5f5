"""Reasons why no schedule can keep every rule, each of them a proof."""

import math
from collections.abc import Hashable

import numpy as np

from islands.diagnosis import preemptive
from islands.diagnosis.closings import past_closing_alone
from islands.diagnosis.groups import Group
from islands.diagnosis.ragged import Bools, Floats
from islands.diagnosis.relaxation import Relaxation
from islands.diagnosis.starts import missed_starts, pins_too_far_apart
from islands.diagnosis.wording import MOST_LINES, also, likewise, some_of
from islands.model.clock import Clock
from islands.model.instance import Objective
from islands.model.objective import dues_are_soft

# Beyond so many late jobs, the rest are named without their cause.
MOST_TRACED = 5000


def all_proofs(relaxation: Relaxation, objective: Objective) -> list[str]:
    routes, alone = relaxation.routes, relaxation.alone
    due = np.full_like(routes.jobs.due, np.inf) if dues_are_soft(objective) else routes.jobs.due
    hopeless, past_closing = alone.completion > due, np.zeros(len(due), dtype=bool)
    past_closing[routes.task_job[alone.task_overruns]] = True
    proofs = past_closing_alone(relaxation) + _late_alone(relaxation, hopeless & ~past_closing)
    proofs += missed_starts(relaxation) + pins_too_far_apart(relaxation.instance)
    # What is already named must not be blamed on machines as well.
    due = np.where(hopeless | past_closing, np.inf, due)
    return proofs + _overloads(relaxation, relaxation.components.needed_by(due))


def _late_alone(relaxation: Relaxation, late: Bools) -> list[str]:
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
    tasks = np.arange(*np.searchsorted(routes.task_job, [job, job + 1]))
    for task in tasks[np.argsort(-(alone.task_end + routes.task_tail)[tasks], kind="stable")].tolist():
        step, start = routes.task_step[task] + 1, alone.task_start[task]
        if routes.task_pin[task] == start:
            return job, f": step {step} is pinned to {clock.both(int(start))}"
        after = routes.operations[routes.task_operation[task]].after
        if after and alone.held_by_components[task]:
            return frozenset(after), f": step {step} waits for {some_of(after, 5)}"
    if instance.now > routes.jobs.release[job]:
        return "now", f": nothing more starts before now, {clock.both(math.ceil(instance.now))}"
    return job, ""


def _overloads(relaxation: Relaxation, due: Floats) -> list[str]:
    """One line for each overloaded group that shares no machine or team with a busier one."""
    if np.isinf(due).all() and all(math.isinf(group.closing) for group in relaxation.groups):
        return []
    named: dict[bool, set[int]] = {False: set(), True: set()}
    lines = []
    for group in relaxation.affordable_groups():
        members = group.members.tolist()
        if named[group.of_teams].isdisjoint(members) and (line := _overload(relaxation, group, due)):
            named[group.of_teams].update(members)
            lines.append(line)
    return lines


def _overload(relaxation: Relaxation, group: Group, due: Floats) -> str | None:
    """Look for a stretch of time that must hold more work than the group can do in it."""
    routes, supply = relaxation.routes, group.supply
    possible = ~relaxation.alone.task_overruns[group.tasks]
    tasks, work = group.tasks[possible], group.work[possible]
    starts = relaxation.alone.task_start[tasks]
    deadlines = np.minimum(due[routes.task_job[tasks]] - group.tails[possible], group.closing)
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
    offered = max(0, np.diff(supply.by(np.array([start, deadline])))[0])
    needed = max(offered + 1, math.ceil(work[trapped].sum() * preemptive.SHAVE))

    instance, clock = relaxation.instance, Clock.of(relaxation.instance)
    jobs = some_of([instance.jobs[job].id for job in np.unique(routes.task_job[tasks[trapped]])], 5)
    since, until = clock.both(int(start)), clock.both(int(deadline))
    if group.of_teams:
        teams = [instance.teams[team].id for team in group.members]
        who = f"team {some_of(teams, 1)} is" if len(teams) == 1 else f"teams {some_of(teams, 12)} are"
        if group.closing <= start:
            return f"{who} not there after {clock.both(int(group.closing))}, but still needed for {jobs}"
        opening, unit = f"{who} short of people from {since} to {until}:", f"person-{clock.unit}"
    else:
        machines = some_of([instance.machines[machine].id for machine in group.members], 12)
        hours = (
            "hours" if routes.machines.staff.keys().isdisjoint(group.members.tolist()) else "staffed hours"
        )
        opening = f"more work than {hours} on {machines}: between {since} and {until}"
        unit = f"portion-{clock.unit}" if group.by_portions else clock.unit
    return (
        f"{opening} there are {offered:.0f} {unit} to use, "
        f"but {needed:.0f} {unit} or more are needed then for {jobs}"
    )
