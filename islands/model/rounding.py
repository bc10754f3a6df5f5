"""An instance's stated values as the whole numbers that the rules work with."""

import math
from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction

from islands.model.instance import Job, Machine, Number, Operation, SetupTable, Team

FOR_EVER = 2**62
Span = tuple[int, int]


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


def usable_windows(resource: Machine | Team) -> list[Span]:
    """The spans that work may fill, in order and apart. The last closes at `FOR_EVER` if it never does."""
    prep = cleanup = 0
    if isinstance(resource, Machine):
        prep, cleanup = round_up(resource.prep), round_up(resource.cleanup)
    spans = [(prep, FOR_EVER)]
    if resource.windows is not None:
        spans = joined_windows([(round_up(a) + prep, math.floor(b) - cleanup) for a, b in resource.windows])
    if not resource.down:
        return spans
    down = joined_windows([(math.floor(a), round_up(b)) for a, b in resource.down])
    edges = [-FOR_EVER, *(edge for span in down for edge in span), FOR_EVER]
    return common_windows(spans, list(zip(edges[::2], edges[1::2], strict=True)))


def common_windows(one: Sequence[Span], other: Sequence[Span], shortest: int = 1) -> list[Span]:
    """The spans in which both are open. With a `shortest` of 0, a single moment counts too."""
    common, left, right = [], 0, 0
    while left < len(one) and right < len(other):
        opens, closes = max(one[left][0], other[right][0]), min(one[left][1], other[right][1])
        if closes - opens >= shortest:
            common.append((opens, closes))
        if one[left][1] < other[right][1]:
            left += 1
        else:
            right += 1
    return common


def joined_windows(spans: list[Span]) -> list[Span]:
    joined: list[Span] = []
    for opens, closes in sorted(span for span in spans if span[0] <= span[1]):
        if joined and opens <= joined[-1][1]:
            joined[-1] = joined[-1][0], max(closes, joined[-1][1])
        else:
            joined.append((opens, closes))
    return joined


def longest_window(resource: Machine | Team) -> int:
    """The longest unbroken span that it is open for; negative if it has no usable window."""
    return max((closes - opens for opens, closes in usable_windows(resource)), default=-1)


def holds(machine: Machine, portions: int) -> bool:
    return machine.kind == "unit" or portions <= (machine.capacity or 0)


def setup_pairs(table: SetupTable) -> dict[tuple[str, str], int]:
    return {(before, after): round_up(time) for before, after, time in table.pairs}
