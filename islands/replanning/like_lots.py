"""Lots of one job and size can trade names without changing the plan, so they keep the old plan's order."""

from collections import defaultdict
from dataclasses import replace

from islands.model.instance import Instance
from islands.model.schedule import ScheduledOperation
from islands.replanning.shop import key_of

Rows = list[ScheduledOperation]


def in_old_order(instance: Instance, rows: Rows, previous: Rows) -> Rows:
    """`rows` are by job, lot and step. Each place in that list keeps its job, lot and step."""
    old = {key_of(at): at for at in previous}
    fixed = {(row.job, row.lot) for row in instance.fixed}
    lots = defaultdict(list)
    for index, at in enumerate(rows):
        if (at.job, at.lot) not in fixed:
            lots[at.job, at.lot].append(index)
    alike = defaultdict(list)
    for (job, _), lot in lots.items():
        if all(key_of(rows[index]) in old for index in lot):
            alike[job, tuple((rows[index].step, rows[index].portions) for index in lot)].append(lot)

    def distance(pairs: list[tuple[int, int]]) -> tuple[int, int]:
        both = [(old[key_of(rows[name])], rows[place]) for name, place in pairs]
        moved = sum((was.machine, was.team) != (at.machine, at.team) for was, at in both)
        return moved, sum((was.start - at.start) ** 2 for was, at in both)

    named = list(rows)
    for group in (group for group in alike.values() if len(group) > 1):
        names = sorted(
            group,
            key=lambda lot: [(old[key_of(rows[at])].start, old[key_of(rows[at])].machine) for at in lot],
        )
        places = sorted(group, key=lambda lot: [(rows[at].start, rows[at].machine) for at in lot])
        pairs = [pair for lots in zip(names, places, strict=True) for pair in zip(*lots, strict=True)]
        if distance(pairs) < distance([(name, name) for name, _ in pairs]):
            for name, place in pairs:
                named[name] = replace(rows[place], lot=rows[name].lot)
    return named
