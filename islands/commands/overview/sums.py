"""The sums behind two steps' durations, in which a misread time shows at once."""

from typing import NamedTuple

from islands.model import rounding
from islands.model.instance import Instance, Job, Machine, Number
from islands.model.shop.progress import lots_done, number_of, portions_at

_MOST_STEPS = 20_000  # more are sampled


class _Sum(NamedTuple):
    duration: int
    job: Job
    step: int
    machine: Machine
    time: Number
    portions: int


def sum_lines(instance: Instance) -> list[str]:
    """Each step counts with its first lot that is left, on its first machine."""
    machines = {machine.id: machine for machine in instance.machines}
    stride = 1 + sum(len(job.operations) for job in instance.jobs) // _MOST_STEPS
    sums = []
    for job in instance.jobs[::stride]:
        for step, operation in enumerate(job.operations, 1):
            if portions := portions_at(job, lots_done(job, step) + 1, step):
                machine = machines[next(iter(operation.times))]
                time = rounding.team_times(machine, operation)[0][1]
                duration = rounding.duration(machine, operation, time, portions)
                sums.append(_Sum(duration, job, step, machine, time, portions))
    sums.sort(key=lambda each: each.duration)
    shown = {"longest": sums[-1], "typical": sums[(len(sums) - 1) // 2]} if sums else {}
    return [
        f"{which}: {_worded(each, instance.time_unit)}" for which, each in list(shown.items())[: len(sums)]
    ]


def _worded(sum_: _Sum, unit: str) -> str:
    duration, job, step, machine, time, portions = sum_
    fixed, each = (f"{float(part):.6g} {unit}" for part in (job.operations[step - 1].lot_time, time))
    terms = [fixed] * bool(job.operations[step - 1].lot_time)
    if time or not terms:
        terms.append(f"{portions} x {each}" if machine.kind == "unit" else f"{each} for the lot")
    return f"{job.id} step {number_of(job, step)} on {machine.id}, {' + '.join(terms)} = {duration} {unit}"
