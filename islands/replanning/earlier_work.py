"""History of work that is done or no longer ordered, which is kept only while it bears on the plan."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from dataclasses import replace
from decimal import Decimal
from itertools import count

from islands.model.instance import Instance, Job, Operation, SetupTable
from islands.model.schedule import ScheduledOperation
from islands.replanning.baseline import Key
from islands.replanning.shop import Shop, key_of, longest_setups, order_of


def still_matters(shop: Shop, history: Collection[ScheduledOperation], now: int) -> list[ScheduledOperation]:
    """The rows of open orders, and those that still hold a machine or decide its next setup."""
    last: dict[str, ScheduledOperation] = {}
    for at in sorted(history, key=lambda at: (at.end, at.start, _is_ordered(shop, at))):
        if at.machine in shop.machines and shop.machines[at.machine].setups:
            last[at.machine] = at
    return [at for at in history if _is_ordered(shop, at) or at.end > now or last.get(at.machine) is at]


def _is_ordered(shop: Shop, at: ScheduledOperation) -> bool:
    return shop.step(key_of(at)) is not None and not stands_in(shop.jobs[at.job])


def stands_in(job: Job) -> bool:
    return not job.weight and order_of(job.id) != job.id


def with_earlier_work(
    instance: Instance, shop: Shop, history: Iterable[ScheduledOperation]
) -> tuple[Instance, dict[Key, Key]]:
    """Adds a job for each lot of the history that is no longer to do, and gives the new names of its rows.

    Such a job has only those steps and weighs nothing, so it just holds its machines and people.
    """
    lots = defaultdict(list)
    for at in sorted((at for at in history if not _is_ordered(shop, at)), key=key_of):
        lots[at.job, at.lot].append(at)
    jobs = [job for job in instance.jobs if not stands_in(job)]
    taken = {*shop.jobs, *(job_id for job_id, _ in lots)}
    names: dict[Key, Key] = {}
    for (job_id, lot), rows in lots.items():
        is_named = (
            lot == 1
            and order_of(job_id) != job_id
            and (job_id not in shop.jobs or stands_in(shop.jobs[job_id]))
        )
        free = (f"{job_id} lot {lot} (earlier work{f' {n}' * (n > 1)})" for n in count(1))
        name = job_id if is_named else next(name for name in free if name not in taken)
        portions = min(map(shop.portions, rows))
        jobs.append(Job(name, [_held_step(shop, at, portions) for at in rows], quantity=portions, weight=0))
        names |= {key_of(at): (name, 1, step) for step, at in enumerate(rows, 1)}
    lost = {shop.family(at) for rows in lots.values() for at in rows} - shop.families
    stale = {step.family for job in instance.jobs if stands_in(job) for step in job.operations}
    stale &= {order_of(job.id) for job in instance.jobs if stands_in(job)}
    stale -= {name for job in jobs for step in job.operations for name in (job.id, job.family, step.family)}
    setups = {name: _with_setups_after(table, lost, stale) for name, table in instance.setups.items()}
    return replace(instance, jobs=jobs, setups=setups), names


def _with_setups_after(table: SetupTable, lost: Collection[str], stale: Collection[str | None]) -> SetupTable:
    """What follows a `lost` family gets the longest setup that it may need, until that family is `stale`."""
    own = {after for _, after, _ in table.pairs}
    added = [
        (family, after, time) for family in sorted(lost) for after, time in longest_setups(table).items()
    ]
    return replace(
        table, pairs=[*(pair for pair in table.pairs if pair[0] not in stale or pair[0] in own), *added]
    )


def _held_step(shop: Shop, at: ScheduledOperation, portions: int) -> Operation:
    """History is not judged, so its time only has to be a valid one."""
    length = Decimal(max(at.end - at.start, 1))
    time = max(round(length / portions, 4), Decimal("0.0001")) if shop.kind(at.machine) == "unit" else length
    step = shop.jobs[at.job].operations[at.step - 1] if shop.routed((at.job, 1, at.step)) else Operation({})
    return Operation({at.machine: time}, name=step.name, family=shop.family(at), number=step.number)
