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
    setup_start: int | None
    left: int  # its end, or on a machine that holds, when its lot's next step starts if that is later
    goes_on: bool  # whether it is in a machine that holds, and its next step is not history


def label(visit: Visit) -> str:
    words = f"job '{visit.job}' lot {visit.lot} step {visit.number}"
    return f"{words} ({visit.name})" if visit.name else words


def attended_until(machine: Machine, visit: Visit) -> int:
    return visit.end if machine.attended is None else min(visit.end, visit.start + up(machine.attended))


class Claim(NamedTuple):
    """So much of a cell, a team or a tool, which the visit takes from `start` to `until`."""

    start: int
    until: int
    amount: Amount
    visit: Visit


def overloads(claims: Iterable[Claim], capacity: int, now: int) -> Iterator[tuple[Claim, Amount, int]]:
    """Each claim that takes the load over the capacity, that load, and since when it is over.

    An overload that history alone causes is nobody's fault.
    """
    held: list[tuple[int, Amount]] = []
    load: Amount = 0
    since = 0
    for claim in sorted(claims, key=lambda claim: (claim.start, claim.visit.start >= now)):
        if claim.until <= claim.start:
            continue
        while held and held[0][0] <= claim.start:
            load -= heapq.heappop(held)[1]
        if load <= capacity:
            since = claim.start
        heapq.heappush(held, (claim.until, claim.amount))
        load += claim.amount
        if load > capacity and min(claim.start, claim.visit.start) >= now:
            yield claim, load, since
