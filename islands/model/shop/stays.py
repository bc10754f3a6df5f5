"""What a schedule's lots keep between their steps, and when its setters work."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise
from typing import NamedTuple

from islands.model.instance import Instance
from islands.model.rounding import family
from islands.model.schedule import ScheduledOperation
from islands.model.shop.changeovers import Changeovers
from islands.model.shop.tools import kept_after


class Use(NamedTuple):
    """So many of a machine, a tool or a team are taken for that row, beyond its own work."""

    start: int
    end: int
    resource: str
    amount: int
    row: ScheduledOperation


def held_machines(instance: Instance, rows: Sequence[ScheduledOperation]) -> Iterator[Use]:
    """From a row's end until its lot's next step starts."""
    holding = {machine.id for machine in instance.machines if machine.holds}
    for row, next_start in _with_next_starts(rows if holding else ()):
        if row.machine in holding and next_start > row.end:
            yield Use(row.end, next_start, row.machine, 1, row)


def tools_in_use(instance: Instance, rows: Sequence[ScheduledOperation]) -> Iterator[Use]:
    jobs = {job.id: job for job in instance.jobs}
    for row, next_start in _with_next_starts(rows if instance.tools else ()):
        job = jobs[row.job]
        for tool, count in job.operations[row.step - 1].needs.items():
            yield Use(row.start, row.end, tool, count, row)
        for tool, count in kept_after(job, row.step).items() if next_start > row.end else ():
            yield Use(row.end, next_start, tool, count, row)


def setters_at_work(instance: Instance, rows: Sequence[ScheduledOperation]) -> Iterator[Use]:
    """Once for each run that states when its setup begins."""
    machines = {each.id: each for each in instance.machines if each.setters and each.setups}
    jobs, on_machine = {job.id: job for job in instance.jobs}, defaultdict(list)
    for row in rows if machines else ():
        if row.machine in machines:
            on_machine[row.machine].append(row)
    for name, its_rows in on_machine.items():
        machine, its_rows = machines[name], sorted(its_rows, key=lambda row: row.start)
        table = Changeovers(instance.setups[machine.setups or ""])
        for before, run in pairwise(next(lots) for _, lots in groupby(its_rows, key=lambda row: row.start)):
            families = (family(jobs[at.job], jobs[at.job].operations[at.step - 1]) for at in (before, run))
            if run.setup_start is not None and (length := table.between(*families)):
                yield Use(run.setup_start, run.setup_start + length, machine.setters or "", 1, run)


def _with_next_starts(rows: Sequence[ScheduledOperation]) -> Iterator[tuple[ScheduledOperation, int]]:
    """A lot's last step gets its own end."""
    starts = {(row.job, row.lot, row.step): row.start for row in rows}
    for row in rows:
        yield row, starts.get((row.job, row.lot, row.step + 1), row.end)
