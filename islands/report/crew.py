"""What one team does in a schedule: how many are at work, and who does what."""

from collections.abc import Iterator
from itertools import islice, pairwise

from islands.model import rounding
from islands.model.instance import Machine, Team
from islands.model.shop.calendar import Calendar
from islands.model.shop.spans import FOR_EVER, Span, gaps, length
from islands.report.bar import Bar
from islands.report.track import load_steps

LARGEST_SPLIT = 200  # a larger team gets one list for all


class Crew:
    """The rules only count heads. Sharing the work out among them is a suggestion that keeps that count."""

    def __init__(self, team: Team, runs: list[tuple[Machine, list[Bar]]]) -> None:
        self.team, self.hours = team, Calendar(team)
        self.work: dict[int, list[Bar]] = {}
        """By person, counted from 1. All is under 0 if the team is too large to split."""
        self.operations = sum(len(run) for _, run in runs)
        runs = sorted(runs, key=lambda each: (each[1][0].start, each[1][0].machine))
        claims = [(*span, machine.people) for machine, run in runs for span in self._attend(machine, run)]
        self.at_work = load_steps(claims)
        """Each time at which the count changes, with the people at work from then on."""
        self.work_time = sum((end - start) * people for start, end, people in claims)
        self.most_at_work = max((people for _, people in self.at_work), default=0)
        self._share_out(runs)

    def shift_time(self, start: int, end: int) -> int:
        """Summed over its people, as `work_time` is."""
        return self.team.size * length(self.hours.open(start, end))

    def shortages(self, now: int) -> list[tuple[int, int, int, int]]:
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
        until = start + rounding.attended_time(machine, end - start)
        for bar in run:
            bar.attended_until = until
        pauses = machine.pauses and machine.attended is None
        return gaps(self.hours.breaks(start, until) if pauses else [], start, until)

    def _share_out(self, runs: list[tuple[Machine, list[Bar]]]) -> None:
        """People stay at their machine if they can; otherwise whoever has been free longest goes."""
        size = self.team.size
        if size > LARGEST_SPLIT:
            self.work = {0: [bar for _, run in runs for bar in run]} if runs else {}
            return
        free_from = dict.fromkeys(range(1, size + 1), -FOR_EVER)
        last_machine: dict[int, int] = {}
        for machine, run in runs:
            first = run[0]
            ranked = sorted(
                (person > size, last_machine.get(person) != first.machine, since, person)
                for person, since in free_from.items()
                if since <= first.start or first.attended_until == first.start
            )
            candidates = self._then_extras([rank[-1] for rank in ranked], len(free_from))
            people = sorted(islice(candidates, min(machine.people, LARGEST_SPLIT)))
            for person in people:
                free_from[person] = max(first.attended_until, free_from.get(person, first.start))
                last_machine[person] = first.machine
                self.work.setdefault(person, []).extend(run)
            for bar in run:
                bar.people = people
        self.work = dict(sorted(self.work.items()))

    @staticmethod
    def _then_extras(free: list[int], known: int) -> Iterator[int]:
        """History, or a plan that breaks the rules, may need more people than the team has."""
        yield from free
        yield from range(known + 1, 2 * LARGEST_SPLIT + 1)
        yield 2 * LARGEST_SPLIT
