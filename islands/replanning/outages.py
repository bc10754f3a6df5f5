"""Puts breakdowns and absences into an instance's hours."""

import math
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import replace
from typing import TypeVar

from islands.model import rounding
from islands.model.instance import Instance, Machine, Number, Team
from islands.model.schedule import Schedule, ScheduledOperation
from islands.model.shop.calendar import usable_windows
from islands.model.shop.eligibility import Eligibility
from islands.model.shop.spans import common_windows
from islands.replanning.baseline import Key
from islands.replanning.shop import Shop, key_of
from islands.replanning.times import FOR_GOOD, Down

Resource = TypeVar("Resource", Machine, Team)


def with_outages(instance: Instance, downs: Collection[Down]) -> Instance:
    return replace(
        instance,
        machines=[_with_downs(machine, downs, instance) for machine in instance.machines],
        teams=[_with_downs(team, downs, instance) for team in instance.teams],
    )


def _with_downs(resource: Resource, downs: Iterable[Down], instance: Instance) -> Resource:
    """An outage that was already under way gets a new end when it is given again with the same start."""
    own: list[tuple[Number, Number]]
    own = [(down.start, down.end) for down in downs if down.resource == resource.id]
    if not own:
        return resource
    corrected = {start for start, _ in own if start <= instance.now and (instance.now or instance.fixed)}
    spans: list[tuple[Number, Number]] = [
        (start, end) for start, end in resource.down if start not in corrected
    ]
    windows = resource.windows
    if windows is None and any(end == FOR_GOOD for _, end in own):
        # Without a last closing time, work could wait for the end of time and still keep every rule.
        windows = [(0, FOR_GOOD)]
    return replace(resource, windows=windows, down=list(dict.fromkeys([*spans, *own])))


def with_stranded_work_allowed(instance: Instance, before: Instance, started: Collection[Key]) -> Instance:
    """Lets a step be planned late, and not be refused, when outages leave it no window that is long enough.

    Its machines and teams are opened in the past. That gives it a window, but one that it can only overrun.
    """
    eligibility, earlier = Eligibility(instance), Eligibility(before)
    stranded: set[str] = set()
    for job in instance.jobs:
        lots = list(enumerate(rounding.lot_portions(job), 1))
        for number, step in enumerate(job.operations, 1):
            for portions in {portions for lot, portions in lots if (job.id, lot, number) not in started}:
                if not eligibility.options(step, portions):
                    for machine, team, _ in earlier.options(step, portions):
                        stranded.update([machine.id, team.id] if team else [machine.id])
    now = math.floor(instance.now)
    if not (stranded and now):
        return instance
    return replace(
        instance,
        machines=[_open_until(now, each) if each.id in stranded else each for each in instance.machines],
        teams=[_open_until(now, each) if each.id in stranded else each for each in instance.teams],
    )


def _open_until(now: int, resource: Resource) -> Resource:
    past = 0, now + rounding.round_up(resource.cleanup if isinstance(resource, Machine) else 0)
    windows: list[tuple[Number, Number]] = [past, *(resource.windows or ())]
    down = [(max(start, now), end) for start, end in resource.down if end > now]
    return replace(resource, windows=None if resource.windows is None else windows, down=down)


def with_removed_resources(instance: Instance, history: Sequence[ScheduledOperation]) -> Instance:
    """History keeps the machines and teams that it used, even if the instance has lost them. No step does."""
    known = {machine.id for machine in instance.machines} | {team.id for team in instance.teams}
    machines = [Machine(name) for name in dict.fromkeys(at.machine for at in history) if name not in known]
    teams = [Team(name) for name in dict.fromkeys(at.team for at in history) if name and name not in known]
    return replace(instance, machines=[*instance.machines, *machines], teams=[*instance.teams, *teams])


def forgotten(earlier: Instance, instance: Instance, plan: Schedule) -> Iterator[Down]:
    """The outages that an `earlier` replan knew, that the plan works round, and that `instance` lacks."""
    rows = {key_of(at): at.start for at in plan.operations}
    if earlier.now > instance.now or any(rows.get(key_of(at)) != at.start for at in earlier.fixed):
        return  # the plan did not come from that replan
    shop = Shop(instance)
    resources: list[Machine | Team] = [*earlier.machines, *earlier.teams]
    for resource in resources:
        current = shop.machines.get(resource.id) or shop.teams.get(resource.id)
        for start, end in (span for span in resource.down if current and span[0] not in dict(current.down)):
            down = Down(resource.id, math.floor(start), rounding.round_up(end))
            rest = [(max(down.start, int(instance.now)), down.end)]
            used = (start <= at.start < end for at in plan.operations if resource.id in (at.machine, at.team))
            if current and common_windows(rest, usable_windows(current)) and not any(used):
                yield down
