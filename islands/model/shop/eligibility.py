"""Which machines and teams can do a step for a lot: large enough, and open together for long enough."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from operator import itemgetter

from islands.model import rounding
from islands.model.clock import Clock
from islands.model.instance import Instance, Machine, Operation, Team
from islands.model.shop.calendar import usable_windows
from islands.model.shop.spans import FOR_EVER, Span

Option = tuple[Machine, Team | None, int]
"""A machine, its team if it needs one, and the lot's duration with them."""


class Eligibility:
    """Knows nothing of `now` and `fixed`: a window in the past counts, and history may have no option."""

    def __init__(self, instance: Instance) -> None:
        self.machines = {machine.id: machine for machine in instance.machines}
        self.teams = {team.id: team for team in instance.teams}
        self.clock = Clock.of(instance)
        self._windows: dict[str, list[Span]] = {}
        self._longest: dict[tuple[str, str | None], int] = {}

    def options(self, operation: Operation, portions: int) -> list[Option]:
        """In the order in which the step lists its machines, and they their teams."""
        options: list[Option] = []
        for name in operation.times:
            machine = self.machines[name]
            if rounding.fits(machine, portions):
                for team, time in rounding.team_times(machine, operation):
                    duration = rounding.duration(machine, operation, time, portions)
                    if duration <= self.longest(name, team):
                        options.append((machine, None if team is None else self.teams[team], duration))
        return options

    def windows(self, name: str) -> list[Span]:
        """The usable windows of a machine or a team."""
        if name not in self._windows:
            self._windows[name] = usable_windows(self.machines.get(name) or self.teams[name])
        return self._windows[name]

    def longest(self, machine: str, team: str | None) -> int:
        """The longest duration that has a start on that machine with that team; negative if none has."""
        longest = self._longest.get((machine, team))
        if longest is None:
            longest = self._longest[machine, team] = self._find_longest(self.machines[machine], team)
        return longest

    def _find_longest(self, machine: Machine, team: str | None) -> int:
        if team is not None and self.teams[team].size < machine.people:
            return -1
        shifts = [(0, FOR_EVER)] if team is None else self.windows(team)
        meetings = _meetings(self.windows(machine.id), shifts)
        attended = None if machine.attended is None else rounding.round_up(machine.attended)
        if machine.pauses:
            return _longest_with_pauses(meetings, attended or 0)
        return max(
            (
                (closes if attended is not None and start + attended <= leaves else min(closes, leaves))
                - start
                for start, closes, leaves in meetings
            ),
            default=-1,
        )


def _meetings(hours: Sequence[Span], shifts: Sequence[Span]) -> Iterator[tuple[int, int, int]]:
    """For each window and shift that meet: when both are there, when it closes and when the team leaves."""
    window = shift = 0
    while window < len(hours) and shift < len(shifts):
        (opens, closes), (comes, leaves) = hours[window], shifts[shift]
        if max(opens, comes) <= min(closes, leaves):
            yield max(opens, comes), closes, leaves
        if closes < leaves:
            window += 1
        else:
            shift += 1


def _longest_with_pauses(meetings: Iterator[tuple[int, int, int]], loading: int) -> int:
    """Any work can be done once it is loaded. If no shift is long enough for that, it must end in one."""
    longest = -1
    for leaves, in_one_shift in groupby(meetings, itemgetter(2)):
        open_time = 0
        for start, closes, _ in in_one_shift:
            if start < min(closes, leaves) and start + loading <= leaves:
                return FOR_EVER
            open_time += min(closes, leaves) - start
        longest = max(longest, open_time)
    return longest
