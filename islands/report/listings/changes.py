"""What differs from the old plan, for those who have read it."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Literal

from islands.model.changes import Changes, OperationChange
from islands.model.schedule import ScheduledOperation
from islands.report.chart_data import ChartData
from islands.report.job_line import step_title
from islands.report.listings.listing import Duration, Instant, Listing, Row, instant

Owner = Literal["machine", "team"]

KINDS = ("done again", "machine", "person", "added", "dropped", "time")
"""In the order in which they are listed."""

_TIMES = ("start", "end", "old start", "old end")


def later_jobs(changes: Changes) -> Listing:
    header = ("job", "completion", "old completion", "later by", "due", "late by")
    rows: list[Row] = []
    for job in changes.jobs:
        later, late = (Duration(time) if time else None for time in (job.later_by, job.late_by))
        rows.append([job.job, Instant(job.new), instant(job.old), later, instant(job.due), late])
    return Listing("jobs late or later", header, rows)


class ChangeList:
    """`ranked` has each change with its kind: by kind, and then by start."""

    def __init__(self, chart: ChartData, changes: Changes) -> None:
        self._chart, instance = chart, chart.instance
        self._jobs = {job.id: job for job in instance.jobs}
        self._stops = {track.machine.id: track.hours.down for track in chart.tracks}
        self._stops |= {crew.team.id: crew.hours.down for crew in chart.crews}
        self._sizes = {team.id: team.size for team in instance.teams}
        kinds = [(self._kind(change), change) for change in changes.operations]
        self.ranked = sorted(kinds, key=lambda each: KINDS.index(each[0]))

    def whole(self) -> Listing:
        """Each operation once."""
        rows: list[Row] = []
        for kind, change in self.ranked:
            at = change.operation
            words = self._words(kind, change, "machine", at.machine)
            rows.append([words, *self._what(at), at.machine, self._who(at), *_times(change)])
        header = ("change", "job", "step", "lot", "machine", "who", *_TIMES)
        return Listing("changes", header, rows).without_empty("who")

    def by(self, owner: Owner) -> Listing:
        """Work that changed hands is listed twice: for who gains it, and for who loses it."""
        other: Owner = "team" if owner == "machine" else "machine"
        instance = self._chart.instance
        groups: dict[str, list[Row]] = defaultdict(list)
        groups.update((each.id, []) for each in (instance.machines if owner == "machine" else instance.teams))
        for kind, change in self.ranked:
            at = change.operation
            for name in dict.fromkeys(getattr(each, owner) for each in (change.new, change.old) if each):
                if name is not None:
                    words = self._words(kind, change, owner, name)
                    groups[name].append([name, words, *self._what(at), getattr(at, other), *_times(change)])
        header = (owner, "change", "job", "step", "lot", other, *_TIMES)
        listing = Listing(f"changes by {owner}", header, [row for rows in groups.values() for row in rows])
        return listing.without_empty(other)

    def _kind(self, change: OperationChange) -> str:
        old, new = change.old, change.new
        if old and new and self._was_cut_short(old):
            return "done again"
        if (
            old
            and new
            and old.machine == new.machine
            and (old.team != new.team or _has_other_persons(old, new))
        ):
            return "person"
        return change.kinds[0]

    def _was_cut_short(self, old: ScheduledOperation) -> bool:
        """It had begun, and its machine or its team then went down or was taken out."""
        if old.start >= self._chart.now:
            return False
        stops = [
            self._stops.get(name, [(old.start, old.end)]) for name in filter(None, (old.machine, old.team))
        ]
        return any(start < old.end and old.start < end for spans in stops for start, end in spans)

    def _what(self, at: ScheduledOperation) -> tuple[str, str, int]:
        return (
            at.job,
            step_title(self._jobs[at.job], at.step) if at.job in self._jobs else f"step {at.step}",
            at.lot,
        )

    def _who(self, at: ScheduledOperation) -> str | None:
        if at.team is None or not at.persons or self._sizes.get(at.team, 1) == 1:
            return at.team
        return ", ".join(f"{at.team} {person}" for person in at.persons)

    def _words(self, kind: str, change: OperationChange, owner: Owner, name: str) -> str:
        old, new = change.old, change.new
        if old is None or new is None:
            return kind
        words = ["cut short, and must be done again"] * (kind == "done again")
        if getattr(new, owner) != name:
            return "; ".join([*words, f"moved to {getattr(new, owner) or 'no team'}"])
        if old.machine != new.machine:
            words.append(f"moved from {old.machine}" if owner == "machine" else f"was on {old.machine}")
        if old.team != new.team or _has_other_persons(old, new):
            words.append(
                f"{'taken over from' if owner == 'team' else 'was with'} {self._who(old) or 'no team'}"
            )
        if shift := new.start - old.start or new.end - old.end:
            what = "ends " * (new.start == old.start)
            words.append(f"{what}{self._chart.clock.span(abs(shift))} {'later' if shift > 0 else 'earlier'}")
        return "; ".join(words)


def _has_other_persons(old: ScheduledOperation, new: ScheduledOperation) -> bool:
    return bool(old.persons and new.persons and old.persons != new.persons)


def _times(change: OperationChange) -> Sequence[Instant | None]:
    return [
        instant(time)
        for at in (change.new, change.old)
        for time in ((at.start, at.end) if at else (None, None))
    ]
