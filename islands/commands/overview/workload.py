"""Roughly how long each machine, and each person of a team, will be at work. Setups are left out."""

from collections import Counter, defaultdict
from collections.abc import Iterator

from islands.model import rounding
from islands.model.instance import Instance, Job, Machine, Operation
from islands.model.shop.progress import portions_at

MOST_ROUNDS, MOST_SHARES = 50, 500_000


def workloads(instance: Instance) -> defaultdict[str, float]:
    """By id. A step is shared so that all its machines work on it equally long, and batches are full."""
    machines = {machine.id: machine for machine in instance.machines}
    sizes = {team.id: team.size for team in instance.teams}
    loads: defaultdict[str, float] = defaultdict(float)
    pools: defaultdict[tuple[str, ...], float] = defaultdict(float)
    for job in instance.jobs:
        alike = Counter(rounding.lot_portions(job))
        for step, operation in enumerate(job.operations, 1):
            every = range(1, rounding.lot_count(job) + 1)
            sizes_left = Counter(portions_at(job, lot, step) for lot in every) if operation.done else alike
            for portions, lots in (each for each in sizes_left.items() if each[0]):
                options = list(_options(machines, job, operation, portions))
                if not options or not all(work for _, _, work, _, _ in options):
                    continue  # it is history, or can be done in no time
                pace = sum(share / work for _, _, work, _, share in options)
                able = tuple(sorted({team for _, team, *_ in options if team is not None}))
                for machine, team, _, attended, share in options:
                    loads[machine.id] += lots * share / pace
                    if team is not None:
                        pools[able] += lots * share / pace * attended * float(machine.people)
    return loads | _levelled(pools, sizes)


def _levelled(pools: dict[tuple[str, ...], float], sizes: dict[str, int]) -> dict[str, float]:
    """Work that several teams can do goes to those who have least, as far as that evens them out."""
    pull, loads = {team: float(size) for team, size in sizes.items()}, dict[str, float]()
    for _ in range(min(MOST_ROUNDS, 1 + MOST_SHARES // (1 + sum(map(len, pools))))):
        loads = dict.fromkeys(sizes, 0.0)
        for able, work in pools.items():
            total = sum(pull[team] for team in able)
            for team in able:
                loads[team] += work * pull[team] / total / sizes[team]
        pull = {team: pull[team] / (load or 1) for team, load in loads.items()}
        most = max(pull.values(), default=1)
        pull = {team: max(each / most, 1e-100) for team, each in pull.items()}
    return loads


def _options(
    machines: dict[str, Machine], job: Job, operation: Operation, portions: int
) -> Iterator[tuple[Machine, str | None, float, float, float]]:
    """A machine and a team, the machine's time for a lot, the part of it attended, and the team's share."""
    for machine in map(machines.__getitem__, operation.times):
        if rounding.fits(machine, portions):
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
