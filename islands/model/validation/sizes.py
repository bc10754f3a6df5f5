"""Checks an instance's size against the limits, by arithmetic alone: no lot is expanded."""

from collections.abc import Sequence
from itertools import chain

from islands.model import limits, rounding
from islands.model.instance import Instance, Job, Machine, Operation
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
        pairs = [count * _option_count(job) for job, count in zip(jobs, lots, strict=True)]
        things = "eligible pairs of an operation and a machine"
        _check_total(pairs, limits.MAX_ELIGIBLE_PAIRS, things, job_places, fewer_lots, faults)
    windows = [len(machine.windows or ()) for machine in machines]
    machine_places = ("machines", range(len(machines)))
    _check_total(windows, limits.MAX_WINDOWS, "windows", machine_places, "plan fewer days", faults)
    families = [{name for pair in table.pairs for name in pair[:2]} for table in instance.setups.values()]
    entries = [(len(listed) + 1) ** 2 for listed in families]
    table_places = ("setups", list(instance.setups))
    _check_total(
        entries, limits.MAX_SETUP_ENTRIES, "setup entries", table_places, "list fewer families", faults
    )


def _option_count(job: Job) -> int:
    return sum([len(operation.times) for operation in job.operations])


def _check_total(
    counts: list[int],
    limit: int,
    things: str,
    places: tuple[str, Sequence[str | int]],
    mend: str,
    faults: Faults,
) -> bool:
    """Blames the largest contributor, and tells whether the limit is passed."""
    total = sum(counts)
    if total > limit:
        largest = max(counts)
        place: Place = (places[0], places[1][counts.index(largest)])
        faults.add(place, f"{too_many(total, limit, things)}, and {largest:,} of them come from here; {mend}")
    return total > limit


def check_horizon(instance: Instance, longest_time: int, faults: Faults) -> None:
    """Refuses an instance in which some schedule's value could overflow 64 bits."""
    jobs = instance.jobs
    factor = sum(job.weight for job in jobs) + len(instance.machines)
    latest_start = max(
        max(rounding.round_up(job.release) for job in jobs), max(map(_last_opening, instance.machines))
    )
    setup_times = chain.from_iterable(
        {table.same, table.default, *(pair[2] for pair in table.pairs)} for table in instance.setups.values()
    )
    longest_setup = rounding.round_up(max(setup_times, default=0))
    operations = sum(rounding.lot_count(job) * len(job.operations) for job in jobs)
    waits = latest_start + operations * longest_setup
    portion_steps = sum(job.quantity * len(job.operations) for job in jobs)
    if factor * (waits + portion_steps * longest_time) < limits.MAX_VALUE:
        return
    machines = {machine.id: machine for machine in instance.machines}
    horizon = waits + sum(_longest_work(job, machines) for job in jobs)
    if factor * horizon >= limits.MAX_VALUE:
        heaviest = max(range(len(jobs)), key=lambda index: jobs[index].weight)
        faults.add(
            ("jobs", heaviest, "weight"),
            f"(total weight + machines) x the longest possible schedule is {factor:,} x {horizon:,}, "
            "above the limit of 2^62; use smaller weights (this is the largest) or a larger time_unit",
        )


def _last_opening(machine: Machine) -> int:
    opens = max((window[0] for window in machine.windows or ()), default=0)
    return rounding.round_up(opens) + rounding.round_up(machine.prep)


def _longest_work(job: Job, machines: dict[str, Machine]) -> int:
    portions = largest_lot(job)
    return rounding.lot_count(job) * sum(_longest(step, portions, machines) for step in job.operations)


def _longest(operation: Operation, portions: int, machines: dict[str, Machine]) -> int:
    # Floats are enough for a bound; the 2 covers their error and the rounding up.
    return 2 + int(
        max(
            [
                time * portions if machines[name].kind == "unit" else time
                for name, time in operation.times.items()
            ]
        )
    )


def largest_lot(job: Job) -> int:
    return min(job.quantity, job.lot_size or job.quantity)
