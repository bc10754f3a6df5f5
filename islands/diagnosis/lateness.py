"""Which jobs of a schedule are late, and what they waited for."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence

from islands.diagnosis.causes import Causes, Wait
from islands.diagnosis.logs import Log, TeamLog
from islands.diagnosis.wording import MOST_LINES, in_words, some_of, the_rest
from islands.model.instance import Instance
from islands.model.rounding import duration, team_times
from islands.model.schedule import Schedule, ScheduledOperation
from islands.model.shop.progress import portions_at

MOST_WAITS = 3

Case = tuple[int, ScheduledOperation]
"""By how much an operation misses a rule."""


def explain_lateness(instance: Instance, schedule: Schedule, *, late_jobs: bool = True) -> list[str]:
    """A line for each late job, overlong wait, delayed pin, and machine or team that works past closing."""
    causes = Causes(instance, schedule)
    lines = _worst_first(causes, _late_jobs(causes) if late_jobs else (), _late_job, "late")
    lines += _worst_first(causes, _long_waits(causes), _long_wait, "waiting too long")
    lines += _worst_first(causes, _delayed_pins(causes), _delayed_pin, "later than pinned")
    logs = [*causes.machine_logs.values(), *causes.team_logs.values()]
    overruns = [(log, end) for log in logs if (end := _last_end(log, causes.now)) > log.closing]
    lines += [_overrun(causes, log, end) for log, end in overruns[:MOST_LINES]]
    return lines + the_rest([log.id for log, _ in overruns], "working past closing")


def _worst_first(
    causes: Causes, cases: Iterable[Case], line: Callable[[Causes, int, ScheduledOperation], str], rest: str
) -> list[str]:
    missed = sorted((case for case in cases if case[0] > 0), key=lambda case: -case[0])
    lines = [line(causes, *case) for case in missed[:MOST_LINES]]
    return lines + the_rest([entry.job for _, entry in missed], rest)


def _late_jobs(causes: Causes) -> Iterator[Case]:
    for name, job in causes.jobs.items():
        if job.due is not None and name in causes.last:
            yield causes.last[name].end - math.floor(job.due), causes.last[name]


def _long_waits(causes: Causes) -> Iterator[Case]:
    for name, job in causes.jobs.items():
        if any(step.max_wait is not None for step in job.operations):
            ends = {(entry.lot, entry.step): entry.end for entry in causes.by_job[name]}
            for entry in causes.by_job[name]:
                limit, ready = job.operations[entry.step - 1].max_wait, ends.get((entry.lot, entry.step - 1))
                if limit is not None and ready is not None and entry.start >= causes.now:
                    yield entry.start - ready - math.floor(limit), entry


def _delayed_pins(causes: Causes) -> Iterator[Case]:
    for name in dict.fromkeys(job for job, _, _ in causes.pins):
        for entry in causes.by_job[name]:
            if pin := causes.pins.get((name, entry.lot, entry.step)):
                yield entry.start - pin.start, entry


def _late_job(causes: Causes, late_by: int, last: ScheduledOperation) -> str:
    clock, path = causes.clock, causes.path(last.job, last.lot)
    subject = "it" if len(path) == len(causes.by_job[last.job]) else f"its lot {last.lot}"
    paused = sum(_paused(causes, entry) for entry in path)
    work = f"{clock.span(sum(entry.end - entry.start for entry in path) - paused)} of work"
    if paused:
        work += f", paused for {clock.span(paused)},"
    waits = [wait for index in range(len(path)) for wait in causes.waits(path, index)]
    return (
        f"job '{last.job}' is {clock.span(late_by)} late, complete at {clock.both(last.end)}: "
        f"{subject} took {work} and {_waited(causes, waits)}"
    )


def _paused(causes: Causes, entry: ScheduledOperation) -> int:
    machine, job = causes.machines[entry.machine], causes.jobs[entry.job]
    if not machine.pauses or entry.start < causes.now:
        return 0
    step = job.operations[entry.step - 1]
    time = dict(team_times(machine, step))[entry.team]
    return entry.end - entry.start - duration(machine, step, time, portions_at(job, entry.lot, entry.step))


def _long_wait(causes: Causes, excess: int, entry: ScheduledOperation) -> str:
    path = causes.path(entry.job, entry.lot)
    return (
        f"job '{entry.job}' lot {entry.lot} starts step {causes.number(entry)} "
        f"at {causes.clock.both(entry.start)}, "
        f"{causes.clock.span(excess)} beyond its max_wait: "
        f"it {_waited(causes, list(causes.waits(path, path.index(entry))))}"
    )


def _delayed_pin(causes: Causes, delay: int, entry: ScheduledOperation) -> str:
    path, clock = causes.path(entry.job, entry.lot), causes.clock
    index, pinned = path.index(entry), entry.start - delay
    reasons = []
    if index and path[index - 1].end > pinned:
        reasons.append(f"step {causes.number(entry, -1)} ends at {clock.instant(path[index - 1].end)}")
    if waits := list(causes.waits(path, index, since=pinned)):
        reasons.append(f"it {_waited(causes, waits)}")
    return (
        f"job '{entry.job}' lot {entry.lot} starts step {causes.number(entry)} "
        f"{clock.span(delay)} after its pin "
        f"at {clock.both(pinned)}: {', and '.join(reasons) or 'the job is not released by then'}"
    )


def _waited(causes: Causes, waits: Sequence[Wait]) -> str:
    longest = sorted(waits, key=lambda wait: -wait.length)
    reasons = [f"{causes.clock.span(length)} {what}" for length, what in longest[:MOST_WAITS]]
    if others := sum(wait.length for wait in longest[MOST_WAITS:]):
        reasons.append(f"{causes.clock.span(others)} at other steps")
    return f"waited {in_words(reasons)}" if reasons else "never waited"


def _last_end(log: Log, now: int) -> int:
    """History is not judged, so it does not count."""
    return max((entry.end for entry in log.operations if entry.start >= now), default=0)


def _overrun(causes: Causes, log: Log, end: int) -> str:
    clock, is_team = causes.clock, isinstance(log, TeamLog)
    jobs = some_of(log.occupants(log.closing, end), 5) or "steps that take no time"
    why = "its last shift ends" if is_team else "its work must stop"
    if log.down_within(log.closing, log.closing + 1):
        why = "its absence begins" if is_team else "it goes down"
    return (
        f"{'team' if is_team else 'machine'} '{log.id}' works {clock.span(end - log.closing)} "
        f"past {clock.both(log.closing)}, when {why}, on {jobs}"
    )
