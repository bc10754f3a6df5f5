"""A schedule that keeps teams, waits and `after`, booked lot by lot. Due times set from it can be kept.

Unlike `dispatch` it fills gaps, since a lot with wait limits must find room for all its steps at once.
"""

from bisect import bisect_left, bisect_right, insort
from typing import NamedTuple

from islands.model import rounding
from islands.model.instance import Instance, Job, Machine, Operation, SetupTable, Team
from islands.model.schedule import Schedule, ScheduledOperation
from islands.model.shop.calendar import usable_windows
from islands.model.shop.changeovers import Changeovers
from islands.model.shop.spans import FOR_EVER


class _Calendar:
    """A machine or team whose first period's windows repeat, and how much of it is in use when."""

    def __init__(self, resource: Machine | Team, room: int, period: int) -> None:
        self.room, self.period = room, period
        self.windows = [span for span in usable_windows(resource) if span[1] <= period]
        self.times, self.loads = [0], [0]

    def earliest(self, start: int, length: int, amount: int) -> int:
        """A time from `start` on before which there is no room. If it is `start` itself, there is room."""
        midnight = start - start % self.period
        fitting = (a for a, b in self.windows if max(start, midnight + a) + length <= midnight + b)
        start = max(start, midnight + next(fitting, self.period))
        piece = bisect_right(self.times, start) - 1
        while piece < len(self.times) and self.times[piece] < start + length:
            if self.loads[piece] + amount > self.room:
                return self.times[piece + 1]
            piece += 1
        return start

    def add(self, start: int, end: int, amount: int) -> None:
        for piece in range(self._cut(start), self._cut(end)):
            self.loads[piece] += amount

    def _cut(self, time: int) -> int:
        piece = bisect_left(self.times, time)
        if piece == len(self.times) or self.times[piece] != time:
            self.times.insert(piece, time)
            self.loads.insert(piece, self.loads[piece - 1])
        return piece


class _Runs:
    """One machine's runs as (start, end, family), for the setups between them."""

    def __init__(self, table: SetupTable) -> None:
        self._setup = Changeovers(table).between
        self.booked: list[tuple[int, int, str]] = []

    def earliest(self, start: int, length: int, family: str) -> int:
        for place in range(bisect_left(self.booked, (start + 1,)), len(self.booked) + 1):
            if place:
                _, end, before = self.booked[place - 1]
                start = max(start, end + self._setup(before, family))
            if place < len(self.booked):
                begins, _, after = self.booked[place]
                if start + length + self._setup(family, after) <= begins:
                    break
        return start


class _Booking(NamedTuple):
    end: int
    start: int
    machine: str
    team: str | None


class _Diary:
    """Every machine's and team's bookings. Each lot has a run to itself."""

    def __init__(self, instance: Instance, period: int) -> None:
        self.machines = {machine.id: machine for machine in instance.machines}
        self.calendars = {team.id: _Calendar(team, team.size, period) for team in instance.teams}
        self.runs: dict[str, _Runs] = {}
        for name, machine in self.machines.items():
            self.calendars[name] = _Calendar(machine, machine.capacity or FOR_EVER, period)
            if machine.kind != "shared":
                self.runs[name] = _Runs(instance.setups.get(machine.setups or "", SetupTable()))

    def best(self, step: Operation, portions: int, family: str, ready: int, ends_from: int) -> _Booking:
        offers = []
        for machine in map(self.machines.__getitem__, step.times):
            if rounding.fits(machine, portions):
                for team, time in rounding.team_times(machine, step):
                    length = rounding.duration(machine, step, time, portions)
                    start, tried = max(ready, ends_from - length), -1
                    while start > tried:
                        tried, start = start, self._earliest(machine, team, start, length, portions, family)
                    offers.append(_Booking(start + length, start, machine.id, team))
        return min(offers, key=lambda offer: offer.end)

    def _earliest(
        self, machine: Machine, team: str | None, start: int, length: int, portions: int, family: str
    ) -> int:
        if machine.id in self.runs:
            start = self.runs[machine.id].earliest(start, length, family)
        start = self.calendars[machine.id].earliest(start, length, portions)
        if team is None:
            return start
        return self.calendars[team].earliest(
            start, rounding.attended_time(machine, length), int(machine.people)
        )

    def enter(self, booking: _Booking, portions: int, family: str, sign: int = 1) -> None:
        """With a `sign` of -1, take the booking out again."""
        end, start, name, team = booking
        machine = self.machines[name]
        if name not in self.runs:
            self.calendars[name].add(start, end, sign * portions)
        elif sign > 0:
            insort(self.runs[name].booked, (start, end, family))
        else:
            del self.runs[name].booked[bisect_left(self.runs[name].booked, (start,))]
        if team is not None:
            leaves = start + rounding.attended_time(machine, end - start)
            self.calendars[team].add(start, leaves, sign * int(machine.people))


def book(instance: Instance, period: int) -> Schedule:
    """Jobs go by release, and of equal releases as listed. A component must go before what waits for it."""
    diary, completions, operations = _Diary(instance, period), dict[str, int](), []
    for job in sorted(instance.jobs, key=lambda job: job.release):
        for lot, portions in enumerate(rounding.lot_portions(job), start=1):
            bookings = _book_lot(diary, job, portions, completions)
            completions[job.id] = max(completions.get(job.id, 0), bookings[-1].end)
            operations += [
                ScheduledOperation(job.id, lot, step, machine, start, end, portions, team)
                for step, (end, start, machine, team) in enumerate(bookings, start=1)
            ]
    return Schedule(operations, instance=instance.name)


def _book_lot(diary: _Diary, job: Job, portions: int, completions: dict[str, int]) -> list[_Booking]:
    """Where a step would wait too long, the step before is booked again, to end late enough."""
    families = [rounding.family(job, step) for step in job.operations]
    ends_from = [0] * len(families)
    bookings: list[_Booking] = []
    while (index := len(bookings)) < len(families):
        step = job.operations[index]
        since = bookings[-1].end if bookings else rounding.round_up(job.release)
        ready = max([since + rounding.round_up(step.min_wait), *(completions[name] for name in step.after)])
        booking = diary.best(step, portions, families[index], ready, ends_from[index])
        if step.max_wait is not None and booking.start - since > step.max_wait:
            ends_from[index - 1] = booking.start - int(step.max_wait)
            diary.enter(bookings.pop(), portions, families[index - 1], sign=-1)
        else:
            diary.enter(booking, portions, families[index])
            bookings.append(booking)
    return bookings
