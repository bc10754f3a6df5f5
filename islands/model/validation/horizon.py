"""Checks that no schedule of an instance is so long that its value could overflow."""

import math
from collections.abc import Mapping, Sequence
from itertools import chain

from islands.model import limits, rounding
from islands.model.instance import Instance, Job, Machine, Number, Operation, Team, latest_named_start
from islands.model.objective import weights
from islands.model.shop.changeovers import longest_setup
from islands.model.validation.faults import Faults
from islands.model.validation.sizes import largest_lot


def _step_times(operations: Sequence[Operation]) -> set[Number]:
    """Every distinct time of the steps, on any machine and with any team."""
    try:
        return set(chain.from_iterable(step.times.values() for step in operations))  # type: ignore[misc]
    except TypeError:  # Some step has a time for each team.
        entries = chain.from_iterable(step.times.values() for step in operations)
        return {time for each in entries for time in (each.values() if isinstance(each, Mapping) else [each])}


def longest_step_time(instance: Instance) -> int:
    """A bound on every step's time and lot_time, which spares most instances the exact checks."""
    operations = [step for job in instance.jobs for step in job.operations]
    return rounding.round_up(max(_step_times(operations) | {step.lot_time for step in operations}))


def check_horizon(instance: Instance, longest_time: int, faults: Faults) -> None:
    """Refuses an instance in which some schedule's value could overflow 64 bits."""
    jobs = instance.jobs
    measures = sum(weights(instance.objective).values())
    early = [job for job in jobs if job.due is not None] if "earliness" in weights(instance.objective) else []
    total_weight = sum(job.weight for job in jobs) + sum(job.early_weight for job in early)
    factor = measures * (total_weight + len(instance.machines) + len(instance.teams))
    waits = _latest_start(instance) + _longest_waits(instance)
    waits += max([0, *(math.floor(job.due or 0) for job in early)])
    portion_steps = sum((job.quantity + rounding.lot_count(job)) * len(job.operations) for job in jobs)
    if factor * (waits + portion_steps * longest_time) < limits.MAX_VALUE:
        return
    machines = {machine.id: machine for machine in instance.machines}
    horizon = waits + sum(_longest_work(job, machines) for job in jobs)
    if factor * horizon < limits.MAX_VALUE:
        return
    if factor // measures * horizon < limits.MAX_VALUE:
        most = (limits.MAX_VALUE - 1) // (factor // measures * horizon)
        faults.add(
            ("objective",),
            f"its weights add up to {measures:,}, which could take a schedule's value above the limit of "
            f"2^62; use weights that add up to {most:,} at most, or a larger time_unit",
        )
    else:
        heaviest = max(range(len(jobs)), key=lambda index: jobs[index].weight)
        faults.add(
            ("jobs", heaviest, "weight"),
            f"(total weight + machines) x the longest possible schedule is {factor // measures:,} x "
            f"{horizon:,}, above the limit of 2^62; use smaller weights (this is the largest) or a larger "
            "time_unit",
        )


def _latest_start(instance: Instance) -> int:
    """From then on, nothing holds an operation back but other operations."""
    resources: list[Machine | Team] = [*instance.machines, *instance.teams]
    return max(
        rounding.round_up(latest_named_start(instance)),
        max(map(_last_opening, resources)),
        max((row.end or row.start for row in instance.fixed), default=0),
    )


def _longest_waits(instance: Instance) -> int:
    """All setups and rests in a row, and how overdue an order may be at time zero."""
    jobs = instance.jobs
    longest_rest = rounding.round_up(max({step.min_wait for job in jobs for step in job.operations}))
    operations = sum(rounding.lot_count(job) * len(job.operations) for job in jobs)
    overdue = -math.floor(min(0, *(job.due or 0 for job in jobs)))
    return (
        operations * (max(map(longest_setup, instance.setups.values()), default=0) + longest_rest) + overdue
    )


def _last_opening(resource: Machine | Team) -> int:
    opens = rounding.round_up(max((window[0] for window in resource.windows or ()), default=0))
    prep = rounding.round_up(resource.prep) if isinstance(resource, Machine) else 0
    return max(opens + prep, rounding.round_up(max((span[1] for span in resource.down), default=0)))


def _longest_work(job: Job, machines: dict[str, Machine]) -> int:
    portions = largest_lot(job)
    return rounding.lot_count(job) * sum(_longest(step, portions, machines) for step in job.operations)


def _longest(operation: Operation, portions: int, machines: dict[str, Machine]) -> int:
    longest = max(
        [
            time * portions if machines[name].kind == "unit" else time
            for name in operation.times
            for _, time in rounding.team_times(machines[name], operation)
        ]
    )
    # Floats are enough for a bound; the 2 covers their error and the rounding up.
    return 2 + int(longest) + rounding.round_up(operation.lot_time)
