"""The rules that follow a lot through its steps."""

from collections.abc import Iterable
from numbers import Integral
from typing import NamedTuple

from islands.model.checker.arithmetic import up
from islands.model.checker.verdict import Rule, Violation
from islands.model.clock import Clock
from islands.model.instance import Instance, Job
from islands.model.schedule import ScheduledOperation


class Visit(NamedTuple):
    """A lot's stay on a machine, with the portions and family that the instance gives it."""

    start: int
    end: int
    job: str
    lot: int
    step: int
    portions: int
    family: str


def label(operation: Visit | ScheduledOperation) -> str:
    return f"job '{operation.job}' lot {operation.lot} step {operation.step}"


class JobRules:
    """Checks each lot's operations, and sorts them into `visits` for the machines' rules."""

    def __init__(self, instance: Instance, clock: Clock, violations: list[Violation]) -> None:
        self.jobs = instance.jobs
        self.machines = {machine.id: machine for machine in instance.machines}
        self.clock = clock
        self.violations = violations
        self.visits: dict[str, list[Visit]] = {name: [] for name in self.machines}
        self.complete = True

    def check(self, entries: Iterable[ScheduledOperation]) -> list[int | None]:
        """Each job's completion time; None for a job that the schedule leaves out altogether."""
        places = self._place(entries)
        return [self._check_job(job, places[job.id][2]) for job in self.jobs]

    def _report(self, rule: Rule, message: str) -> None:
        self.violations.append(Violation(rule, message))

    def _place(
        self, entries: Iterable[ScheduledOperation]
    ) -> dict[str, tuple[int, int, list[ScheduledOperation | None]]]:
        """For each job: its lot count, its step count, and its entries lot by lot and step by step."""
        places: dict[str, tuple[int, int, list[ScheduledOperation | None]]] = {}
        for job in self.jobs:
            lots, steps = (job.quantity - 1) // (job.lot_size or job.quantity) + 1, len(job.operations)
            places[job.id] = lots, steps, [None] * (lots * steps)
        for number, given in enumerate(entries, start=1):
            entry = given if _is_plain(given) else self._made_plain(number, given)
            if entry is None:
                continue
            if entry.job not in places:
                self._report("entry", f"entry {number} names job '{entry.job}', which the instance lacks")
                continue
            lots, steps, slots = places[entry.job]
            slot = (entry.lot - 1) * steps + entry.step - 1
            if not (1 <= entry.lot <= lots and 1 <= entry.step <= steps):
                known = f"its lots are 1 to {lots} and its steps 1 to {steps}"
                self._report("entry", f"{label(entry)} does not exist: {known}")
            elif slots[slot] is not None:
                self._report("entry", f"{label(entry)} is scheduled again by entry {number}")
            else:
                slots[slot] = entry
        return places

    def _made_plain(self, number: int, entry: object) -> ScheduledOperation | None:
        """The entry in built-in types (numpy's integers could overflow), or None if it makes no sense."""
        if not isinstance(entry, ScheduledOperation):
            self._report("entry", f"entry {number} is not a ScheduledOperation")
            return None
        faults = [
            f"{key} must be text" for key in ("job", "machine") if not isinstance(getattr(entry, key), str)
        ]
        for key in ("lot", "step", "start", "end"):
            value = getattr(entry, key)
            if isinstance(value, bool) or not isinstance(value, Integral):
                faults.append(f"{key} must be a whole number, not {value!r}")
        if faults:
            self._report("entry", f"entry {number} (job '{entry.job}'): {'; '.join(faults)}")
            return None
        lot, step, start, end = int(entry.lot), int(entry.step), int(entry.start), int(entry.end)
        return ScheduledOperation(entry.job, lot, step, entry.machine, start, end, entry.portions)

    def _check_job(self, job: Job, slots: list[ScheduledOperation | None]) -> int | None:
        release, size, steps = up(job.release), job.lot_size or job.quantity, len(job.operations)
        completion = previous = None
        missing = []
        for slot, entry in enumerate(slots):
            if entry is None:
                missing.append(slot)
                continue
            self._check_machine(job, entry, min(size, job.quantity - size * (entry.lot - 1)))
            if entry.start < release:
                self._too_early("release", entry, f"the job's release at {self.clock.both(release)}")
            if previous is not None and previous.lot == entry.lot and entry.start < previous.end:
                self._too_early(
                    "order", entry, f"step {previous.step} ends at {self.clock.both(previous.end)}"
                )
            if completion is None or entry.end > completion:
                completion = entry.end
            previous = entry
        if missing:
            self.complete = False
            lot, step = divmod(missing[0], steps)
            more = f" (and {len(missing) - 1} more of the job)" if len(missing) > 1 else ""
            self._report("missing", f"job '{job.id}' lot {lot + 1} step {step + 1} is not scheduled{more}")
        return completion

    def _too_early(self, rule: Rule, entry: ScheduledOperation, limit: str) -> None:
        start = self.clock.both(entry.start)
        self._report(rule, f"{label(entry)} starts on '{entry.machine}' at {start}, before {limit}")

    def _check_machine(self, job: Job, entry: ScheduledOperation, portions: int) -> None:
        if entry.portions is not None and entry.portions != portions:
            self._report("portions", f"{label(entry)} claims {entry.portions!r} portions, but has {portions}")
        machine, operation = self.machines.get(entry.machine), job.operations[entry.step - 1]
        if machine is None:
            self._report("machine", f"{label(entry)} is on '{entry.machine}', which the instance lacks")
            return
        time = operation.times.get(machine.id)
        if time is None:
            self._report("machine", f"{label(entry)} is on '{machine.id}', which cannot do that step")
        elif entry.end - entry.start != (needed := up(time, portions if machine.kind == "unit" else 1)):
            lasts, takes = self.clock.span(entry.end - entry.start), self.clock.span(needed)
            self._report(
                "duration", f"{label(entry)} lasts {lasts} on '{machine.id}', where it takes {takes}"
            )
        family = operation.family
        if family is None:
            family = job.id if job.family is None else job.family
        visit = Visit(entry.start, entry.end, job.id, entry.lot, entry.step, portions, family)
        self.visits[machine.id].append(visit)


def _is_plain(entry: ScheduledOperation) -> bool:
    return (
        type(entry) is ScheduledOperation
        and type(entry.job) is type(entry.machine) is str
        and type(entry.lot) is type(entry.step) is type(entry.start) is type(entry.end) is int
    )
