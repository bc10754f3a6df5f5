"""Checks an instance's size against the limits, by arithmetic alone: no lot is expanded."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import chain

from islands.model import limits, rounding
from islands.model.instance import Instance, Job, Team
from islands.model.validation.faults import Faults, Place


def too_many(count: int, limit: int, things: str) -> str:
    return f"{count:,} {things} are more than the limit of {limit:,}"


def check_sizes(instance: Instance, faults: Faults) -> None:
    machines, jobs = instance.machines, instance.jobs
    if len(machines) > limits.MAX_MACHINES:
        faults.add(
            ("machines",), f"{too_many(len(machines), limits.MAX_MACHINES, 'machines')}; split the plant"
        )
    lots = [rounding.lot_count(job) for job in jobs]
    job_places = ("jobs", range(len(jobs)))
    fewer_lots = "use a larger lot_size, or plan fewer jobs at a time"
    steps = [count * len(job.operations) for job, count in zip(jobs, lots, strict=True)]
    if not _check_total(steps, limits.MAX_OPERATIONS, "operations", job_places, fewer_lots, faults):
        crews = {machine.id: len(machine.teams) or 1 for machine in machines} if instance.teams else None
        pairs = [count * _option_count(job, crews) for job, count in zip(jobs, lots, strict=True)]
        things = "eligible pairs of an operation and a machine"
        _check_total(pairs, limits.MAX_ELIGIBLE_PAIRS, things, job_places, fewer_lots, faults)
        links = [
            count * sum([len(step.after) for step in job.operations])
            for job, count in zip(jobs, lots, strict=True)
        ]
        _check_total(
            links, limits.MAX_LINKS, "links of a lot to a job in after", job_places, fewer_lots, faults
        )
        needs = [
            count * sum([len(step.needs) for step in job.operations]) if instance.tools else 0
            for job, count in zip(jobs, lots, strict=True)
        ]
        _check_total(needs, limits.MAX_NEEDS, "needs of a lot for a tool", job_places, fewer_lots, faults)
    if len(instance.tools) > limits.MAX_TOOLS:
        mend = "leave out those that are never short"
        faults.add(("tools",), f"{too_many(len(instance.tools), limits.MAX_TOOLS, 'tools')}; {mend}")
    _check_teams(instance.teams, faults)
    _check_windows(instance, faults)
    families = [{name for pair in table.pairs for name in pair[:2]} for table in instance.setups.values()]
    entries = [(len(listed) + 1) ** 2 for listed in families]
    table_places = ("setups", list(instance.setups))
    _check_total(
        entries, limits.MAX_SETUP_ENTRIES, "setup entries", table_places, "list fewer families", faults
    )


def _option_count(job: Job, crews: dict[str, int] | None) -> int:
    """`crews` counts each machine's teams."""
    if crews is None:
        return sum([len(operation.times) for operation in job.operations])
    times = chain.from_iterable(operation.times.items() for operation in job.operations)
    return sum([len(time) if isinstance(time, Mapping) else crews.get(name, 1) for name, time in times])


def _check_teams(teams: Sequence[Team], faults: Faults) -> None:
    if len(teams) > limits.MAX_TEAMS:
        faults.add(("teams",), f"{too_many(len(teams), limits.MAX_TEAMS, 'teams')}; merge some")
    mend = "leave out a team that is never short of people"
    sizes = [team.size for team in teams]
    _check_total(sizes, limits.MAX_PEOPLE, "people", ("teams", range(len(teams))), mend, faults)


def _check_windows(instance: Instance, faults: Faults) -> None:
    hours, shifts = (
        [len(resource.windows or ()) + len(resource.down) for resource in group]
        for group in (instance.machines, instance.teams)
    )
    kind, counts = (
        ("teams", shifts) if max(shifts, default=0) > max(hours, default=0) else ("machines", hours)
    )
    total, mend = sum(hours) + sum(shifts), "plan fewer days"
    if _check_total(counts, limits.MAX_WINDOWS, "windows", (kind, range(len(counts))), mend, faults, total):
        return
    if instance.teams:
        of_team = {team.id: count for team, count in zip(instance.teams, shifts, strict=True)}
        staffed = [
            sum(own + of_team.get(team, 0) for team in crew)
            for own, crew in zip(hours, _crews(instance), strict=True)
        ]
        things, places = "windows of pairs of a machine and a team", ("machines", range(len(hours)))
        _check_total(staffed, limits.MAX_STAFFED_WINDOWS, things, places, f"{mend}, or merge teams", faults)


def _crews(instance: Instance) -> list[set[str]]:
    """The teams that may work each machine."""
    timed = defaultdict[str, set[str]](set)
    for step in (step for job in instance.jobs for step in job.operations):
        for name, time in step.times.items():
            if type(time) is not int and isinstance(time, Mapping):
                timed[name].update(time)
    return [timed[machine.id].union(machine.teams) for machine in instance.machines]


def _check_total(
    counts: list[int],
    limit: int,
    things: str,
    places: tuple[str, Sequence[str | int]],
    mend: str,
    faults: Faults,
    total: int | None = None,
) -> bool:
    """Blames the largest contributor, and tells whether the limit is passed."""
    total = sum(counts) if total is None else total
    if total > limit:
        largest = max(counts)
        place: Place = (places[0], places[1][counts.index(largest)])
        faults.add(place, f"{too_many(total, limit, things)}, and {largest:,} of them come from here; {mend}")
    return total > limit


def largest_lot(job: Job) -> int:
    return min(job.quantity, job.lot_size or job.quantity)
