"""What the tasks ask of the machines, and in the same form what they ask of the teams and of each tool."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from islands.diagnosis.machines import shifts_left
from islands.diagnosis.open_times import OpenTimes
from islands.diagnosis.ragged import Bools, Floats, Ints, gather, least, offsets_of, owners
from islands.diagnosis.routes import Routes
from islands.model.instance import Instance, Team

MOST_TOOLS = 8


@dataclass(slots=True)
class Demand:
    """Each of `tasks` needs one of its `choices`, which are machines or teams and begin at its offset.

    `work` gives each task's least work, from the work that each machine does in a unit of time.
    """

    tasks: Ints
    choices: Ints
    offsets: Ints
    work: Callable[[Floats], Floats]
    tails: Floats
    hours: OpenTimes
    capacity: Floats
    is_pooled: Bools
    of_teams: bool
    tool: str | None = None  # which is treated as one team


def machine_demand(routes: Routes) -> Demand:
    machines, lot_times = routes.machines, routes.option_length * _shares(routes)
    return Demand(
        np.arange(len(routes.task_job)),
        routes.option_machine,
        routes.task_offsets,
        lambda rates: routes.task_lots * least(lot_times * rates[routes.option_machine], routes.task_offsets),
        routes.task_tail,
        machines.hours,
        machines.capacity,
        machines.is_pooled,
        of_teams=False,
    )


def team_demand(instance: Instance, routes: Routes) -> Demand:
    """Only tasks that need people on every one of their machines count."""
    machines, machine, crews = routes.machines, routes.option_machine, routes.crews
    tasks = np.flatnonzero(np.logical_and.reduceat(routes.option_crew > 0, routes.task_offsets[:-1]))
    attended = np.minimum(routes.option_length, machines.attended[machine])
    # A run is staffed once, but each lot in a cell is staffed by itself.
    shares = np.where(machines.is_shared[machine], 1, _shares(routes))
    work = routes.task_lots * least(attended * machines.people[machine] * shares, routes.task_offsets)
    tails = routes.task_tail + least(routes.option_length - attended, routes.task_offsets)

    options, offsets = gather(routes.task_offsets, tasks)
    crew_count, team_count = len(crews.offsets), len(instance.teams)
    task, crew = np.divmod(_distinct(owners(offsets) * crew_count + routes.option_crew[options]), crew_count)
    members, offsets = gather(crews.offsets, crew)
    task, team = np.divmod(_distinct(task[owners(offsets)] * team_count + crews.teams[members]), team_count)
    return Demand(
        tasks,
        team,
        offsets_of(np.bincount(task, minlength=len(tasks))),
        partial(_same_work, work[tasks]),
        tails[tasks],
        OpenTimes(shifts_left(instance)),
        np.array([each.size for each in instance.teams], dtype=float),
        np.zeros(team_count, dtype=bool),
        of_teams=True,
    )


def tool_demands(instance: Instance, routes: Routes) -> Iterator[Demand]:
    """Of the tools that are most in use. The time between a lot's steps does not count."""
    users: dict[str, dict[int, int]] = defaultdict(dict)
    for index, operation in enumerate(routes.operations if instance.tools else ()):
        for name, count in operation.needs.items():
            users[name][index] = count
    work = routes.task_lots * routes.task_shortest
    by_operation = np.bincount(routes.task_operation, work, len(routes.operations))
    loads = {
        tool.id: sum(by_operation[index] * count for index, count in users[tool.id].items()) / tool.count
        for tool in instance.tools
    }
    for tool in sorted(instance.tools, key=lambda tool: -loads[tool.id])[:MOST_TOOLS]:
        counts = np.zeros(len(routes.operations))
        counts[list(users[tool.id])] = list(users[tool.id].values())
        tasks = np.flatnonzero(counts[routes.task_operation])
        yield Demand(
            tasks,
            np.zeros(len(tasks), np.int64),
            np.arange(len(tasks) + 1),
            partial(_same_work, (work * counts[routes.task_operation])[tasks]),
            routes.task_tail[tasks],
            OpenTimes(shifts_left(replace(instance, teams=[Team(tool.id)]))),
            np.array([tool.count], dtype=float),
            np.zeros(1, dtype=bool),
            of_teams=True,
            tool=tool.id,
        )


def _same_work(work: Floats, _rates: Floats) -> Floats:
    return work


def _distinct(keys: Ints) -> Ints:
    """For keys that are nearly in order already, many times quicker than `np.unique`."""
    keys = np.sort(keys, kind="stable")
    return keys[np.diff(keys, prepend=-1) > 0]


def _shares(routes: Routes) -> Floats:
    """For each option, the least part of the machine that one lot takes, when it shares all that it can."""
    machines, machine, task = routes.machines, routes.option_machine, routes.option_task
    capacity, portions, job = machines.capacity[machine], routes.task_portions[task], routes.task_job[task]
    is_rest = routes.task_is_rest[task]
    alike = np.where(is_rest, 1, routes.jobs.full_lots[job])
    share = 1 / np.minimum(alike, np.floor(capacity / portions))
    share[is_rest & (portions + routes.jobs.lot_size[job] <= capacity)] = 0
    share[routes.task_is_partly_done[task]] = 0
    share = np.where(machines.is_pooled[machine], portions / capacity, share)
    return np.where(machines.is_unit[machine], 1, share)
