"""Sorts a schedule's entries into the instance's lots and steps."""

from collections.abc import Iterable, Sequence

from islands.model.checker.findings import Findings
from islands.model.instance import Job, Operation
from islands.model.schedule import ScheduledOperation
from islands.model.validation.foreign import scalar, text, whole

Slots = list[ScheduledOperation | None]
"""A job's entries, lot by lot and step by step."""


def place(jobs: Sequence[Job], entries: Iterable[ScheduledOperation], findings: Findings) -> list[Slots]:
    places: dict[str, tuple[int, int, Slots]] = {}
    partly_done = {job.id: job for job in jobs if job.operations[0].done}
    for job in jobs:
        lots, steps = (job.quantity - 1) // (job.lot_size or job.quantity) + 1, len(job.operations)
        places[job.id] = lots, steps, [None] * (lots * steps)
    for number, given in enumerate(entries, start=1):
        entry = given if _is_plain(given) else _made_plain(number, given, findings)
        if entry is None:
            continue
        if entry.job not in places:
            message = f"entry {number} names job '{entry.job}', which the instance lacks"
            findings.report("entry", message, entry.job)
            continue
        lots, steps, slots = places[entry.job]
        slot = (entry.lot - 1) * steps + entry.step - 1
        if not (1 <= entry.lot <= lots and 1 <= entry.step <= steps):
            known = f"its lots are 1 to {lots} and its steps 1 to {steps}"
            findings.report("entry", f"{_label(entry)} does not exist: {known}", entry.job)
        elif (its := partly_done.get(entry.job)) and not portions_left(
            its, entry.lot, its.operations[entry.step - 1]
        ):
            done = f"job '{entry.job}' lot {entry.lot} step {shown_step(its, entry.step)} is done"
            findings.report("entry", f"{done}, but entry {number} schedules it", (entry.job, "done"))
        elif slots[slot] is not None:
            findings.report(
                "entry", f"{_label(entry)} is scheduled again by entry {number}", (entry.job, "again")
            )
        else:
            slots[slot] = entry
    return [slots for _, _, slots in places.values()]


def portions_left(job: Job, lot: int, operation: Operation) -> int:
    size = job.lot_size or job.quantity
    return max(0, min(size * lot, job.quantity) - max(size * (lot - 1), operation.done))


def shown_step(job: Job, step: int) -> int:
    number = job.operations[step - 1].number
    return step if number is None else number


def _label(entry: ScheduledOperation) -> str:
    return f"job '{entry.job}' lot {entry.lot} step {entry.step}"


def _is_plain(entry: ScheduledOperation) -> bool:
    return (
        type(entry) is ScheduledOperation
        and type(entry.job) is type(entry.machine) is str
        and type(entry.lot) is type(entry.step) is type(entry.start) is type(entry.end) is int
        and (entry.team is None or type(entry.team) is str)
    )


def _made_plain(number: int, entry: object, findings: Findings) -> ScheduledOperation | None:
    """The entry in built-in types (numpy's integers could overflow), or None if it makes no sense."""
    if not isinstance(entry, ScheduledOperation):
        findings.report("entry", f"entry {number} is not a ScheduledOperation")
        return None
    texts = {key: text(scalar(getattr(entry, key))) for key in ("job", "machine", "team")}
    numbers = {key: whole(scalar(getattr(entry, key))) for key in ("lot", "step", "start", "end")}
    faults = [
        f"{key} must be text"
        for key, value in texts.items()
        if not (isinstance(value, str) or (key == "team" and value is None))
    ]
    faults += [
        f"{key} must be a whole number, not {getattr(entry, key)!r}"
        for key, value in numbers.items()
        if type(value) is not int
    ]
    if faults:
        findings.report("entry", f"entry {number} (job '{entry.job}'): {'; '.join(faults)}")
        return None
    return ScheduledOperation(**texts, **numbers, portions=entry.portions)
