"""One run at a time, with setups between: equations (6), (10) and (11) of the paper, corrected."""

from collections import defaultdict
from itertools import combinations, permutations
from typing import NamedTuple

import numpy as np

from islands.exact.placement import Placed
from islands.exact.program import Precedence, Program, total
from islands.model.shop.changeovers import Changeovers

Gaps = dict[tuple[str, str], int]


class Stay(NamedTuple):
    """From a task's start until column `until`: its end, or when its people leave."""

    placed: Placed
    until: int


class Succession(NamedTuple):
    """While binary `follows` is 1, run `after` is the next after run `before`."""

    before: Placed
    after: Placed
    follows: int


class Orders:
    """The binaries Y that put one stay before another, shared by all that need the same gaps."""

    def __init__(self, program: Program) -> None:
        self._program = program
        self._known: dict[tuple[Stay, Stay, int, int], list[int] | None] = {}

    def apart(self, one: Stay, other: Stay, there: int = 0, back: int = 0) -> list[int] | None:
        """Binaries of which any keeps the two apart; None if they always are. `one` is listed first.

        `there` is the gap needed when `one` goes first, and `back` when `other` does.
        """
        key = (one, other, there, back)
        if key not in self._known:
            self._known[key] = self._create(*key)
        return self._known[key]

    def _create(self, one: Stay, other: Stay, there: int, back: int) -> list[int] | None:
        program = self._program
        forwards = Precedence(one.until, other.placed.start, there)
        backwards = Precedence(other.until, one.placed.start, back)
        fixed = one.placed.precedes_in_lot(other.placed)
        if (fixed and not there) or not program.shortfall(forwards) or not program.shortfall(backwards):
            return None
        first, second, serial = one.placed.task.label, other.placed.task.label, len(self._known)
        switches = program.switches(f"Y_{first}_{second}_{serial}", forwards)
        if not fixed:
            switches += program.switches(f"Y_{second}_{first}_{serial}", backwards)
        if len(switches) > 1:
            program.row(total(switches), at_most=1)
        return switches


def order_runs(
    program: Program, orders: Orders, index: int, setups: Changeovers, leads: dict[Placed, int], chained: bool
) -> list[Succession]:
    """Keep the runs of machine `index` apart. `leads` has the binary that gives each task a run there.

    Which run follows which is modelled only if the setups need it, or `chained` asks for it.
    """
    direct, least = _gaps(setups, index, list(leads))
    for one, other in combinations(leads, 2):
        families = one.task.family, other.task.family
        apart = orders.apart(
            Stay(one, one.end), Stay(other, other.end), least[families], least[families[::-1]]
        )
        if apart is not None:
            program.row([*total(apart), (leads[one], -1), (leads[other], -1)], at_least=-1)
    return _chain(program, index, direct, leads) if chained or direct != least else []


def _gaps(setups: Changeovers, index: int, tasks: list[Placed]) -> tuple[Gaps, Gaps]:
    """The setups between families, and the least time between them when other runs may come between."""
    shortest: dict[str, int] = {}
    for placed in tasks:
        length = min(way.work for way in placed.ways if way.machine == index)
        shortest[placed.task.family] = min(length, shortest.get(placed.task.family, length))
    direct = {(a, b): setups.between(a, b) for a in shortest for b in shortest}
    least = np.array(list(direct.values()), dtype=np.int64).reshape(len(shortest), len(shortest))
    for via, length in enumerate(shortest.values()):
        least = np.minimum(least, least[:, [via]] + length + least[[via], :])
    return direct, dict(zip(direct, least.ravel().tolist(), strict=True))


def _chain(program: Program, index: int, setups: Gaps, leads: dict[Placed, int]) -> list[Succession]:
    """The paper's F. It is needed where a detour beats a setup, so that only neighbours may be bound.

    Each run but one follows another, and none is followed twice. Runs take time, so there is no cycle.
    """
    entering: dict[Placed, list[int]] = defaultdict(list)
    leaving: dict[Placed, list[int]] = defaultdict(list)
    successions = []
    for before, after in permutations(leads, 2):
        if not after.precedes_in_lot(before):
            link = Precedence(before.end, after.start, setups[before.task.family, after.task.family])
            follows = program.switches(f"F_{before.task.label}_{after.task.label}_m{index + 1}", link)
            leaving[before] += follows
            entering[after] += follows
            successions += [Succession(before, after, column) for column in follows]
    firsts = {placed: program.binary(f"F_first_{placed.task.label}_m{index + 1}") for placed in leads}
    program.row(total(firsts.values()), at_most=1)
    for placed, lead in leads.items():
        program.equation([*total([firsts[placed], *entering[placed]]), (lead, -1)], 0)
        program.row([*total(leaving[placed]), (lead, -1)], at_most=0)
    return successions
