"""A schedule in a planner's terms, for the command's summary and for a printed `Result`."""

from collections.abc import Iterator, Sequence
from math import floor

from islands.model.changes import completions
from islands.model.clock import SECONDS_IN, Clock, day_name
from islands.model.instance import Instance, Job
from islands.model.objective import objective_text
from islands.model.rounding import round_up
from islands.model.schedule import Schedule

MOST_LINES = 10


def plan_lines(instance: Instance, schedule: Schedule, warnings: int = 0) -> Iterator[str]:
    """When the work is done, what it is worth, and whether the jobs are on time."""
    clock, ends = Clock.of(instance), completions(schedule)
    done = [(job, ends[job.id]) for job in instance.jobs if job.id in ends]
    value = f"{objective_text(schedule.objective or instance.objective)} {schedule.value}"
    rules = "every rule is kept" if schedule.feasible else "NOT feasible"
    doubt = f", but see {counted(warnings, 'warning')} below" if warnings else ""
    yield f"{instance.name}: {_period(clock, schedule)}{value}, {rules}{doubt}"
    yield from _punctuality(clock, [(job, end, floor(job.due)) for job, end in done if job.due is not None])
    if instance.origin is not None and done:
        mean = sum(max(end - round_up(job.release), 0) for job, end in done) / len(done)
        yield f"From its release, a job takes {length(clock, mean)} on average"


def bound_line(value: int, feasible: bool, bound: int) -> str:
    if not feasible:
        return f"Lower bound {bound}, for schedules that keep every rule"
    if value <= bound:
        return f"Lower bound {bound}: the schedule is proved optimal"
    return f"Lower bound {bound}: no schedule is more than {(value - bound) / value:.1%} better"


def dated(clock: Clock, time: int) -> str:
    """`Mon 4 Jan 06:10`, on the first day too."""
    moment = clock.moment(time)
    return str(time) if moment is None else f"{day_name(moment)} {moment:%H:%M}"


def between(clock: Clock, start: int, end: int) -> str:
    """`Mon 4 Jan 06:10 to 11:45`. The end names its day only if that is another."""
    first, last = clock.moment(start), clock.moment(end)
    if first is None or last is None:
        return f"{start} to {end}"
    return f"{dated(clock, start)} to {f'{last:%H:%M}' if first.date() == last.date() else dated(clock, end)}"


def length(clock: Clock, time: float) -> str:
    """`3 h 7 min`. Without an origin, the times may be a benchmark's plain numbers."""
    if clock.origin is None:
        return f"{round(time):,} {clock.unit}"
    seconds = round(time * SECONDS_IN[clock.unit])
    if 0 < seconds < 60:
        return f"{seconds} s"
    hours, minutes = divmod(round(seconds / 60), 60)
    return f"{hours:,} h {minutes} min".removeprefix("0 h ").removesuffix(" 0 min")


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def listed(title: str, lines: Sequence[str], most: int = MOST_LINES) -> Iterator[str]:
    if lines:
        yield title
        yield from (f"  {line}" for line in lines[:most])
    if len(lines) > most:
        yield f"  and {len(lines) - most:,} more"


def _period(clock: Clock, schedule: Schedule) -> str:
    if clock.origin is None or not schedule.operations:
        return ""
    start = min(entry.start for entry in schedule.operations)
    return f"{between(clock, start, max(entry.end for entry in schedule.operations))}, "


def _punctuality(clock: Clock, jobs: list[tuple[Job, int, int]]) -> Iterator[str]:
    """From each job that has a due time, with its completion and that time."""
    if not jobs:
        return
    job, end, due = max(jobs, key=lambda entry: entry[1] - entry[2])
    times = f"complete at {clock.instant(end)} and due at {clock.instant(due)}"
    late = sum(end > due for _, end, due in jobs)
    if not late:
        yield f"Every job is on time; the closest is '{job.id}', {times}"
    elif late == 1:
        yield f"1 job is late: '{job.id}' by {length(clock, end - due)}, {times}"
    else:
        yield f"{late:,} jobs are late, most of all '{job.id}' by {length(clock, end - due)}, {times}"
