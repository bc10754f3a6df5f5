"""Fits started work to orders that have changed since the plan: cancelled, or in other lots."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from itertools import count

from islands.model import rounding
from islands.model.instance import Instance, Job, Number, Operation, SetupTable
from islands.model.schedule import ScheduledOperation
from islands.replanning.baseline import Key
from islands.replanning.shop import Shop, key_of

REST = " (rest)"
_CANCELLED = re.compile(r"(.*) lot \d+ \(cancelled(?: \d+)?\)", re.DOTALL)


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
        while (name := rest.id + REST) not in taken and (
            kept := _started_part(rest, lots.get(rest.id, {}), begun[rest.id], was_split=name in lots)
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


def is_cancelled_lot(job_id: str) -> bool:
    return _CANCELLED.fullmatch(job_id) is not None


def with_cancelled_work(
    instance: Instance, shop: Shop, history: Iterable[ScheduledOperation]
) -> tuple[Instance, dict[Key, Key]]:
    """Adds a job for each started lot that is no longer wanted, and gives the new names of its rows.

    Such a job has only the steps that started and weighs nothing, so it just holds its machines and people.
    """
    lots = defaultdict(list)
    for at in sorted((at for at in history if shop.step(key_of(at)) is None), key=key_of):
        lots[at.job, at.lot].append(at)
    taken = {*shop.jobs, *(job_id for job_id, _ in lots)}
    jobs: list[Job] = []
    names: dict[Key, Key] = {}
    for (job_id, lot), rows in lots.items():
        earlier = None if job_id in shop.jobs else _CANCELLED.fullmatch(job_id)
        free = (f"{job_id} lot {lot} (cancelled{f' {n}' * (n > 1)})" for n in count(1))
        name = job_id if earlier and lot == 1 else next(name for name in free if name not in taken)
        source, portions = earlier[1] if earlier else job_id, shop.portions(rows[0])
        steps = [_held_step(shop, at, source, portions) for at in rows]
        jobs.append(Job(name, steps, quantity=portions, weight=0))
        names |= {key_of(at): (name, 1, step) for step, at in enumerate(rows, 1)}
    unknown = {step.family for job in jobs for step in job.operations if step.family} - _families(instance)
    setups = {name: _with_longest_setups(table, unknown) for name, table in instance.setups.items()}
    return replace(instance, jobs=[*instance.jobs, *jobs], setups=setups), names


def _families(instance: Instance) -> set[str]:
    listed = {family for table in instance.setups.values() for pair in table.pairs for family in pair[:2]}
    return listed | {rounding.family(job, step) for job in instance.jobs for step in job.operations}


def _with_longest_setups(table: SetupTable, families: Collection[str]) -> SetupTable:
    """A job's family is lost with it, so what follows it gets the longest setup that it may need."""
    longest: dict[str, Number] = {}
    for _, after, time in table.pairs:
        if time > longest.get(after, table.default):
            longest[after] = time
    added = [(family, after, time) for family in sorted(families) for after, time in longest.items()]
    return replace(table, pairs=[*table.pairs, *added])


def _held_step(shop: Shop, at: ScheduledOperation, job_id: str, portions: int) -> Operation:
    """History is not judged, so its time only has to be a valid one."""
    length = Decimal(max(at.end - at.start, 1))
    time = max(round(length / portions, 4), Decimal("0.0001")) if shop.kind(at.machine) == "unit" else length
    step = shop.step((job_id, 1, at.step))
    family = rounding.family(shop.jobs[job_id], step) if step else job_id
    return Operation({at.machine: time}, name=step.name if step else None, family=family)
