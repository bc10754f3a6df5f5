"""Which rows of a plan stand in each other's way, on a machine or in a team."""

from bisect import bisect_right, insort
from collections import defaultdict
from collections.abc import Iterable
from decimal import Decimal
from typing import NamedTuple

from islands.model import rounding
from islands.model.schedule import ScheduledOperation
from islands.replanning.shop import Shop, key_of


class Obstacle(NamedTuple):
    """A row that is in the way until `free`. With `crowding` it is one of several that leave no room."""

    row: ScheduledOperation
    free: int
    crowding: bool


class Bookings:
    """The rows on each machine and team, in the order of their ends."""

    def __init__(self, shop: Shop) -> None:
        self._shop = shop
        self._rows: dict[str, list[ScheduledOperation]] = defaultdict(list)

    def add(self, at: ScheduledOperation) -> None:
        for resource in filter(None, (at.machine, at.team)):
            insort(self._rows[resource], at, key=lambda row: (row.end, row.start))

    def obstacles(self, at: ScheduledOperation) -> list[Obstacle]:
        """The rows that hold its machine or its people while it would need them."""
        shop, found = self._shop, []
        others = self._during(at, at.machine)
        if shop.kind(at.machine) != "shared":
            found += [Obstacle(row, row.end + shop.setup(row, at), False) for row in others]
        else:
            portions = [(row.start, row.end, shop.portions(row)) for row in [at, *others]]
            if peak(portions, at.start) > (shop.machines[at.machine].capacity or 0):
                found += [Obstacle(row, row.end, True) for row in others]
        if at.team in shop.teams:
            others = self._during(at, at.team)
            # A batch run is staffed once.
            runs = {
                (row.machine, row.start) if shop.kind(row.machine) == "batch" else key_of(row): row
                for row in [at, *others]
            }
            loads = [(row.start, shop.attended_until(row), shop.people(row)) for row in runs.values()]
            if peak(loads, at.start) > shop.teams[at.team].size:
                found += [Obstacle(row, shop.attended_until(row), True) for row in others]
        return found

    def leaves_setups(self, at: ScheduledOperation) -> bool:
        """Whether there is time to change over from the run before it, and to the run after it."""
        shop, rows = self._shop, self._rows[at.machine]
        index = bisect_right(rows, at.start, key=lambda row: row.end)
        after = next((row for row in rows[index:] if not shop.in_one_run(row, at)), None)
        if index and rows[index - 1].end + shop.setup(rows[index - 1], at) > at.start:
            return False
        return (
            after is None
            or shop.kind(at.machine) == "shared"
            or at.end + shop.setup(at, after) <= after.start
        )

    def last_before(self, at: ScheduledOperation) -> list[ScheduledOperation]:
        """The lots of the run before it on its machine."""
        rows = self._rows[at.machine]
        index = first = bisect_right(rows, at.start, key=lambda row: row.end)
        while first and rows[first - 1].start == rows[index - 1].start:
            first -= 1
        return rows[first:index]

    def has_setter(self, team: str, start: int, end: int) -> bool:
        """Whether the rows leave one of the team free for all that time."""
        shop, rows = self._shop, [row for row in self._ending_after(team, start) if row.start < end]
        runs = {
            (row.machine, row.start) if shop.kind(row.machine) == "batch" else key_of(row): row
            for row in rows
        }
        loads = [(row.start, max(start, shop.attended_until(row)), shop.people(row)) for row in runs.values()]
        return peak(loads, start) + 1 <= shop.teams[team].size

    def fits_its_run(self, at: ScheduledOperation) -> bool:
        shop, machine = self._shop, self._shop.machines[at.machine]
        run = [at, *(row for row in self._ending_after(at.machine, at.start) if shop.in_one_run(row, at))]
        kinds = {(row.team, shop.family(row) if machine.mix else (row.job, row.step)) for row in run}
        return len(kinds) == 1 and rounding.fits(machine, sum(map(shop.portions, run)))

    def _ending_after(self, resource: str, time: int) -> list[ScheduledOperation]:
        rows = self._rows[resource]
        return rows[bisect_right(rows, time, key=lambda row: row.end) :]

    def _during(self, at: ScheduledOperation, resource: str) -> list[ScheduledOperation]:
        shop = self._shop
        return [
            row
            for row in self._ending_after(resource, at.start)
            if row.start < shop.held_until(at, resource)
            and at.start < shop.held_until(row, resource)
            and not shop.in_one_run(row, at)
        ]


def peak(loads: Iterable[tuple[int, int, int | Decimal]], since: int) -> int | Decimal:
    """The most that the loads, each a start, an end and an amount, come to from `since` on."""
    steps = [step for start, end, amount in loads for step in ((max(start, since), amount), (end, -amount))]
    most: int | Decimal = 0
    load = most
    for _, change in sorted(steps):
        load += change
        most = max(most, load)
    return most
