"""What a replan has changed, in a planner's words."""

from collections.abc import Iterator

from islands.model.changes import Changes, JobChange
from islands.model.clock import Clock
from islands.model.instance import Instance
from islands.replanning.shop import key_of


def movement(instance: Instance, changes: Changes, operations: int) -> str:
    """Of the `operations` in the new plan, only those that are still to do are counted."""
    history = {key_of(row) for row in instance.fixed if row.start < instance.now}
    kinds = [change.kinds for change in changes.operations if key_of(change.operation) not in history]
    machine = sum("machine" in kind for kind in kinds)
    team = sum("team" in kind and "machine" not in kind for kind in kinds)
    time, added, dropped = (kinds.count((kind,)) for kind in ("time", "added", "dropped"))
    ways = {"to another machine": machine, "to another team": team, "only in time": time}
    how = ", ".join(f"{count:,} {way}" for way, count in ways.items() if count)
    moved = f"{machine + team + time:,} moved ({how})" if how else "none moved"
    more = "".join(f"; {count:,} {what}" for what, count in (("added", added), ("dropped", dropped)) if count)
    return f"Operations: {len(history):,} started, {operations - len(history):,} to do, {moved}{more}"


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
