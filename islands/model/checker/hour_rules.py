"""The rules of the calendar: windows, shifts, pauses and so the duration."""

from islands.model.checker.findings import Findings
from islands.model.checker.hours import Hours
from islands.model.checker.visit import Visit, attended_until, label
from islands.model.instance import Machine


class HourRules:
    """Of one machine, and the teams that work on it."""

    def __init__(self, machine: Machine, shifts: dict[str, Hours], findings: Findings) -> None:
        self._machine, self._shifts = machine, shifts
        self._findings, self._clock = findings, findings.clock
        self._hours = Hours.of(machine)
        self._hours_with: dict[str, Hours] = {}

    def check(self, visits: list[Visit]) -> None:
        machine, hours, now = self._machine, self._hours, self._findings.now
        for visit in visits:
            if visit.start < now:
                continue
            # Work that pauses need only begin in a window. Its end tells whether it kept to them afterwards.
            pauses = machine.pauses and visit.work != 0
            until = visit.start + 1 if pauses else visit.end
            is_open = self._check_hours(visit, machine.id, hours, until, visit.end)
            if visit.team in self._shifts:
                leaves = attended_until(machine, visit)
                stays = until if machine.attended is None else leaves
                is_open &= self._check_hours(visit, visit.team, self._shifts[visit.team], stays, leaves)
            if visit.work is None:
                continue
            if not pauses and visit.end - visit.start != visit.work:
                lasts, takes = self._clock.span(visit.end - visit.start), self._clock.span(visit.work)
                message = f"{label(visit)} lasts {lasts} on '{machine.id}', where it takes {takes}"
                self._findings.report("duration", message, (visit.job, visit.step, machine.id))
            elif pauses and is_open:
                self._check_end(visit, visit.work)

    def _check_hours(self, visit: Visit, name: str, hours: Hours, unbroken_until: int, end: int) -> bool:
        """Tells whether the machine or team is there, if only by staying past its last closing."""
        if not hours.hold(visit.start, unbroken_until):
            self._report_closed(visit, name, hours)
            return False
        if end > hours.closing:
            closing, overruns = int(hours.closing), self._findings.overruns
            overruns[name] = max(overruns.get(name, 0), end - closing)
            late, at = self._clock.span(end - closing), self._clock.both(closing)
            if name == self._machine.id:
                fault = f"ends {late} after work must stop at {at}"
            else:
                fault = f"keeps '{name}' until {late} after their last shift ends at {at}"
            self._findings.report("closing", f"on '{self._machine.id}', {label(visit)} {fault}", name, end)
        return True

    def _report_closed(self, visit: Visit, name: str, hours: Hours) -> None:
        closes, opens = hours.first_break(visit.start)
        since = "" if closes is None else f" from {self._clock.both(closes)}"
        until = " at any time" if opens is None else f" until {self._clock.both(opens)}"
        cause = name, opens
        what = f"on '{self._machine.id}', {label(visit)} runs {self._findings.from_to(visit)}"
        if name == self._machine.id:
            self._findings.report("window", f"{what}, but the machine cannot be used{since}{until}", cause)
        else:
            self._findings.report("shift", f"{what}, but '{name}' is not on shift{since}{until}", cause)

    def _check_end(self, visit: Visit, work: int) -> None:
        hours = self._hours
        if visit.team is not None and self._machine.attended is None:
            if visit.team not in self._hours_with:
                self._hours_with[visit.team] = hours.shared_with(self._shifts[visit.team])
            hours = self._hours_with[visit.team]
        end = hours.end_with_pauses(visit.start, work)
        if end is not None and end != visit.end:
            self._findings.report(
                "duration",
                f"{label(visit)} ends on '{self._machine.id}' at {self._clock.both(visit.end)}, but with "
                f"its pauses {self._clock.span(work)} of work end at {self._clock.both(end)}",
            )
