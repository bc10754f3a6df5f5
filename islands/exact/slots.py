"""When a piece of work may start on a machine with a team, and how long it then lasts."""

from collections.abc import Iterator
from typing import NamedTuple

from islands.model import rounding
from islands.model.instance import FixedOperation, Instance, Job, Machine, Operation, Team, latest_named_start
from islands.model.shop.calendar import usable_windows
from islands.model.shop.changeovers import longest_setup
from islands.model.shop.spans import Span, common_windows


class Slot(NamedTuple):
    """A span anywhere in which a task lasts `duration`, which is its `work` and any pauses.

    The team is needed for the first `attended` of it. Machines and teams go by their index.
    """

    machine: int
    team: int | None
    work: int
    duration: int
    attended: int
    opens: int
    closes: int


class Calendars:
    """The usable windows of machines and teams, each last one stretched by the overrun that is allowed."""

    def __init__(self, instance: Instance, overrun: int | None) -> None:
        self._instance = instance
        self._machines = {machine.id: index for index, machine in enumerate(instance.machines)}
        self._teams: dict[str | None, int] = {team.id: index for index, team in enumerate(instance.teams)}
        resources: list[Machine | Team] = [*instance.machines, *instance.teams]
        self._windows = {resource.id: usable_windows(resource) for resource in resources}
        openings = [windows[-1][0] for windows in self._windows.values() if windows]
        self.horizon = max([_last_stated_time(instance), *openings]) + _all_work(instance)
        for windows in filter(None, self._windows.values()):
            opens, closes = windows[-1]
            windows[-1] = opens, self.horizon if overrun is None else min(self.horizon, closes + overrun)

    def slots(self, operation: Operation, portions: int, pin: FixedOperation | None) -> Iterator[Slot]:
        """A pin keeps its machine, and its team if it names one."""
        for name in operation.times:
            machine = self._instance.machines[self._machines[name]]
            if not rounding.fits(machine, portions) or (pin and pin.machine != name):
                continue
            for team, time in rounding.team_times(machine, operation):
                enough = team is None or self._instance.teams[self._teams[team]].size >= machine.people
                if enough and (pin is None or pin.team in (None, team)):
                    work = rounding.duration(machine, operation, time, portions)
                    for duration, span in self._spans(machine, team, work):
                        yield self._slot(name, team, work, duration, span)

    def past_slot(self, history: FixedOperation) -> Slot:
        assert history.end is not None
        duration = history.end - history.start
        return self._slot(history.machine, history.team, duration, duration, (history.start, history.end))

    def _slot(self, machine: str, team: str | None, work: int, duration: int, span: Span) -> Slot:
        index = self._machines[machine]
        attended = rounding.attended_time(self._instance.machines[index], duration)
        return Slot(index, self._teams.get(team), work, duration, attended, *span)

    def _spans(self, machine: Machine, team: str | None, work: int) -> Iterator[tuple[int, Span]]:
        hours = self._windows[machine.id]
        shifts = [(0, self.horizon)] if team is None else self._windows[team]
        if machine.pauses and work and machine.attended is None:
            yield from _with_pauses(common_windows(hours, shifts), work)
            return
        spans = _with_pauses(hours, work) if machine.pauses and work else ((work, span) for span in hours)
        for duration, (opens, closes) in spans:
            unattended = duration - rounding.attended_time(machine, duration)
            for comes, leaves in shifts:
                span = max(opens, comes), min(closes, leaves + unattended)
                if span[0] + duration <= span[1]:
                    yield duration, span


def _with_pauses(windows: list[Span], work: int) -> Iterator[tuple[int, Span]]:
    """Work that starts in one given window and ends in another always lasts as long."""
    for first, (opens, closes) in enumerate(windows):
        duration, closed_since = work, opens
        for last in range(first, len(windows)):
            resumes, stops = windows[last]
            duration += resumes - closed_since
            closed_since = stops
            # Some of the work lies in each of the two windows.
            earliest, latest = max(opens, resumes + 1 - duration), min(closes - 1, stops - duration)
            if earliest >= closes:
                break
            if earliest <= latest:
                yield duration, (earliest, latest + duration)


def _last_stated_time(instance: Instance) -> int:
    fixed = (max(row.start + 1, row.end or 0) for row in instance.fixed)
    return rounding.round_up(max([latest_named_start(instance), *fixed]))


def _all_work(instance: Instance) -> int:
    """The time for one task after another, each in its slowest way and after the longest setup."""
    machines = {machine.id: machine for machine in instance.machines}
    setups: dict[str | None, int] = {name: longest_setup(table) for name, table in instance.setups.items()}

    def longest(job: Job, step: Operation) -> int:
        return rounding.round_up(step.min_wait) + max(
            rounding.duration(machine, step, time, job.lot_size or job.quantity)
            + setups.get(machine.setups, 0)
            for machine in map(machines.__getitem__, step.times)
            for _, time in rounding.team_times(machine, step)
        )

    return sum(
        rounding.lot_count(job) * longest(job, step) for job in instance.jobs for step in job.operations
    )
