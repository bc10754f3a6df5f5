"""Jobs that even alone would work past a last closing time, with one line for each cause."""

from dataclasses import dataclass, field
from functools import cache

import numpy as np

from islands.diagnosis.relaxation import Relaxation
from islands.diagnosis.wording import MOST_LINES, also, likewise, some_of
from islands.model.clock import Clock
from islands.model.instance import Machine, Team
from islands.model.shop.calendar import usable_windows


@dataclass(slots=True)
class _Cause:
    """`line` is about the first of `jobs`. The others miss the hours of some of the same `resources`."""

    line: str
    resources: set[str]
    jobs: list[str] = field(default_factory=list)


def past_closing_alone(relaxation: Relaxation) -> list[str]:
    instance, routes = relaxation.instance, relaxation.routes
    overrunning = np.flatnonzero(relaxation.alone.task_overruns)
    jobs, firsts = np.unique(routes.task_job[overrunning], return_index=True)
    closings = _Closings(relaxation)
    causes: list[_Cause] = []
    others = []
    for job, task in zip(jobs.tolist(), overrunning[firsts].tolist(), strict=True):
        name, resources = instance.jobs[job].id, closings.to_blame(task)
        ids = {resource.id for resource in resources}
        cause = next((cause for cause in causes if not cause.resources.isdisjoint(ids)), None)
        if cause is None and len(causes) < MOST_LINES:
            causes.append(cause := _Cause(closings.line(name, task, resources), ids))
        if cause is None:
            others.append(name)
        else:
            cause.resources |= ids
            cause.jobs.append(name)
    lines = [cause.line + likewise(cause.jobs[1:]) for cause in causes]
    return lines + also(others, "past closing time even alone")


class _Closings:
    def __init__(self, relaxation: Relaxation) -> None:
        self._instance, self._routes, self._alone = relaxation.instance, relaxation.routes, relaxation.alone
        resources: list[Machine | Team] = [*self._instance.machines, *self._instance.teams]
        by_id = {resource.id: resource for resource in resources}
        self._of = cache(lambda name: max((end for _, end in usable_windows(by_id[name])), default=0))

    def to_blame(self, task: int) -> list[Machine] | list[Team]:
        """The task's teams if they all leave too soon while a machine is still open, or else its machines."""
        routes, end = self._routes, self._alone.task_end[task]
        indices = routes.option_machine[routes.task_offsets[task] : routes.task_offsets[task + 1]].tolist()
        machines = [self._instance.machines[index] for index in indices]
        staff = routes.machines.staff
        if self._last(machines) >= end and all(index in staff for index in indices):
            teams = [
                self._instance.teams[team] for team in sorted(set().union(*map(staff.__getitem__, indices)))
            ]
            if self._last(teams) < end:
                return teams
        return machines

    def line(self, job: str, task: int, resources: list[Machine] | list[Team]) -> str:
        clock, end, closing = Clock.of(self._instance), int(self._alone.task_end[task]), self._last(resources)
        names = some_of([resource.id for resource in resources], 8)
        if closing >= end:
            why = f"which is too late for the hours of {names} and of the people who work there"
        elif isinstance(resources[0], Team):
            why = f"but nobody of {names} is there after {clock.both(closing)}"
        elif any(start < closing + 1 <= until for each in resources for start, until in each.down):
            why = f"but nothing can run on {names} after {clock.both(closing)}, because of down time"
        else:
            why = f"but work on {names} must stop by {clock.both(closing)}"
        step = self._routes.number_of(task)
        return f"job '{job}' cannot end step {step} before {clock.both(end)} even alone, {why}"

    def _last(self, resources: list[Machine] | list[Team]) -> int:
        return max(self._of(resource.id) for resource in resources)
