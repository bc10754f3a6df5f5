"""An instance's stated values as the whole numbers that the rules work with."""

import math
from decimal import Decimal

from islands.model.instance import Job, Machine, Number, Operation, SetupTable


def round_up(time: Number, factor: int = 1) -> int:
    """The ceiling of time x factor, in exact decimal arithmetic."""
    if isinstance(time, int):
        return time * factor
    numerator, denominator = Decimal(str(time)).as_integer_ratio()
    return -(-numerator * factor // denominator)


def duration(machine: Machine, time: Number, portions: int) -> int:
    return round_up(time, portions if machine.kind == "unit" else 1)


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


def usable_windows(machine: Machine) -> list[tuple[int, int]] | None:
    """The spans that work may fill, both ends increasing; None for a machine that never closes.

    A window that prep and cleanup use up, or that lies inside another, is left out.
    """
    if machine.windows is None:
        return None
    prep, cleanup = round_up(machine.prep), round_up(machine.cleanup)
    spans = [(round_up(opens) + prep, math.floor(closes) - cleanup) for opens, closes in machine.windows]
    usable: list[tuple[int, int]] = []
    for opens, closes in sorted(spans, key=lambda span: (span[0], -span[1])):
        if opens <= closes and (not usable or closes > usable[-1][1]):
            usable.append((opens, closes))
    return usable


def longest_window(machine: Machine) -> float:
    """The longest duration that the machine can take; negative if it has no usable window."""
    windows = usable_windows(machine)
    if windows is None:
        return math.inf
    return max((closes - opens for opens, closes in windows), default=-1)


def holds(machine: Machine, portions: int) -> bool:
    return machine.kind == "unit" or portions <= (machine.capacity or 0)


def setup_pairs(table: SetupTable) -> dict[tuple[str, str], int]:
    return {(before, after): round_up(time) for before, after, time in table.pairs}
