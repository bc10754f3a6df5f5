"""A plain benchmark instance, given the quantities, lots, capacities, due times and windows that it lacks."""

import math
import random
from dataclasses import replace
from decimal import ROUND_DOWN, Context, Decimal

from islands.generators.dispatch import dispatch, plain_times, tightened
from islands.generators.size import check_operations
from islands.model import rounding
from islands.model.errors import InputError
from islands.model.instance import Instance, Job, Kind, Machine, Number

LOT_SIZES = (10, 20, 25, 40, 50)
KINDS: tuple[Kind, ...] = ("unit", "unit", "unit", "batch", "batch", "shared")
MOST_SLACK = 0.3
_PER_PORTION = Context(prec=9, rounding=ROUND_DOWN)


def adapted(
    plain: Instance, *, lots: int = 3, tightness: float = 0.0, seed: int = 0, source: str = "the instance"
) -> Instance:
    """Routes and setups stay, and a full lot takes the stated time. At `tightness` 0 it is feasible."""
    _require_plain(plain, source)
    rng = random.Random(seed)
    times = [pair for job in plain.jobs for step in job.operations for pair in plain_times(step).items()]
    instant = {name for name, time in times if not time}
    usual_time = math.ceil(sum(rounding.round_up(time) for _, time in times) / len(times))
    machines = [_machine(rng, machine, machine.id in instant, usual_time) for machine in plain.machines]
    per_portion = {machine.id for machine in machines if machine.kind == "unit"}
    jobs = [_job(rng, job, per_portion, lots) for job in plain.jobs]
    check_operations(sum(rounding.lot_count(job) * len(job.operations) for job in jobs), "--lots")
    instance = replace(plain, machines=machines, jobs=jobs, name=f"{plain.name}-adapted-seed{seed}")
    outcome = dispatch(instance)
    for job, completion in zip(jobs, outcome.completions, strict=True):
        release = rounding.round_up(job.release)
        job.due = tightened(release, _with_slack(rng, release, completion), tightness)
    last_end = max(outcome.machine_ends)
    for machine in machines:
        _give_window(rng, machine, last_end)
    return instance


def _require_plain(plain: Instance, source: str) -> None:
    present = [f"job '{job.id}' has a quantity" for job in plain.jobs if job.quantity != 1]
    present += [f"machine '{machine.id}' has windows" for machine in plain.machines if machine.windows]
    if present:
        raise InputError(
            f"{source}: {present[0]} already: give a benchmark file without quantities or windows"
        )
    steps = [step for job in plain.jobs for step in job.operations]
    unkept = {
        "teams": plain.teams,
        "waits": any(step.min_wait or step.max_wait is not None for step in steps),
        "'after'": any(step.after for step in steps),
        "'lot_time'": any(step.lot_time for step in steps),
        "'down'": any(machine.down for machine in plain.machines),
        "'now' or 'fixed'": plain.now or plain.fixed,
    }
    if rules := [rule for rule, is_used in unkept.items() if is_used]:
        raise InputError(f"{source}: an instance with {rules[0]} cannot be adapted: give a file without")


def _machine(rng: random.Random, machine: Machine, has_zero_time: bool, usual_time: int) -> Machine:
    """A machine that stays open for now; `prep` holds its opening time too, until it has a window."""
    machine = replace(machine, prep=rng.randint(0, usual_time), cleanup=rng.randint(0, usual_time // 2))
    largest = max(LOT_SIZES)
    if machine.capacity is not None:
        return replace(machine, capacity=machine.capacity * largest)
    kind = rng.choice(KINDS)
    if kind == "unit" or has_zero_time or (kind == "shared" and machine.setups is not None):
        return machine
    return replace(machine, kind=kind, capacity=rng.randint(largest, 3 * largest))


def _job(rng: random.Random, job: Job, per_portion: set[str], lots: int) -> Job:
    size = rng.choice(LOT_SIZES)
    operations = [
        replace(
            operation,
            times={
                name: _divided(time, size) if name in per_portion else time
                for name, time in plain_times(operation).items()
            },
        )
        for operation in job.operations
    ]
    return replace(job, operations=operations, quantity=rng.randint(size, size * lots), lot_size=size)


def _divided(time: Number, portions: int) -> float:
    return float(_PER_PORTION.divide(Decimal(str(time)), portions))


def _with_slack(rng: random.Random, start: int, end: int) -> int:
    return end + rng.randint(0, math.ceil((end - start) * MOST_SLACK))


def _give_window(rng: random.Random, machine: Machine, last_end: int) -> None:
    ready = int(machine.prep)
    opens = rng.randint(0, ready)
    machine.prep = ready - opens
    machine.windows = [(opens, _with_slack(rng, 0, last_end + 1) + int(machine.cleanup))]
