"""What a replan has changed, in a planner's words."""

from collections.abc import Iterator

from islands.model.changes import Changes, JobChange
from islands.model.clock import Clock
from islands.model.instance import Instance


def worse_jobs(instance: Instance, changes: Changes) -> Iterator[str]:
    clock = Clock.of(instance)
    weightless = {job.id for job in instance.jobs if not job.weight and job.due is None}
    yield from (_worse(job, clock) for job in changes.jobs if job.job not in weightless)


def _worse(job: JobChange, clock: Clock) -> str:
    line = f"'{job.job}' is complete at {clock.instant(job.new)}"
    if job.later_by:
        line += f", {clock.span(job.later_by)} later than planned"
    if job.late_by and job.due is not None:
        line += f", and {clock.span(job.late_by)} LATE for {clock.instant(job.due)}"
    return line
