"""Finds pins that no schedule could keep, however late: on the wrong machine, or with an impossible end.

A pin that history, the hours or its lot's earlier steps hold up is not bad input. It starts late.
"""

from dataclasses import dataclass

from islands.model import rounding
from islands.model.clock import Clock
from islands.model.instance import FixedOperation, Instance, Job, Machine, Operation
from islands.model.shop.eligibility import Eligibility
from islands.model.shop.progress import portions_at
from islands.model.shop.spans import FOR_EVER, Span, common_windows, paused_end
from islands.model.validation.faults import Faults, shown
from islands.model.validation.fit import why_not
from islands.model.validation.fixed import row_name


@dataclass(slots=True)
class Pin:
    """`ends` has its end with each team that may do it, or with None on a machine without teams."""

    index: int
    row: FixedOperation
    job: Job
    operation: Operation
    machine: Machine
    portions: int
    ends: dict[str | None, int]

    @property
    def end(self) -> int:
        return min(self.ends.values())

    @property
    def family(self) -> str:
        return rounding.family(self.job, self.operation)


def possible_pins(instance: Instance, eligibility: Eligibility, faults: Faults) -> list[Pin]:
    """By start. The others are reported."""
    now, jobs = rounding.round_up(instance.now), {job.id: job for job in instance.jobs}
    ends, pins = _Ends(eligibility, Clock.of(instance), faults), []
    for index, row in enumerate(instance.fixed):
        if row.start >= now:
            job = jobs[row.job]
            portions = portions_at(job, row.lot, row.step)
            machine = eligibility.machines[row.machine]
            pin = Pin(index, row, job, job.operations[row.step - 1], machine, portions, {})
            if ends.fill_in(pin):
                pins.append(pin)
    return sorted(pins, key=lambda pin: (pin.row.start, pin.end))


class _Ends:
    def __init__(self, eligibility: Eligibility, clock: Clock, faults: Faults) -> None:
        self._eligibility, self._clock, self._faults = eligibility, clock, faults
        self._hours: dict[tuple[str, str | None], list[Span]] = {}

    def fill_in(self, pin: Pin) -> bool:
        row, machine, operation = pin.row, pin.machine, pin.operation
        if machine.id not in operation.times:
            able = ", ".join(map(shown, list(operation.times)[:5]))
            return self._refuse(pin, "machine", f"to {shown(machine.id)}, which cannot do it; use {able}")
        times = dict(rounding.team_times(machine, operation))
        if row.team is not None and row.team not in times:
            able = ", ".join(shown(team) for team in list(times)[:5] if team)
            mend = f"use {able}" if able else "remove the team"
            fault = f"to {shown(row.team)}, who cannot do it on {shown(machine.id)}; {mend}"
            return self._refuse(pin, "team", fault)
        teams = list(times) if row.team is None else [row.team]
        for team in teams if rounding.fits(machine, pin.portions) else ():
            work = rounding.duration(machine, operation, times[team], pin.portions)
            if work <= self._eligibility.longest(machine.id, team):
                pin.ends[team] = self._end(pin, team, work)
        if not pin.ends:
            reason, *_ = why_not(
                self._eligibility, operation, pin.portions, machine, teams[0], times[teams[0]]
            )
            return self._refuse(
                pin, "machine", f"where its lot does not fit: {reason}; move or remove the pin"
            )
        if row.end is None:
            return True
        if row.end not in pin.ends.values():
            stated, real = self._clock.both(row.end), self._clock.both(pin.end)
            return self._refuse(pin, "end", f"to end at {stated}, but would end at {real}; leave the end out")
        pin.ends = {team: end for team, end in pin.ends.items() if end == row.end}
        return True

    def _end(self, pin: Pin, team: str | None, work: int) -> int:
        machine, start = pin.machine, pin.row.start
        if not machine.pauses:
            return start + work
        hours = self._working_hours(machine.id, team if machine.attended is None else None)
        # A pin that starts outside them will be late, so its end is not known.
        return paused_end(hours, start, work) or max(start + work, pin.row.end or 0)

    def _working_hours(self, machine: str, team: str | None) -> list[Span]:
        """The last windows are stretched, since their closing may give."""
        if (machine, team) not in self._hours:
            hours = [(0, FOR_EVER)]
            for name in filter(None, (machine, team)):
                *windows, (opens, _) = self._eligibility.windows(name)
                hours = common_windows(hours, [*windows, (opens, FOR_EVER)])
            self._hours[machine, team] = hours
        return self._hours[machine, team]

    def _refuse(self, pin: Pin, key: str, fault: str) -> bool:
        self._faults.add(("fixed", pin.index, key), f"{row_name(pin.row)} is pinned {fault}")
        return False
