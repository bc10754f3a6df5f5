"""Reconciles the portions that an export calls done with the rows of the old plan and the actuals."""

from collections.abc import Mapping, MutableMapping, Sequence, Set
from dataclasses import replace

from islands.formats.tables.plan.actual_reader import Actual
from islands.model import rounding
from islands.model.instance import Job
from islands.model.schedule import ScheduledOperation
from islands.model.shop.progress import has_progress, lots_done, portions_at
from islands.model.shop.tools import kept_after
from islands.replanning.baseline import Key

Rows = Mapping[Key, ScheduledOperation]


def with_stopped_work(
    jobs: Sequence[Job], actuals: MutableMapping[Key, Actual], plan: Rows
) -> tuple[list[Job], dict[Key, int]]:
    """A row that ended with only a part made is done for that part. Also gives what each has left.

    Its actual is replaced by one that says that the rest has not begun.
    """
    by_id, left = {job.id: job for job in jobs}, {}
    for key, actual in sorted(actuals.items()):
        (name, lot, step), job = key, by_id.get(key[0])
        if job is None or actual.end is None or actual.made is None or step > len(job.operations):
            continue
        following = actuals.get((name, lot, step + 1))
        portions = portions_at(job, lot, step)
        rest = min(portions, ((key in plan and plan[key].portions) or portions) - actual.made)
        if rest <= 0 or (following and following.start is not None) or lot != lots_done(job, step) + 1:
            continue
        end = min(lot * (job.lot_size or job.quantity), job.quantity)
        steps = [
            replace(each, done=max(each.done, end - rest * (at == step))) if at <= step else each
            for at, each in enumerate(job.operations, 1)
        ]
        by_id[name], actuals[key], left[key] = (
            replace(job, operations=steps),
            Actual(*key, actual.place),
            rest,
        )
    return list(by_id.values()), left


def with_waits_kept(
    job: Job, actuals: MutableMapping[Key, Actual], started: Rows, now: int, holding: Set[str]
) -> Job:
    """A wait or a stay counts only from a step that is in the plan, so such a step is kept as history."""
    steps = list(job.operations)
    for at in range(1, len(steps) if has_progress(job) else 0):
        size, wait = job.lot_size or job.quantity, rounding.round_up(steps[at].min_wait)
        lot = lots_done(job, at)
        stays = bool(kept_after(job, at)) or not holding.isdisjoint(steps[at - 1].times)
        lasts = stays or steps[at].max_wait is not None
        while (wait or lasts) and lot and steps[at].done <= (lot - 1) * size:
            key = job.id, lot, at
            row, actual = started.get(key), actuals.get(key)
            if actual is None or actual.start is None:
                place = f"the plan's row of {job.id}"
                actual = Actual(*key, place, row.machine, row.team, row.start, row.end) if row else None
            if actual is None or steps[at - 1].done != min(lot * size, job.quantity):
                break
            end = min(now, actual.end if actual.end is not None else now)
            following = actuals.get((job.id, lot, at + 1))
            if (end + wait <= now and not lasts) or (following and following.start is not None):
                break
            actuals[key] = replace(actual, end=end, made=None)
            steps[at - 1], lot = replace(steps[at - 1], done=(lot - 1) * size), lot - 1
    return replace(job, operations=steps) if has_progress(job) else job
