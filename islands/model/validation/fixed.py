"""Checks that each row of `fixed` names work that exists, and that history has no gaps."""

from collections.abc import Iterator

from islands.model import limits, rounding
from islands.model.clock import Clock
from islands.model.instance import FixedOperation, Instance
from islands.model.shop.progress import steps_done
from islands.model.validation.faults import Faults, shown, suggestion
from islands.model.validation.values import unknown


def row_name(row: FixedOperation) -> str:
    return f"{shown(row.job)} lot {row.lot} step {row.step}"


def check_fixed(instance: Instance, faults: Faults) -> None:
    """The rest of the instance has sound values."""
    if not instance.fixed:
        return
    rows, found = _Rows(instance), len(faults)
    places: dict[tuple[str, int, int], int] = {}
    for index, row in enumerate(instance.fixed):
        for key, fault in rows.faults(row):
            faults.add(("fixed", index, key), fault)
        if (first := places.setdefault((row.job, row.lot, row.step), index)) != index:
            other = faults.locate(("fixed", first))
            faults.add(("fixed", index), f"{row_name(row)} is fixed twice, also at {other}; remove one")
    if len(faults) > found:  # A mistyped row would seem to be a skipped step too.
        return
    for index, row in enumerate(instance.fixed):
        before = places.get((row.job, row.lot, row.step - 1))
        if (
            row.start < rows.now
            and row.step > 1 + steps_done(rows.jobs[row.job], row.lot)
            and (before is None or instance.fixed[before].start >= rows.now)
        ):
            faults.add(
                ("fixed", index),
                f"{row_name(row)} has started, but step {row.step - 1} has not; history cannot skip a step, "
                "so give that one a start before now too, or remove this row",
            )


def sound_history(instance: Instance) -> list[FixedOperation]:
    """Without the rows of work that the instance no longer has."""
    jobs = {job.id: job for job in instance.jobs}
    return [
        row
        for row in instance.fixed
        if row.start < instance.now
        and (job := jobs.get(row.job))
        and row.lot <= rounding.lot_count(job)
        and steps_done(job, row.lot) < row.step <= len(job.operations)
    ]


class _Rows:
    def __init__(self, instance: Instance) -> None:
        self.now = rounding.round_up(instance.now)
        self._clock = Clock.of(instance)
        self.jobs = {job.id: job for job in instance.jobs}
        self._machines = dict.fromkeys(machine.id for machine in instance.machines)
        self._without_setters = {machine.id for machine in instance.machines if machine.setters is None}
        self._teams = dict.fromkeys(team.id for team in instance.teams)

    def faults(self, row: FixedOperation) -> Iterator[tuple[str, str]]:
        job = self.jobs.get(row.job)
        if job is None:
            mend = suggestion(row.job, self.jobs, "add it to the jobs, or remove its rows")
            yield "job", f"no job is named {shown(row.job)}; {mend}"
        else:
            for key, number, count in (
                ("lot", row.lot, rounding.lot_count(job)),
                ("step", row.step, len(job.operations)),
            ):
                if not 1 <= number <= count:
                    yield key, f"{shown(job.id)} has no {key} {shown(number)}; its {key}s are 1 to {count:,}"
            if 1 <= row.lot <= rounding.lot_count(job) and 1 <= row.step <= steps_done(job, row.lot):
                yield "step", f"{row_name(row)} is done, so no plan has it; remove the row, or lower done"
        if row.machine not in self._machines:
            yield "machine", unknown("machine", row.machine, self._machines)
        if row.team is not None and row.team not in self._teams:
            yield "team", unknown("team", row.team, self._teams)
        if row.setup_start is not None and row.start >= self.now and row.machine in self._without_setters:
            yield "setup_start", f"{shown(row.machine)} has no setters; remove the setup_start"
        yield from self._time_faults(row)

    def _time_faults(self, row: FixedOperation) -> Iterator[tuple[str, str]]:
        """History may have begun before time zero."""
        for key, time in (("start", row.start), ("end", row.end or 0), ("setup_start", row.setup_start or 0)):
            if abs(time) > limits.MAX_TIME:
                limit = f"the limit of {limits.MAX_TIME:,} for a time"
                yield key, f"{shown(time)} is beyond {limit}; use a larger time_unit"
                return
        both = self._clock.both
        if row.end is None and row.start < self.now:
            yield (
                "end",
                f"work that starts before now, {both(self.now)}, is history; give its real or expected end",
            )
        elif row.end is not None and row.end < row.start:
            yield "end", f"it ends at {both(row.end)}, before it starts at {both(row.start)}; mend one"
        if row.setup_start is not None and row.setup_start > row.start:
            late = f"its setup begins at {both(row.setup_start)}, after it starts at {both(row.start)}"
            yield "setup_start", f"{late}; mend one"
