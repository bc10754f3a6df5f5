"""The rules that follow a lot through its steps."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Mapping

from islands.model.checker.arithmetic import down, up, up_with
from islands.model.checker.entries import Slots, place, portions_left, shown_step
from islands.model.checker.findings import Findings
from islands.model.checker.verdict import Rule
from islands.model.checker.visit import Claim, Visit, label
from islands.model.instance import FixedOperation, Instance, Job, Machine, Number, Operation
from islands.model.schedule import ScheduledOperation


class JobRules:
    """Checks each lot's operations, and sorts them into `visits` for the machines' rules."""

    def __init__(self, instance: Instance, findings: Findings) -> None:
        self._jobs = instance.jobs
        self._machines = {machine.id: machine for machine in instance.machines}
        self._fixed = {(row.job, row.lot, row.step): row for row in instance.fixed}
        self._findings, self._clock = findings, findings.clock
        self.visits: dict[str, list[Visit]] = {name: [] for name in self._machines}
        self.tool_claims: dict[str, list[Claim]] = defaultdict(list)
        self.last_ends: dict[str, int] = {}
        """Of each job that the schedule does not leave out altogether."""
        self.open_jobs: set[str] = set()
        """Those that are not all history."""
        self.complete = True

    def check(self, entries: Iterable[ScheduledOperation]) -> None:
        placed = list(zip(self._jobs, place(self._jobs, entries, self._findings), strict=True))
        for job, slots in placed:
            if ends := [entry.end for entry in slots if entry is not None]:
                self.last_ends[job.id] = max(ends)
        for job, slots in placed:
            self._check_job(job, slots)

    def _check_job(self, job: Job, slots: Slots) -> None:
        release, steps = up(job.release), len(job.operations)
        now, previous = self._findings.now, None
        missing = []
        for slot, entry in enumerate(slots):
            portions = portions_left(job, slot // steps + 1, operation := job.operations[slot % steps])
            if entry is None:
                missing += [slot] * (portions > 0)
                continue
            following = slots[slot + 1] if (slot + 1) % steps else None
            visit = self._visit(job, operation, entry, portions, following)
            if operation.needs:
                self._claim_tools(job, visit, following)
            if self._fixed and (fixed := self._fixed.get((job.id, entry.lot, entry.step))):
                self._check_fixed(visit, fixed)
            elif visit.start < now:
                self._too_early("now", visit, f"the plan begins at {self._clock.both(now)}", now)
            if visit.start >= now:
                self.open_jobs.add(job.id)
                if previous is not None and previous.lot == visit.lot:
                    if visit.start < previous.end or operation.min_wait or operation.max_wait is not None:
                        self._check_wait(operation, previous, visit)
                elif visit.start < release:
                    limit = f"the job's release at {self._clock.both(release)}"
                    self._too_early("release", visit, limit, job.id)
                if operation.not_before and visit.start < (earliest := up(operation.not_before)):
                    limit = f"its not_before of {self._clock.both(earliest)}"
                    self._too_early("not_before", visit, limit, (job.id, visit.step))
                if operation.after:
                    self._check_after(operation, visit)
            previous = visit
        if missing:
            self.complete = False
            lot, step = divmod(missing[0], steps)
            more = f" (and {len(missing) - 1} more of the job)" if len(missing) > 1 else ""
            message = f"job '{job.id}' lot {lot + 1} step {shown_step(job, step + 1)} is not scheduled{more}"
            self._findings.report("missing", message)

    def _claim_tools(self, job: Job, visit: Visit, following: ScheduledOperation | None) -> None:
        for tool, count in job.operations[visit.step - 1].needs.items():
            self.tool_claims[tool].append(Claim(visit.start, visit.end, count, visit))
            if following and (kept := min(count, job.operations[visit.step].needs.get(tool, 0))):
                self.tool_claims[tool].append(Claim(visit.end, following.start, kept, visit))

    def _visit(
        self,
        job: Job,
        operation: Operation,
        entry: ScheduledOperation,
        portions: int,
        following: ScheduledOperation | None,
    ) -> Visit:
        machine = self._machines.get(entry.machine)
        time = None if machine is None else _time(machine, operation, entry.team)
        work = None
        if machine is not None and time is not None:
            factor = portions if machine.kind == "unit" else 1
            work = up_with(operation.lot_time, time, factor) if operation.lot_time else up(time, factor)
        family = operation.family
        if family is None:
            family = job.id if job.family is None else job.family
        leaves = following.start if following and machine and machine.holds else None
        visit = Visit(
            entry.start,
            entry.end,
            job.id,
            entry.lot,
            entry.step,
            entry.step if operation.number is None else operation.number,
            operation.name,
            portions,
            family,
            entry.machine,
            entry.team,
            work,
            entry.setup_start,
            entry.end if leaves is None else max(entry.end, leaves),
            leaves is not None and leaves >= self._findings.now,
        )
        if entry.portions is not None and entry.portions != portions:
            message = f"{label(visit)} claims {entry.portions!r} portions, but has {portions}"
            self._findings.report("portions", message, job.id)
        if machine is None:
            message = f"{label(visit)} is on '{entry.machine}', which the instance lacks"
            self._findings.report("machine", message, entry.machine)
            return visit
        if work is None and visit.start >= self._findings.now:
            self._report_ineligible(machine, operation, visit)
        self.visits[machine.id].append(visit)
        return visit

    def _report_ineligible(self, machine: Machine, operation: Operation, visit: Visit) -> None:
        where = f"{label(visit)} is on '{machine.id}'"
        if machine.id not in operation.times:
            self._findings.report("machine", f"{where}, which cannot do that step", (visit.job, visit.step))
            return
        times = operation.times[machine.id]
        teams = " or ".join(f"'{team}'" for team in (times if isinstance(times, Mapping) else machine.teams))
        named = "no team" if visit.team is None else f"'{visit.team}'"
        message = f"{where} with {named}, but there it needs {teams or 'no team'}"
        self._findings.report("team", message, (machine.id, visit.team))

    def _too_early(self, rule: Rule, visit: Visit, limit: str, cause: Hashable = None) -> None:
        starts = f"{label(visit)} starts on '{visit.machine}' at {self._clock.both(visit.start)}"
        self._findings.report(rule, f"{starts}, before {limit}", cause)

    def _check_wait(self, operation: Operation, previous: Visit, visit: Visit) -> None:
        wait, clock = visit.start - previous.end, self._clock
        if wait < 0:
            self._too_early("order", visit, f"step {previous.number} ends at {clock.both(previous.end)}")
        elif previous.step + 1 < visit.step:
            return
        elif operation.min_wait and wait < (least := up(operation.min_wait)):
            rest = f"its rest of {clock.span(least)} is over at {clock.both(previous.end + least)}"
            self._too_early("min_wait", visit, rest)
        elif operation.max_wait is not None and wait > (most := down(operation.max_wait)):
            self._findings.delay += wait - most
            self._findings.report(
                "max_wait",
                f"{label(visit)} starts at {clock.both(visit.start)}, after a wait of {clock.span(wait)}, "
                f"but may wait only {clock.span(most)}",
            )

    def _check_after(self, operation: Operation, visit: Visit) -> None:
        for name in dict.fromkeys(operation.after):
            if visit.start < (end := self.last_ends.get(name, visit.start)):
                limit = f"job '{name}' is complete at {self._clock.both(end)}"
                self._too_early("after", visit, limit, (visit.job, name))

    def _check_fixed(self, visit: Visit, fixed: FixedOperation) -> None:
        clock, is_pin = self._clock, fixed.start >= self._findings.now
        in_place = visit.machine == fixed.machine and fixed.team in (None, visit.team)
        if fixed.setup_start is not None and visit.setup_start != fixed.setup_start:
            self._check_fixed_setup(visit, fixed.setup_start, is_pin)
        if in_place and visit.start == fixed.start and fixed.end in (None, visit.end):
            return
        if in_place and is_pin and visit.start > fixed.start:
            self._findings.delay += visit.start - fixed.start
            late = (
                f"{clock.span(visit.start - fixed.start)} after its pinned start at {clock.both(fixed.start)}"
            )
            self._findings.report("pin", f"{label(visit)} starts {late}")
            return
        until = "" if fixed.end is None else f" to {clock.both(fixed.end)}"
        state = "is pinned" if is_pin else "has started"
        self._findings.report(
            "fixed",
            f"{label(visit)} is {_where(visit)} {self._findings.from_to(visit)}, but it "
            f"{state} {_where(fixed)} from {clock.both(fixed.start)}{until}",
        )

    def _check_fixed_setup(self, visit: Visit, fixed: int, is_pin: bool) -> None:
        message = f"the setup for {label(visit)} does not begin at {self._clock.both(fixed)}, as it is fixed"
        is_late = is_pin and visit.setup_start is not None and visit.setup_start > fixed
        self._findings.delay += (visit.setup_start or 0) - fixed if is_late else 0
        self._findings.report("pin" if is_late else "fixed", message)


def _time(machine: Machine, operation: Operation, team: str | None) -> Number | None:
    """The step's time on that machine with that team, if they can do it."""
    time = operation.times.get(machine.id)
    if not isinstance(time, Number):
        return None if time is None or team is None else time.get(team)
    is_eligible = team in machine.teams if machine.teams else team is None
    return time if is_eligible else None


def _where(work: Visit | FixedOperation) -> str:
    return f"on '{work.machine}'" if work.team is None else f"on '{work.machine}' with '{work.team}'"
