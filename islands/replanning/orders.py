"""Fits started work to orders that have changed since the plan: larger, or in other lots."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace

from islands.model import rounding
from islands.model.instance import Job
from islands.model.schedule import ScheduledOperation
from islands.model.shop.progress import has_progress
from islands.replanning.baseline import Key

REST = " (rest)"


def planned_lots(plan: Iterable[ScheduledOperation]) -> dict[str, dict[int, int | None]]:
    """Each job's portions by lot, as far as the plan states them."""
    lots: dict[str, dict[int, int | None]] = defaultdict(dict)
    for at in plan:
        lots[at.job][at.lot] = at.portions or lots[at.job].get(at.lot)
    return dict(lots)


def keep_started_lots(
    jobs: Sequence[Job], lots: Mapping[str, Mapping[int, int | None]], started: Collection[Key]
) -> list[Job]:
    """A lot that has started cannot grow or be divided, so what an order needs beyond it is a second job."""
    begun = defaultdict(set)
    for job_id, lot, _ in started:
        begun[job_id].add(lot)
    taken = {job.id for job in jobs}
    parts: dict[str, list[Job]] = {}
    for job in jobs:
        parts[job.id], rest = [], job
        while (
            not has_progress(job)
            and (name := rest.id + REST) not in taken
            and (kept := _started_part(rest, lots.get(rest.id, {}), begun[rest.id], was_split=name in lots))
        ):
            if kept.quantity == rest.quantity:
                rest = kept
                break
            parts[job.id].append(kept)
            rest = replace(rest, id=name, quantity=rest.quantity - kept.quantity, family=_family(rest))
        parts[job.id].append(rest)
    more = {name: [part.id for part in split] for name, split in parts.items() if len(split) > 1}
    return [_after_all_parts(part, more) if more else part for split in parts.values() for part in split]


def _started_part(
    job: Job, planned: Mapping[int, int | None], begun: set[int], was_split: bool
) -> Job | None:
    """The job in its old lots, up to the last that has begun. None if the new lots will do."""
    last = len(planned) if was_split else max(begun, default=0)
    old = [planned.get(lot) or 0 for lot in range(1, min(last, len(planned)) + 1)]
    if not old or min(old) <= 0 or len(set(old[:-1])) > 1 or old[-1] > old[0]:
        return None
    new = rounding.lot_portions(job)
    if new[: len(old)] == old and not was_split:
        return None
    kept = replace(job, quantity=min(sum(old), job.quantity), lot_size=old[0])
    return None if rounding.lot_portions(kept) == new else kept


def _family(job: Job) -> str:
    return job.id if job.family is None else job.family


def _after_all_parts(job: Job, parts: Mapping[str, list[str]]) -> Job:
    steps = [
        replace(step, after=[part for name in step.after for part in parts.get(name, [name])])
        for step in job.operations
    ]
    return replace(job, operations=steps)
