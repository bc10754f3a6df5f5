"""The rules that hold on one machine: what may overlap, setups and capacity."""

from collections.abc import Hashable
from operator import itemgetter

from islands.model.checker.arithmetic import up
from islands.model.checker.findings import Findings
from islands.model.checker.verdict import Rule
from islands.model.checker.visit import Visit, label, overloads
from islands.model.instance import Machine, SetupTable

_START, _START_AND_END, _END_AND_START = itemgetter(0), itemgetter(0, 1), itemgetter(1, 0)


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


class MachineRules:
    def __init__(self, machine: Machine, setups: Setups | None, findings: Findings) -> None:
        self._machine, self._setups = machine, setups
        self._findings, self._clock = findings, findings.clock

    def check(self, visits: list[Visit]) -> list[Visit]:
        """Returns the runs, each as its first lot. Where history ties, the order of `visits` decides."""
        if self._machine.kind == "shared":
            self._check_load(visits)
            return visits
        runs = visits if self._machine.kind == "unit" else self._checked_runs(visits)
        self._check_sequence(runs)
        if self._setups:
            families = [run.family for run in sorted(runs, key=_START)]
            self._findings.setup_time += sum(map(self._setups.between, families, families[1:]))
        return runs

    def _report(self, rule: Rule, message: str, cause: Hashable = None, size: int = 0) -> None:
        name = self._machine.id
        self._findings.report(rule, f"on '{name}', {message}", None if cause is None else (name, cause), size)

    def _checked_runs(self, visits: list[Visit]) -> list[Visit]:
        runs: dict[tuple[int, int], list[Visit]] = {}
        for visit in visits:
            runs.setdefault((visit.start, visit.end), []).append(visit)
        for lots in runs.values():
            if lots[0].start >= self._findings.now:
                self._check_run(*lots)
        return [lots[0] for lots in runs.values()]

    def _check_run(self, first: Visit, *others: Visit) -> None:
        for other in others:
            if self._machine.mix and other.family != first.family:
                why = f"their families '{first.family}' and '{other.family}' differ"
            elif not self._machine.mix and (other.job, other.step) != (first.job, first.step):
                why = "only lots of one step of one job may"
            elif other.team != first.team:
                why = "they name different teams"
            else:
                continue
            pair = f"{label(first)} and {label(other)}"
            self._report("run", f"{pair} share the run {self._findings.from_to(first)}, but {why}", first)
        portions = first.portions + sum(other.portions for other in others)
        if portions > (self._machine.capacity or 0):
            self._report(
                "capacity",
                f"the run of {label(first)} {self._findings.from_to(first)} holds {portions} portions, "
                f"over the capacity of {self._machine.capacity}",
            )

    def _check_sequence(self, runs: list[Visit]) -> None:
        now, from_to, clock = self._findings.now, self._findings.from_to, self._clock
        previous = max((run for run in runs if run.start < now), key=_END_AND_START, default=None)
        for run in sorted((run for run in runs if run.start >= now), key=_START_AND_END):
            if previous is None:
                previous = run
                continue
            gap = run.start - previous.end
            if gap < 0:
                message = f"{label(run)} {from_to(run)} overlaps {label(previous)} {from_to(previous)}"
                self._report("overlap", message, previous)
            elif self._setups and gap < (setup := self._setups.between(previous.family, run.family)):
                self._report(
                    "setup",
                    f"{label(run)} starts at {clock.both(run.start)}, {clock.span(gap)} after "
                    f"{label(previous)}, but the setup from '{previous.family}' to '{run.family}' "
                    f"takes {clock.span(setup)}",
                )
            if run.end >= previous.end:
                previous = run

    def _check_load(self, visits: list[Visit]) -> None:
        claims = ((visit, visit.end, visit.portions) for visit in visits)
        for visit, load, since in overloads(claims, self._machine.capacity or 0, self._findings.now):
            self._report(
                "capacity",
                f"{label(visit)} brings the load to {load} portions at {self._clock.both(visit.start)}, "
                f"over the capacity of {self._machine.capacity}",
                since,
                int(load),
            )
