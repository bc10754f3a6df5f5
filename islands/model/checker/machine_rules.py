"""The rules that hold on one machine: what may overlap, setups and capacity."""

from collections.abc import Hashable
from operator import attrgetter

from islands.model.checker.arithmetic import up
from islands.model.checker.findings import Findings
from islands.model.checker.verdict import Rule
from islands.model.checker.visit import Claim, Visit, label, overloads
from islands.model.instance import Machine, SetupTable

_START, _TURN = attrgetter("start"), attrgetter("start", "end", "left")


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
        self._lots: dict[tuple[int, int], list[Visit]] = {}  # of each batch run
        self.changeovers: list[tuple[list[Visit], int, int]] = []
        """For the setters: the lots of each run that needs a setup, when that may begin, and its length."""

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
        runs = self._lots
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
        now = self._findings.now
        previous = max((run for run in runs if run.start < now), key=self._leaving, default=None)
        for run in sorted((run for run in runs if run.start >= now), key=_TURN):
            if previous is not None:
                self._check_gap(previous, run)
            if previous is None or run.end >= previous.end:
                previous = run

    def _lots_of(self, run: Visit) -> list[Visit]:
        return self._lots.get((run.start, run.end), [run])

    def _leaving(self, run: Visit) -> tuple[bool, int, int]:
        """Of history, a run whose lot is still inside comes last."""
        return max(
            (lot.goes_on, lot.end if lot.goes_on else lot.left, run.start) for lot in self._lots_of(run)
        )

    def _check_gap(self, previous: Visit, run: Visit) -> None:
        from_to, clock, free = self._findings.from_to, self._clock, previous.end
        if run.start < previous.end:
            message = f"{label(run)} {from_to(run)} overlaps {label(previous)} {from_to(previous)}"
            self._report("overlap", message, previous)
            return
        if self._machine.holds:
            last = max(self._lots_of(previous), key=attrgetter("left"))
            if run.start < last.left:
                inside = f"{label(last)} is inside until its next step starts at {clock.both(last.left)}"
                self._report("holds", f"{label(run)} starts at {clock.both(run.start)}, but {inside}", last)
                return
            coming = {(lot.job, lot.lot) for lot in self._lots_of(run)}
            if coming.isdisjoint((lot.job, lot.lot) for lot in self._lots_of(previous)):
                free = last.left
        setup = self._setups.between(previous.family, run.family) if self._setups else 0
        if run.start - free < setup:
            self._report(
                "setup",
                f"{label(run)} starts at {clock.both(run.start)}, {clock.span(run.start - free)} after "
                f"{label(previous)}, but the setup from '{previous.family}' to '{run.family}' "
                f"takes {clock.span(setup)}",
            )
        elif setup and self._machine.setters is not None:
            self.changeovers.append((self._lots_of(run), free, setup))

    def _check_load(self, visits: list[Visit]) -> None:
        claims = (Claim(visit.start, visit.left, visit.portions, visit) for visit in visits)
        for (start, *_, visit), load, since in overloads(
            claims, self._machine.capacity or 0, self._findings.now
        ):
            self._report(
                "capacity",
                f"{label(visit)} brings the load to {load} portions at {self._clock.both(start)}, "
                f"over the capacity of {self._machine.capacity}",
                since,
                int(load),
            )
