"""Why a step of a schedule did not start sooner."""

import math
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from islands.diagnosis.logs import Log, TeamLog, loads_of, most_within, overlap, stretches_above
from islands.diagnosis.wording import some_of
from islands.model.clock import Clock
from islands.model.instance import Instance
from islands.model.rounding import people, round_up
from islands.model.schedule import Schedule, ScheduledOperation
from islands.model.shop.progress import number_of
from islands.model.shop.stays import Use, held_machines, setters_at_work, tools_in_use


class Wait(NamedTuple):
    """`what` reads on from "waited 20 min"."""

    length: int
    what: str


class Causes:
    """A schedule that is at worst late, looked up by lot, by machine and by team."""

    def __init__(self, instance: Instance, schedule: Schedule) -> None:
        self.clock, self.now = Clock.of(instance), round_up(instance.now)
        self.jobs = {job.id: job for job in instance.jobs}
        self.machines = {machine.id: machine for machine in instance.machines}
        self.pins = {(pin.job, pin.lot, pin.step): pin for pin in instance.fixed if pin.start >= self.now}
        self.by_job: dict[str, list[ScheduledOperation]] = defaultdict(list)
        by_resource: dict[str | None, list[ScheduledOperation]] = defaultdict(list)
        for entry in schedule.operations:
            self.by_job[entry.job].append(entry)
            by_resource[entry.machine].append(entry)
            if entry.team is not None:
                by_resource[entry.team].append(entry)
        self.last = {job: max(entries, key=lambda entry: entry.end) for job, entries in self.by_job.items()}
        self.held, self.tools = defaultdict[str, list[Use]](list), defaultdict[str, list[Use]](list)
        for use in held_machines(instance, schedule.operations):
            self.held[use.resource].append(use)
        for use in tools_in_use(instance, schedule.operations):
            self.tools[use.resource].append(use)
        self.tool_counts = {tool.id: tool.count for tool in instance.tools}
        setups = defaultdict[str, list[Use]](list)
        self.setups: dict[tuple[str, int], Use] = {}
        for use in setters_at_work(instance, schedule.operations):
            setups[use.resource].append(use)
            self.setups[use.row.machine, use.row.start] = use
        self.machine_logs = {name: Log(each, by_resource[name]) for name, each in self.machines.items()}
        self.team_logs = {
            team.id: TeamLog(team, by_resource[team.id], setups[team.id], self.machines)
            for team in instance.teams
        }

    def number(self, entry: ScheduledOperation, offset: int = 0) -> int:
        return number_of(self.jobs[entry.job], entry.step + offset)

    def path(self, job: str, lot: int) -> list[ScheduledOperation]:
        return sorted((entry for entry in self.by_job[job] if entry.lot == lot), key=lambda entry: entry.step)

    def waits(self, path: list[ScheduledOperation], index: int, since: int = 0) -> Iterator[Wait]:
        """The time from `since`, or from when the lot was ready, to that step's start, cause by cause."""
        entry, job = path[index], self.jobs[path[index].job]
        step = job.operations[entry.step - 1]
        ready = path[index - 1].end if index else round_up(job.release)
        since = max(since, ready)
        terms = [
            (
                ready + round_up(step.min_wait) * bool(index),
                f"to rest before step {self.number(entry)} (min_wait)",
            )
        ]
        if entry.start >= self.now:
            if components := [self.last[name] for name in step.after if name in self.last]:
                last = max(components, key=lambda each: each.end)
                terms.append((last.end, f"for '{last.job}', which is complete at {self._at(last.end)}"))
            earliest = round_up(step.not_before)
            terms.append(
                (earliest, f"until step {self.number(entry)} may start at {self._at(earliest)} (not_before)")
            )
            terms.append((self.now, f"until now, {self._at(self.now)}"))
        if pin := self.pins.get((entry.job, entry.lot, entry.step)):
            terms.append(
                (pin.start, f"for the pinned start of step {self.number(entry)} at {self._at(pin.start)}")
            )
        for until, what in terms:
            if (until := min(until, entry.start)) > since:
                yield Wait(until - since, what)
                since = until
        if entry.start > since:
            yield Wait(entry.start - since, self._for_machine(path, index, since))

    def _for_machine(self, path: list[ScheduledOperation], index: int, since: int) -> str:
        entry = path[index]
        log = self.machine_logs[entry.machine]
        causes = [*self._away(log, since, entry.start, "down", "closed")]
        occupants = log.occupants(since, entry.start)
        if others := [job for job in occupants if job != entry.job]:
            causes.append(f"busy with {some_of(others, 3)}")
        elif occupants:
            causes.append("busy with the job's other lots")
        causes += self._held_by(entry, since)
        causes += self._setter(entry, since)
        causes += self._people(entry, since)
        causes += self._short_tools(entry, since)
        causes += self._held_back(entry, path[index + 1 : index + 2])
        if not causes:
            causes.append("being set up, or idle" if self.machines[entry.machine].setups else "idle")
        return f"for '{entry.machine}' ({'; '.join(causes)})"

    def _away(self, log: Log, since: int, until: int, down: str, closed: str) -> Iterator[str]:
        closed_time = log.closed_time(since, until)
        if span := log.down_within(since, until):
            closed_time -= overlap(span, since, until)
            yield f"{down} from {self._at(span[0])} to {self._at(span[1])}"
        if closed_time > 0:
            yield f"{closed} for {self.clock.span(closed_time)}"

    def _people(self, entry: ScheduledOperation, since: int) -> Iterator[str]:
        if entry.team is None:
            return
        log = self.team_logs[entry.team]
        who = f"'{log.id}'" if log.size == 1 else f"team '{log.id}'"
        yield from self._away(log, since, entry.start, f"{who} is away", f"{who} is off shift")
        if span := log.short_within(since, entry.start, people(self.machines[entry.machine])):
            state = "busy" if log.size == 1 else "short of people"
            yield f"{who} is {state} from {self._at(span[0])} to {self._at(span[1])}"

    def _held_by(self, entry: ScheduledOperation, since: int) -> Iterator[str]:
        others = (
            use for use in self.held[entry.machine] if (use.row.job, use.row.lot) != (entry.job, entry.lot)
        )
        use = max(others, key=lambda use: overlap(use[:2], since, entry.start), default=None)
        if use and overlap(use[:2], since, entry.start):
            since_then = f"from {self._at(use.start)} until its next step at {self._at(use.end)}"
            yield f"held by '{use.row.job}' {since_then}"

    def _setter(self, entry: ScheduledOperation, since: int) -> Iterator[str]:
        setup = self.setups.get((entry.machine, entry.start))
        if setup and setup.end > since:
            log, until = self.team_logs[setup.resource], setup.start
            is_busy = log.short_within(until - 1, until, 1)
            late = (
                ", who is busy until then"
                if is_busy
                else ", who is not there before"
                if log.closed_time(until - 1, until)
                else ""
            )
            yield f"set up from {self._at(setup.start)} to {self._at(setup.end)} by '{log.id}'{late}"

    def _short_tools(self, entry: ScheduledOperation, since: int) -> Iterator[str]:
        for tool, count in self.jobs[entry.job].operations[entry.step - 1].needs.items():
            uses = [
                use
                for use in self.tools[tool]
                if overlap(use[:2], since, entry.start)
                and (use.row.job, use.row.lot) != (entry.job, entry.lot)
            ]
            loads = loads_of((use.start, use.end, use.amount) for use in uses)
            if span := most_within(
                stretches_above(loads, self.tool_counts[tool] - count), since, entry.start
            ):
                users = some_of(list(dict.fromkeys(use.row.job for use in uses)), 3)
                yield f"'{tool}' is short from {self._at(span[0])} to {self._at(span[1])}, in use for {users}"

    def _held_back(self, entry: ScheduledOperation, following: list[ScheduledOperation]) -> Iterator[str]:
        for after in following:
            limit = self.jobs[entry.job].operations[after.step - 1].max_wait
            if limit is not None and after.start - entry.end >= math.floor(limit):
                yield (
                    f"held back, since step {self.number(after)} "
                    f"may wait {self.clock.span(math.floor(limit))} "
                    f"at most and starts on '{after.machine}' at {self._at(after.start)}"
                )

    def _at(self, time: int) -> str:
        return self.clock.instant(time)
