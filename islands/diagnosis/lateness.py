"""Which jobs of a schedule are late, and what they waited for."""

import math
from bisect import bisect_left, bisect_right
from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import accumulate
from operator import attrgetter

from islands.diagnosis.wording import MOST_LINES, in_words, some_of, the_rest
from islands.model.clock import Clock
from islands.model.instance import Instance, Job, Machine
from islands.model.rounding import round_up, usable_windows
from islands.model.schedule import Schedule, ScheduledOperation

MOST_WAITS = 3


def explain_lateness(instance: Instance, schedule: Schedule) -> list[str]:
    """A line for each late job, the latest first, then one for each machine that works past closing."""
    by_job: dict[str, list[ScheduledOperation]] = defaultdict(list)
    by_machine: dict[str, list[ScheduledOperation]] = defaultdict(list)
    for operation in schedule.operations:
        by_job[operation.job].append(operation)
        by_machine[operation.machine].append(operation)
    diaries = {machine.id: MachineLog(machine, by_machine[machine.id]) for machine in instance.machines}
    clock = Clock.of(instance)

    lateness = [
        (max(operation.end for operation in by_job[job.id]) - math.floor(job.due), job)
        for job in instance.jobs
        if job.due is not None and job.id in by_job
    ]
    late = sorted((pair for pair in lateness if pair[0] > 0), key=lambda pair: -pair[0])
    lines = [_late_job(job, by, by_job[job.id], diaries, clock) for by, job in late[:MOST_LINES]]
    lines += the_rest([job.id for _, job in late], "late")

    overrun = [diary for diary in diaries.values() if diary.operations and diary.ends[-1] > diary.closing]
    lines += [_overrun(diary, clock) for diary in overrun[:MOST_LINES]]
    return lines + the_rest([diary.machine.id for diary in overrun], "working past closing")


class MachineLog:
    """One machine's hours and operations, for asking what it was doing between two times."""

    def __init__(self, machine: Machine, operations: list[ScheduledOperation]) -> None:
        self.machine = machine
        self.operations = sorted(operations, key=attrgetter("start"))
        self.ends = list(accumulate((operation.end for operation in self.operations), max))
        always = [(round_up(machine.prep), math.inf)]
        self.windows: Sequence[tuple[int, float]] = usable_windows(machine) or always
        self.closing = self.windows[-1][1]

    def closed_time(self, start: int, end: int) -> int:
        """How long the machine was closed, not counting its last closing."""
        closings = [0, *(closes for _, closes in self.windows)]
        gaps = zip(closings, (opens for opens, _ in self.windows), strict=False)
        return int(sum(max(0, min(end, opens) - max(start, closed)) for closed, opens in gaps))

    def occupants(self, start: int, end: int) -> list[str]:
        """The jobs on the machine, those that held it longest first."""
        first = bisect_right(self.ends, start)
        last = bisect_left(self.operations, end, key=attrgetter("start"))
        held: Counter[str] = Counter()
        for operation in self.operations[first:last]:
            held[operation.job] += max(0, min(end, operation.end) - max(start, operation.start))
        return [job for job, time in held.most_common() if time > 0]


def _late_job(
    job: Job, late_by: int, operations: list[ScheduledOperation], diaries: dict[str, MachineLog], clock: Clock
) -> str:
    last = max(operations, key=attrgetter("end"))
    path = sorted((each for each in operations if each.lot == last.lot), key=attrgetter("step"))
    ready = [round_up(job.release), *(operation.end for operation in path)]
    waits = [(since, each) for since, each in zip(ready, path, strict=False) if each.start > since]
    waits.sort(key=lambda wait: wait[0] - wait[1].start)
    reasons = [_wait(since, each, diaries[each.machine], clock) for since, each in waits[:MOST_WAITS]]
    if others := sum(each.start - since for since, each in waits[MOST_WAITS:]):
        reasons.append(f"{clock.span(others)} at other steps")
    subject = "it" if len(path) == len(operations) else f"its lot {last.lot}"
    work = clock.span(sum(operation.end - operation.start for operation in path))
    return (
        f"job '{job.id}' is {clock.span(late_by)} late, complete at {clock.both(last.end)}: "
        f"{subject} took {work} of work and {f'waited {in_words(reasons)}' if reasons else 'never waited'}"
    )


def _wait(since: int, operation: ScheduledOperation, diary: MachineLog, clock: Clock) -> str:
    causes = []
    if closed := diary.closed_time(since, operation.start):
        causes.append(f"closed for {clock.span(closed)}")
    occupants = diary.occupants(since, operation.start)
    if others := [job for job in occupants if job != operation.job]:
        causes.append(f"busy with {some_of(others, 3)}")
    elif occupants:
        causes.append("busy with the job's other lots")
    if not causes:
        causes.append("being set up, or idle" if diary.machine.setups else "idle")
    return f"{clock.span(operation.start - since)} for '{operation.machine}' ({'; '.join(causes)})"


def _overrun(diary: MachineLog, clock: Clock) -> str:
    closing, end = int(diary.closing), diary.ends[-1]
    jobs = some_of(diary.occupants(closing, end), 5) or "steps that take no time"
    return (
        f"machine '{diary.machine.id}' works {clock.span(end - closing)} past {clock.both(closing)}, "
        f"when its work must stop, on {jobs}"
    )
