"""How a new plan differs from the one that people have read."""

import math
from dataclasses import dataclass
from typing import Literal, get_args

from islands.model.instance import Instance
from islands.model.schedule import Schedule, ScheduledOperation

Kind = Literal["added", "dropped", "machine", "team", "time"]


@dataclass(frozen=True, slots=True)
class OperationChange:
    """One step of one lot in both plans. `old` is None if it was added, and `new` if it was dropped."""

    old: ScheduledOperation | None
    new: ScheduledOperation | None

    @property
    def operation(self) -> ScheduledOperation:
        """The new entry, or the old one if there is no other."""
        entry = self.new or self.old
        assert entry
        return entry

    @property
    def kinds(self) -> tuple[Kind, ...]:
        old, new = self.old, self.new
        if old is None or new is None:
            return ("added",) if old is None else ("dropped",)
        differs: dict[Kind, bool] = {
            "machine": old.machine != new.machine,
            "team": old.team != new.team,
            "time": (old.start, old.end) != (new.start, new.end),
        }
        return tuple(kind for kind, changed in differs.items() if changed)

    @property
    def reassigned(self) -> bool:
        """Whether it went to another machine or team, which is what a change cost is paid for."""
        return "machine" in self.kinds or "team" in self.kinds


@dataclass(frozen=True, slots=True)
class JobChange:
    """A job's completion in both plans. `old` is None for a job that the old plan did not have."""

    job: str
    old: int | None
    new: int
    due: int | None

    @property
    def late_by(self) -> int:
        return 0 if self.due is None else max(0, self.new - self.due)

    @property
    def later_by(self) -> int:
        return 0 if self.old is None else max(0, self.new - self.old)


@dataclass(frozen=True, slots=True)
class Changes:
    """`operations` are those that differ, by start. `jobs` are those now late or later, the worst first."""

    operations: list[OperationChange]
    jobs: list[JobChange]

    def ahead(self, instance: Instance) -> list[OperationChange]:
        """Without those of work that has started, which is no longer for anybody to change."""
        return [change for change in self.operations if change.operation.start >= instance.now]

    def tally(self, instance: Instance) -> dict[str, int]:
        """Each change ahead counts once, under its first kind."""
        kinds = [change.kinds[0] for change in self.ahead(instance)]
        return {kind: kinds.count(kind) for kind in get_args(Kind)}

    def count(self, kind: Kind) -> int:
        return sum(kind in change.kinds for change in self.operations)


def compare(instance: Instance, old: Schedule, new: Schedule) -> Changes:
    """`instance` is the one that `new` solves."""
    before = {(at.job, at.lot, at.step): at for at in old.operations}
    pairs = [OperationChange(before.pop((at.job, at.lot, at.step), None), at) for at in new.operations]
    pairs += [OperationChange(at, None) for at in before.values()]
    operations = sorted((pair for pair in pairs if pair.kinds), key=lambda pair: pair.operation.start)
    old_ends, new_ends = completions(old), completions(new)
    jobs = [
        JobChange(
            job.id, old_ends.get(job.id), new_ends[job.id], None if job.due is None else math.floor(job.due)
        )
        for job in instance.jobs
        if job.id in new_ends
    ]
    worse = [job for job in jobs if job.late_by or job.later_by]
    return Changes(operations, sorted(worse, key=lambda job: (-job.late_by, -job.later_by)))


def movement(instance: Instance, changes: Changes, operations: int) -> str:
    """Of the `operations` in the new plan, only those that are still to do are counted."""
    started = sum(row.start < instance.now for row in instance.fixed)
    machine, team, time, added, dropped = map(
        changes.tally(instance).__getitem__, ("machine", "team", "time", "added", "dropped")
    )
    ways = {"to another machine": machine, "to another team": team, "only in time": time}
    how = ", ".join(f"{count:,} {way}" for way, count in ways.items() if count)
    moved = f"{machine + team + time:,} moved ({how})" if how else "none moved"
    more = "".join(f"; {count:,} {what}" for what, count in (("added", added), ("dropped", dropped)) if count)
    return f"Operations: {started:,} started, {operations - started:,} to do, {moved}{more}"


def completions(schedule: Schedule) -> dict[str, int]:
    ends: dict[str, int] = {}
    for at in schedule.operations:
        ends[at.job] = max(at.end, ends.get(at.job, at.end))
    return ends
