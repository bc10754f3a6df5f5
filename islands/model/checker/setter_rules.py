"""The rules of setups that take a person."""

from islands.model.checker.findings import Findings
from islands.model.checker.hours import Hours
from islands.model.checker.visit import Claim, Visit, label
from islands.model.instance import FixedOperation


class SetterRules:
    """Of one team. `fixed` are the entries that state a `setup_start`."""

    def __init__(self, team: str, hours: Hours, fixed: list[FixedOperation], findings: Findings) -> None:
        self._team, self._hours, self._findings, self._clock = team, hours, findings, findings.clock
        self._fixed = {(row.job, row.lot, row.step) for row in fixed}

    def check(self, lots: list[Visit], free: int, length: int) -> list[Claim]:
        """Of a run whose machine is `free` then, and needs so long a setup. Returns its claim on the team."""
        run, now, both = lots[0], self._findings.now, self._clock.both
        begins, what = run.setup_start, f"on '{run.machine}', the setup for {label(run)}"
        if begins is None or any(lot.setup_start != begins for lot in lots):
            self._findings.report("setter", f"{what} needs one setup_start, for '{self._team}'", run.machine)
            return []
        ends, span = begins + length, f"{what} runs from {both(begins)} to {both(begins + length)}"
        if begins < free or ends > run.start:
            self._findings.report(
                "setter", f"{span}, but must lie between {both(free)} and {both(run.start)}"
            )
        elif begins < now:
            if self._fixed.isdisjoint((lot.job, lot.lot, lot.step) for lot in lots):
                self._findings.report("now", f"{span}, but the plan begins at {both(now)}", now)
        elif not self._hours.hold(begins, ends):
            self._findings.report("shift", f"{span}, but '{self._team}' is not on shift for all of it")
        elif ends > (closing := self._hours.closing):
            overruns = self._findings.overruns
            overruns[self._team] = max(overruns.get(self._team, 0), ends - int(closing))
            late = f"but the last shift of '{self._team}' ends at {both(int(closing))}"
            self._findings.report("closing", f"{span}, {late}", self._team, ends)
        return [Claim(max(begins, now), ends, 1, run)]
