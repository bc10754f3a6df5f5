"""The rules that hold on one machine: its hours, what may overlap, setups and capacity."""

import heapq
from bisect import bisect_right
from collections.abc import Iterator
from itertools import accumulate, groupby
from operator import itemgetter

from islands.model.checker.arithmetic import down, up
from islands.model.checker.job_rules import Visit, label
from islands.model.checker.verdict import Rule, Violation
from islands.model.clock import Clock
from islands.model.instance import Instance, Machine, SetupTable


class Setups:
    """A setup table, ready for look-up. Many machines may share one."""

    def __init__(self, table: SetupTable) -> None:
        self.same, self.default = up(table.same), up(table.default)
        self.pairs = {(before, after): time for before, after, time in table.pairs}

    def between(self, before: str, after: str) -> int:
        listed = self.pairs.get((before, after))
        if listed is not None:
            return up(listed)
        return self.same if before == after else self.default


def check_machines(
    instance: Instance, visits: dict[str, list[Visit]], clock: Clock, violations: list[Violation]
) -> int:
    """Add every machine's violations, and return the total overrun of last closing times."""
    tables: dict[str | None, Setups] = {name: Setups(table) for name, table in instance.setups.items()}
    return sum(
        MachineRules(machine, tables.get(machine.setups), clock, violations).check(visits[machine.id])
        for machine in instance.machines
        if visits[machine.id]
    )


class MachineRules:
    def __init__(
        self, machine: Machine, setups: Setups | None, clock: Clock, violations: list[Violation]
    ) -> None:
        self.machine = machine
        self.setups = setups
        self.clock = clock
        self.violations = violations

    def check(self, visits: list[Visit]) -> int:
        """Add this machine's violations, and return its overrun."""
        visits.sort()
        if self.machine.kind == "shared":
            self._check_load(visits)
        else:
            self._check_sequence(iter(visits) if self.machine.kind == "unit" else self._checked_runs(visits))
        return self._check_hours(visits)

    def _report(self, rule: Rule, message: str) -> None:
        self.violations.append(Violation(rule, f"on '{self.machine.id}', {message}"))

    def _from_to(self, visit: Visit) -> str:
        return f"from {self.clock.both(visit.start)} to {self.clock.both(visit.end)}"

    def _check_hours(self, visits: list[Visit]) -> int:
        prep, cleanup = up(self.machine.prep), up(self.machine.cleanup)
        if self.machine.windows is None:
            for visit in visits:
                if visit.start < prep:
                    ready = self.clock.both(prep)
                    self._report("window", f"{label(visit)} starts before the machine is ready at {ready}")
            return 0
        spans = ((up(opens) + prep, down(closes) - cleanup) for opens, closes in self.machine.windows)
        windows = sorted(span for span in spans if span[0] <= span[1])
        openings = [opens for opens, _ in windows]
        # Windows may overlap: what counts is the latest closing among those that have opened.
        closings = list(accumulate((closes for _, closes in windows), max))
        for visit in visits:
            opened = bisect_right(openings, visit.start)
            if opened and visit.end <= closings[opened - 1]:
                continue
            if opened and closings[opened - 1] == closings[-1]:
                late, closes = self.clock.span(visit.end - closings[-1]), self.clock.both(closings[-1])
                self._report("closing", f"{label(visit)} ends {late} after work must stop at {closes}")
            else:
                hours = "no window of the machine, less prep and cleanup"
                self._report("window", f"{label(visit)} {self._from_to(visit)} lies inside {hours}")
        return max(0, max(visit.end for visit in visits) - closings[-1]) if closings else 0

    def _checked_runs(self, visits: list[Visit]) -> Iterator[Visit]:
        """Check each run of a batch machine, and give its first lot to stand for it."""
        for _, lots in groupby(visits, key=itemgetter(0, 1)):
            first, *others = lots
            for other in others:
                if self.machine.mix and other.family != first.family:
                    why = f"their families '{first.family}' and '{other.family}' differ"
                elif not self.machine.mix and (other.job, other.step) != (first.job, first.step):
                    why = "only lots of one step of one job may"
                else:
                    continue
                pair = f"{label(first)} and {label(other)}"
                self._report("run", f"{pair} share the run {self._from_to(first)}, but {why}")
            portions = first.portions + sum(other.portions for other in others)
            if portions > (self.machine.capacity or 0):
                self._report(
                    "capacity",
                    f"the run of {label(first)} {self._from_to(first)} holds {portions} portions, "
                    f"over the capacity of {self.machine.capacity}",
                )
            yield first

    def _check_sequence(self, runs: Iterator[Visit]) -> None:
        previous = next(runs)
        for run in runs:
            gap = run.start - previous.end
            if gap < 0:
                overlapped = f"{label(previous)} {self._from_to(previous)}"
                self._report("overlap", f"{label(run)} {self._from_to(run)} overlaps {overlapped}")
            elif self.setups and gap < (setup := self.setups.between(previous.family, run.family)):
                self._report(
                    "setup",
                    f"{label(run)} starts at {self.clock.both(run.start)}, {self.clock.span(gap)} after "
                    f"{label(previous)}, but the setup from '{previous.family}' to '{run.family}' "
                    f"takes {self.clock.span(setup)}",
                )
            if run.end >= previous.end:
                previous = run

    def _check_load(self, visits: list[Visit]) -> None:
        inside: list[tuple[int, int]] = []
        load = 0
        for visit in visits:
            while inside and inside[0][0] <= visit.start:
                load -= heapq.heappop(inside)[1]
            heapq.heappush(inside, (visit.end, visit.portions))
            load += visit.portions
            if load > (self.machine.capacity or 0):
                self._report(
                    "capacity",
                    f"{label(visit)} brings the load to {load} portions at {self.clock.both(visit.start)}, "
                    f"over the capacity of {self.machine.capacity}",
                )
