"""A schedule's entry together with what the instance says of it."""

import heapq
from collections.abc import Iterable, Iterator
from decimal import Decimal
from typing import NamedTuple

from islands.model.checker.arithmetic import up
from islands.model.instance import Machine

Amount = int | Decimal


class Visit(NamedTuple):
    """A lot's stay on a machine. `work` is its duration without pauses, if its machine and team have one."""

    start: int
    end: int
    job: str
    lot: int
    step: int
    number: int
    name: str | None
    portions: int
    family: str
    machine: str
    team: str | None
    work: int | None


def label(visit: Visit) -> str:
    words = f"job '{visit.job}' lot {visit.lot} step {visit.number}"
    return f"{words} ({visit.name})" if visit.name else words


def attended_until(machine: Machine, visit: Visit) -> int:
    return visit.end if machine.attended is None else min(visit.end, visit.start + up(machine.attended))


def overloads(
    claims: Iterable[tuple[Visit, int, Amount]], capacity: int, now: int
) -> Iterator[tuple[Visit, Amount, int]]:
    """Each visit from `now` on that takes the load over the capacity, that load, and since when it is over.

    A claim is a visit, the time until which it counts, and its amount.
    """
    held: list[tuple[int, Amount]] = []
    load: Amount = 0
    since = 0
    for visit, until, amount in sorted(claims, key=lambda claim: claim[0].start):
        if until <= visit.start:
            continue
        while held and held[0][0] <= visit.start:
            load -= heapq.heappop(held)[1]
        if load <= capacity:
            since = visit.start
        heapq.heappush(held, (until, amount))
        load += amount
        if load > capacity and visit.start >= now:
            yield visit, load, since
