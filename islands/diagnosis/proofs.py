"""Reasons why no schedule can keep every rule, each of them a proof."""

import math
from collections import defaultdict

import numpy as np

from islands.diagnosis import preemptive
from islands.diagnosis.closings import past_closing_alone
from islands.diagnosis.groups import Group
from islands.diagnosis.late_alone import late_alone
from islands.diagnosis.ragged import Floats
from islands.diagnosis.relaxation import Relaxation
from islands.diagnosis.starts import missed_starts, pins_too_far_apart
from islands.diagnosis.wording import some_of
from islands.model.clock import Clock
from islands.model.instance import Objective
from islands.model.objective import dues_are_soft


def all_proofs(relaxation: Relaxation, objective: Objective) -> list[str]:
    routes, alone = relaxation.routes, relaxation.alone
    due = np.full_like(routes.jobs.due, np.inf) if dues_are_soft(objective) else routes.jobs.due
    hopeless, past_closing = alone.completion > due, np.zeros(len(due), dtype=bool)
    past_closing[routes.task_job[alone.task_overruns]] = True
    proofs = past_closing_alone(relaxation) + late_alone(relaxation, hopeless & ~past_closing)
    proofs += missed_starts(relaxation) + pins_too_far_apart(relaxation.instance)
    # What is already named must not be blamed on machines as well.
    due = np.where(hopeless | past_closing, np.inf, due)
    return proofs + _overloads(relaxation, relaxation.components.needed_by(due))


def _overloads(relaxation: Relaxation, due: Floats) -> list[str]:
    """One line for each overloaded group that shares no machine or team with a busier one."""
    if np.isinf(due).all() and all(math.isinf(group.closing) for group in relaxation.groups):
        return []
    named: dict[object, set[int]] = defaultdict(set)
    lines = []
    for group in relaxation.affordable_groups():
        members = group.members.tolist()
        if named[group.of_teams, group.tool].isdisjoint(members) and (
            line := _overload(relaxation, group, due)
        ):
            named[group.of_teams, group.tool].update(members)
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
    if group.tool:
        opening, unit = f"too few of the tool '{group.tool}' from {since} to {until}:", f"tool-{clock.unit}"
    elif group.of_teams:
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
