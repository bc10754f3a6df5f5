"""Which persons of a team do each row, so that a replan leaves work with those who were told of it."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import replace

from islands.model.schedule import ScheduledOperation
from islands.model.shop.people import LARGEST_SPLIT, Duty, share_out
from islands.replanning.shop import Shop, key_of

Rows = list[ScheduledOperation]


def as_told(shop: Shop, rows: Rows) -> Rows:
    """With the persons that the plan's work lists show."""
    return _shared_out(shop, rows, lambda at: at.persons or ())


def kept(shop: Shop, rows: Rows, previous: Rows) -> Rows:
    """Work that has moved stays with its persons too, unless they have unchanged work then."""
    old = {key_of(at): at for at in previous if at.persons}
    pairs = [(at, was) for at in rows if (was := old.get(key_of(at))) and was.team == at.team]
    busy, wishes = defaultdict(list), {}
    for at, was in sorted(pairs, key=lambda pair: pair[0].start):
        if (at.start, at.machine) == (was.start, was.machine):
            wishes[key_of(at)] = was.persons or []
            for person in was.persons or ():
                busy[at.team, person].append(at.start)

    def is_free(at: ScheduledOperation, person: int) -> bool:
        starts = busy[at.team, person]
        return bisect_left(starts, at.start) == bisect_left(starts, shop.attended_until(at))

    for at, was in pairs:
        wishes.setdefault(key_of(at), [person for person in was.persons or () if is_free(at, person)])
    return _shared_out(shop, rows, lambda at: wishes.get(key_of(at), ()))


def _shared_out(shop: Shop, rows: Rows, wished: Callable[[ScheduledOperation], Sequence[int]]) -> Rows:
    runs: dict[str, dict[object, list[int]]] = defaultdict(dict)
    for index, at in sorted(enumerate(rows), key=lambda each: (each[1].start, each[1].machine)):
        if at.team in shop.teams and 1 < shop.teams[at.team].size <= LARGEST_SPLIT:
            key = (at.machine, at.start, at.end) if shop.kind(at.machine) == "batch" else index
            runs[at.team].setdefault(key, []).append(index)
    shared, setups = list(rows), shop.setups_by_hand(rows)
    for team, of_team in runs.items():
        firsts = [rows[run[0]] for run in of_team.values()]
        duties = [
            Duty(at.start, shop.attended_until(at), at.machine, shop.people(at), wished(at)) for at in firsts
        ]
        duties += [Duty(use.start, use.end, use.row.machine, 1) for use in setups if use.resource == team]
        for run, people in zip(of_team.values(), share_out(shop.teams[team].size, duties), strict=False):
            for index in run:
                shared[index] = replace(rows[index], persons=people)
    return shared
