"""An instance's stated values as the whole numbers that the rules work with."""

import math
from decimal import Decimal
from fractions import Fraction

from islands.model.instance import Job, Machine, Number, Operation


def round_up(time: Number, factor: int = 1) -> int:
    """The ceiling of time x factor, in exact decimal arithmetic."""
    if isinstance(time, int):
        return time * factor
    numerator, denominator = Decimal(str(time)).as_integer_ratio()
    return -(-numerator * factor // denominator)


def duration(machine: Machine, operation: Operation, time: Number, portions: int) -> int:
    factor = portions if machine.kind == "unit" else 1
    if not operation.lot_time:
        return round_up(time, factor)
    return math.ceil(Fraction(str(operation.lot_time)) + Fraction(str(time)) * factor)


def team_times(machine: Machine, operation: Operation) -> list[tuple[str | None, Number]]:
    """Each team that can do the step on that machine, with its time. None is for a machine without teams."""
    time = operation.times[machine.id]
    if not isinstance(time, Number):
        return list(time.items())
    return [(team, time) for team in dict.fromkeys(machine.teams)] if machine.teams else [(None, time)]


def attended_time(machine: Machine, duration: int) -> int:
    return duration if machine.attended is None else min(duration, round_up(machine.attended))


def lot_count(job: Job) -> int:
    return -(-job.quantity // (job.lot_size or job.quantity))


def lot_portions(job: Job) -> list[int]:
    size = job.lot_size or job.quantity
    full, rest = divmod(job.quantity, size)
    return [size] * full + [rest] * (rest > 0)


def family(job: Job, operation: Operation) -> str:
    if operation.family is not None:
        return operation.family
    return job.id if job.family is None else job.family


def fits(machine: Machine, portions: int) -> bool:
    return machine.kind == "unit" or portions <= (machine.capacity or 0)


def people(machine: Machine) -> int | Decimal:
    return machine.people if isinstance(machine.people, int) else Decimal(str(machine.people))
