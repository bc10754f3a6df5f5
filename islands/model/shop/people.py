"""The rules only count a team's heads. Who does what is a suggestion that keeps that count."""

import math
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal
from itertools import chain, islice
from typing import NamedTuple

from islands.model import rounding
from islands.model.instance import Instance
from islands.model.shop.spans import FOR_EVER

LARGEST_SPLIT = 200  # a larger team gets one list for all


class Duty(NamedTuple):
    """A run that needs `people` until then. `wished` are those who have been told that it is theirs."""

    start: int
    until: int
    machine: str
    people: int | Decimal
    wished: Sequence[int] = ()


def share_out(size: int, duties: Sequence[Duty]) -> list[list[int]]:
    """Each duty's persons, counted from 1. History, or a plan that breaks the rules, may need extra ones.

    A wish comes first. Then people stay at their machine, and otherwise whoever has been free longest goes.
    """
    free_from, last_machine = dict.fromkeys(range(1, size + 1), -FOR_EVER), dict[int, str]()
    turns = sorted(
        range(len(duties)), key=lambda at: (duties[at].start, not duties[at].wished, duties[at].machine)
    )
    promised, taken = defaultdict[int, list[int]](list), defaultdict[int, list[Duty]](list)
    for duty in map(duties.__getitem__, turns):
        for person in duty.wished:
            promised[person].append(duty.start)

    def has_room(person: int, duty: Duty) -> bool:
        if free_from[person] <= duty.start or duty.until == duty.start:
            return True
        return duty.people < 1 and duty.people + sum(_load(taken[person], duty.start)) <= 1

    def is_needed_meanwhile(person: int, duty: Duty) -> bool:
        starts = promised.get(person, ())
        return bisect_right(starts, duty.start) < bisect_right(starts, duty.until - 1)

    persons: list[list[int]] = [[] for _ in duties]
    for at in turns:
        duty = duties[at]
        ranked = sorted(
            (
                person > size,
                person not in duty.wished,
                is_needed_meanwhile(person, duty),
                last_machine.get(person) != duty.machine,
                since <= duty.start,
                since,
                person,
            )
            for person, since in free_from.items()
            if has_room(person, duty)
        )
        extras = range(min(len(free_from) + 1, 2 * LARGEST_SPLIT), 2 * LARGEST_SPLIT + 1)
        candidates = chain((rank[-1] for rank in ranked), extras)
        persons[at] = sorted(islice(candidates, min(math.ceil(duty.people), LARGEST_SPLIT)))
        for person in persons[at]:
            free_from[person] = max(duty.until, free_from.get(person, duty.start))
            last_machine[person] = duty.machine
            taken[person] = [*(other for other in taken[person] if other.until > duty.start), duty]
    return persons


def _load(duties: Sequence[Duty], time: int) -> list[int | Decimal]:
    return [duty.people for duty in duties if duty.until > time]


def parts_of_a_person(instance: Instance) -> int:
    return math.lcm(*(rounding.people(machine).as_integer_ratio()[1] for machine in instance.machines))


def in_whole_people(instance: Instance) -> Instance:
    """With the same schedules. Where one operator minds two machines, people are counted in halves."""
    parts = parts_of_a_person(instance)
    return replace(
        instance,
        machines=[replace(each, people=int(rounding.people(each) * parts)) for each in instance.machines],
        teams=[replace(team, size=team.size * parts) for team in instance.teams],
    )
