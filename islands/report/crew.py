"""What one team does in a schedule: how many are at work, and who does what."""

from decimal import Decimal
from itertools import pairwise

from islands.model import rounding
from islands.model.instance import Machine, Team
from islands.model.shop.calendar import Calendar
from islands.model.shop.people import LARGEST_SPLIT, Duty, share_out
from islands.model.shop.spans import Span, gaps, length
from islands.report.bar import Bar
from islands.report.track import load_steps


class Crew:
    def __init__(self, team: Team, runs: list[tuple[Machine, list[Bar]]]) -> None:
        """A setup is a run of one bar that `is_setup`."""
        self.team, self.hours = team, Calendar(team)
        self.work: dict[int, list[Bar]] = {}
        """By person, counted from 1. All is under 0 if the team is too large to split."""
        self.operations = sum(len(run) for _, run in runs if not run[0].is_setup)
        runs = sorted(runs, key=lambda each: (each[1][0].start, each[0].id))
        claims = [
            (*span, Decimal(_people(machine, run)))
            for machine, run in runs
            for span in self._attend(machine, run)
        ]
        self.at_work = [(time, _plain(people)) for time, people in load_steps(claims)]
        """Each time at which the count changes, with the people at work from then on."""
        self.work_time = round(sum((end - start) * people for start, end, people in claims))
        self.most_at_work = max((people for _, people in self.at_work), default=0)
        self._share_out(runs)

    def shift_time(self, start: int, end: int) -> int:
        """Summed over its people, as `work_time` is."""
        return self.team.size * length(self.hours.open(start, end))

    def shortages(self, now: int) -> list[tuple[int, int, float, int]]:
        """From `now` on, the spans in which more are at work than on shift, each with those two counts."""
        found = []
        for (since, people), (end, _) in pairwise(self.at_work):
            if people and (start := max(since, now)) < end:
                found += [(*span, people, 0) for span in self.hours.closed(start, end)]
                if people > self.team.size:
                    found += [(*span, people, self.team.size) for span in self.hours.open(start, end)]
        return sorted(found)

    def name_of(self, person: int) -> str:
        if person > self.team.size:
            return f"{self.team.id} {person} (extra)"
        return self.team.id if person == 0 or self.team.size == 1 else f"{self.team.id} {person}"

    def _attend(self, machine: Machine, run: list[Bar]) -> list[Span]:
        """When the run keeps people at work. Paused work holds them, but not while they are off shift."""
        start, end = run[0].start, run[0].end
        if run[0].is_setup:
            return [(start, end)]
        until = start + rounding.attended_time(machine, end - start)
        for bar in run:
            bar.attended_until = until
        pauses = machine.pauses and machine.attended is None
        return gaps(self.hours.breaks(start, until) if pauses else [], start, until)

    def _share_out(self, runs: list[tuple[Machine, list[Bar]]]) -> None:
        if self.team.size > LARGEST_SPLIT:
            self.work = {0: [bar for _, run in runs for bar in run]} if runs else {}
            return
        duties = [
            Duty(run[0].start, run[0].attended_until, machine.id, _people(machine, run), run[0].people)
            for machine, run in runs
        ]
        for (_, run), people in zip(runs, share_out(self.team.size, duties), strict=True):
            for person in people:
                self.work.setdefault(person, []).extend(run)
            for bar in run:
                bar.people = people
        self.work = dict(sorted(self.work.items()))


def _people(machine: Machine, run: list[Bar]) -> int | Decimal:
    return 1 if run[0].is_setup else rounding.people(machine)


def _plain(people: int | Decimal) -> float:
    return int(people) if people % 1 == 0 else float(people)
