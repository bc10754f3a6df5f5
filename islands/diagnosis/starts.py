"""Proofs that a pin or a `max_wait` cannot be kept."""

import math

import numpy as np

from islands.diagnosis.relaxation import Relaxation
from islands.diagnosis.wording import MOST_LINES, the_rest
from islands.model import rounding
from islands.model.clock import Clock
from islands.model.instance import FixedOperation, Instance, Job, Machine
from islands.model.shop.progress import number_of, portions_at


def missed_starts(relaxation: Relaxation) -> list[str]:
    """Pins that a lot cannot reach in time, and lots that history has left waiting beyond their limit."""
    instance, routes, start = relaxation.instance, relaxation.routes, relaxation.alone.task_start
    latest = np.where(np.isfinite(routes.task_pin), routes.task_pin, np.inf)
    for route in np.flatnonzero(routes.routes["steps_done"]).tolist():
        task = routes.route_offsets[route]
        limit = routes.operations[routes.task_operation[task]].max_wait
        if limit is not None and math.isinf(latest[task]):
            latest[task] = routes.routes["ready"][route] + math.floor(limit)
    missed = np.flatnonzero((start > latest) & ~relaxation.alone.task_overruns)
    ids = [instance.jobs[job].id for job in routes.task_job[missed].tolist()]
    clock, lines = Clock.of(instance), []
    for name, task in zip(ids[:MOST_LINES], missed, strict=False):
        when = clock.both(int(latest[task]))
        pinned = latest[task] == routes.task_pin[task]
        rule = f"is pinned to {when}" if pinned else f"must start by {when} to keep its max_wait"
        lines.append(
            f"job '{name}' lot {routes.routes['lot'][routes.task_route[task]]} step "
            f"{number_of(instance.jobs[routes.task_job[task]], routes.task_step[task] + 1)} {rule}, "
            f"but cannot start before {clock.both(int(start[task]))}"
        )
    return lines + the_rest(ids, "unable to start in time")


def pins_too_far_apart(instance: Instance) -> list[str]:
    """Pins that start too long after the fixed step before them ends."""
    now, clock = rounding.round_up(instance.now), Clock.of(instance)
    fixed = {(row.job, row.lot, row.step): row for row in instance.fixed}
    jobs = {job.id: job for job in instance.jobs} if fixed else {}
    machines = {machine.id: machine for machine in instance.machines}
    ids, lines = [], []
    for (name, lot, step), pin in fixed.items():
        limit, before = jobs[name].operations[step - 1].max_wait, fixed.get((name, lot, step - 1))
        if limit is None or before is None or pin.start < now:
            continue
        end = before.end if before.start < now else _latest_end(jobs[name], machines[before.machine], before)
        if end is not None and pin.start - end > limit:
            ids.append(name)
            lines.append(
                f"job '{name}' lot {lot} step {number_of(jobs[name], step)} "
                f"is pinned to {clock.both(pin.start)}, but may wait only "
                f"{clock.span(math.floor(limit))} after the step before, which ends by {clock.both(end)}"
            )
    return lines[:MOST_LINES] + the_rest(ids, "pinned beyond a max_wait")


def _latest_end(job: Job, machine: Machine, pin: FixedOperation) -> int | None:
    if machine.pauses:
        return None
    step = job.operations[pin.step - 1]
    slowest = max(time for team, time in rounding.team_times(machine, step) if pin.team in (None, team))
    return pin.start + rounding.duration(machine, step, slowest, portions_at(job, pin.lot, pin.step))
