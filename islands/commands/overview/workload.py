"""Roughly how long each machine, and each person of a team, will be at work. Setups are left out."""

from collections import Counter, defaultdict
from collections.abc import Iterator

from islands.model import rounding
from islands.model.instance import Instance, Job, Machine, Operation


def workloads(instance: Instance) -> defaultdict[str, float]:
    """By id. A step is shared so that all its machines work on it equally long, and batches are full."""
    machines = {machine.id: machine for machine in instance.machines}
    sizes = {team.id: team.size for team in instance.teams}
    loads: defaultdict[str, float] = defaultdict(float)
    for job in instance.jobs:
        for portions, lots in Counter(rounding.lot_portions(job)).items():
            for operation in job.operations:
                options = list(_options(machines, job, operation, portions))
                if not options or not all(work for _, _, work, _, _ in options):
                    continue  # it is history, or can be done in no time
                pace = sum(share / work for _, _, work, _, share in options)
                for machine, team, _, attended, share in options:
                    loads[machine.id] += lots * share / pace
                    if team is not None:
                        loads[team] += lots * share / pace * attended * machine.people / sizes[team]
    return loads


def _options(
    machines: dict[str, Machine], job: Job, operation: Operation, portions: int
) -> Iterator[tuple[Machine, str | None, float, float, float]]:
    """A machine and a team, the machine's time for a lot, the part of it attended, and the team's share."""
    for machine in map(machines.__getitem__, operation.times):
        if rounding.holds(machine, portions):
            times = rounding.team_times(machine, operation)
            for team, time in times:
                duration = rounding.duration(machine, operation, time, portions)
                attended = rounding.attended_time(machine, duration) / (duration or 1)
                yield machine, team, duration * _room(machine, job, portions), attended, 1 / len(times)


def _room(machine: Machine, job: Job, portions: int) -> float:
    """The part of the machine that a lot takes."""
    if machine.capacity is None or machine.kind == "unit":
        return 1.0
    if machine.kind == "shared":
        return portions / machine.capacity
    together = machine.capacity // portions
    return 1 / (together if machine.mix else min(together, rounding.lot_count(job)))
