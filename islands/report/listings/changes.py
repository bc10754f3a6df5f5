"""What differs from the old plan, for those who have read it."""

from collections import defaultdict
from typing import Literal

from islands.model.changes import Changes, OperationChange
from islands.model.clock import Clock
from islands.report.chart_data import ChartData
from islands.report.job_line import step_title
from islands.report.listings.listing import Duration, Instant, Listing, Row, instant

Owner = Literal["machine", "team"]


def later_jobs(changes: Changes) -> Listing:
    header = ("job", "completion", "old completion", "later by", "due", "late by")
    rows: list[Row] = []
    for job in changes.jobs:
        later, late = (Duration(time) if time else None for time in (job.later_by, job.late_by))
        rows.append([job.job, Instant(job.new), instant(job.old), later, instant(job.due), late])
    return Listing("jobs late or later", header, rows)


def changes_by(owner: Owner, chart: ChartData, changes: Changes) -> Listing:
    """Work that changed hands is listed twice: for who gains it, and for who loses it."""
    other: Owner = "team" if owner == "machine" else "machine"
    instance = chart.instance
    jobs = {job.id: job for job in instance.jobs}
    groups: dict[str, list[Row]] = defaultdict(list)
    groups.update((each.id, []) for each in (instance.machines if owner == "machine" else instance.teams))
    for change in changes.operations:
        at, old, new = change.operation, change.old, change.new
        step = step_title(jobs[at.job], at.step) if at.job in jobs else f"step {at.step}"
        times = [
            instant(time) for row in (new, old) for time in ((row.start, row.end) if row else (None,) * 2)
        ]
        for name in dict.fromkeys(getattr(each, owner) for each in (new, old) if each):
            if name is not None:
                words = _words(change, owner, name, chart.clock)
                groups[name].append([name, words, at.job, step, at.lot, getattr(at, other), *times])
    header = (owner, "change", "job", "step", "lot", other, "start", "end", "old start", "old end")
    listing = Listing(f"changes by {owner}", header, [row for rows in groups.values() for row in rows])
    return listing.without_empty(other)


def _words(change: OperationChange, owner: Owner, name: str, clock: Clock) -> str:
    old, new = change.old, change.new
    if old is None or new is None:
        return "added" if old is None else "dropped"
    if getattr(new, owner) != name:
        return f"moved to {getattr(new, owner) or 'no team'}"
    words = []
    if old.machine != new.machine:
        words.append(f"moved from {old.machine}" if owner == "machine" else f"was on {old.machine}")
    if old.team != new.team:
        verb = "taken over from" if owner == "team" else "was with"
        words.append(f"{verb} {old.team or 'no team'}")
    if shift := new.start - old.start or new.end - old.end:
        what = "ends " * (new.start == old.start)
        words.append(f"{what}{clock.span(abs(shift))} {'later' if shift > 0 else 'earlier'}")
    return "; ".join(words)
