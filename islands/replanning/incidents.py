"""Lists what has happened since a plan was made, in a planner's words."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping

from islands.model import rounding
from islands.model.clock import Clock
from islands.model.instance import FixedOperation, Instance
from islands.model.schedule import ScheduledOperation
from islands.model.shop.progress import steps_done
from islands.model.validation.faults import shown
from islands.replanning.baseline import Incident, Key
from islands.replanning.shop import Shop, key_of
from islands.replanning.times import Down

Rows = Mapping[Key, ScheduledOperation]


def outages(downs: Iterable[Down], plan: Rows, shop: Shop, clock: Clock) -> Iterator[Incident]:
    using = defaultdict(list)
    for at in plan.values():
        for resource in filter(None, (at.machine, at.team)):
            using[resource].append(at)
    for down in downs:
        rows = using[down.resource]
        hit = [
            key_of(at)
            for at in rows
            if at.start < down.end and down.start < shop.held_until(at, down.resource)
        ]
        yield Incident(down.describe(clock), hit, down.resource, down.end)


def delays(
    stated: Iterable[Key], plan: Rows, history: Rows, now: int, shop: Shop, clock: Clock
) -> Iterator[Incident]:
    """Of the rows that the planner has stated, those that are behind the plan."""
    for key in stated:
        planned, actual = plan.get(key), history.get(key)
        if planned and actual and actual.end > planned.end:
            ends = f"ends at {clock.instant(actual.end)}, and not at {clock.instant(planned.end)}"
            yield Incident(f"{shop.name_of(key)} {ends}", [key])
        elif planned and not actual and planned.start < now and shop.step(key):
            yield Incident(
                f"{shop.name_of(key)} is still to do, though planned for {clock.instant(planned.start)}",
                [key],
            )


def pins(rows: Iterable[FixedOperation], shop: Shop, clock: Clock) -> Iterator[Incident]:
    for pin in rows:
        yield Incident(f"{shop.name_of(key_of(pin))} is pinned to {clock.instant(pin.start)}", [key_of(pin)])


def changed_orders(instance: Instance, plan: Rows, clock: Clock) -> Iterator[Incident]:
    """Orders that are new or larger, or are due before the old plan completes them."""
    planned = defaultdict(list)
    for at in plan.values():
        planned[at.job].append(at)
    for job in instance.jobs:
        keys = [
            (job.id, lot, step)
            for lot in range(1, rounding.lot_count(job) + 1)
            for step in range(steps_done(job, lot) + 1, len(job.operations) + 1)
        ]
        if not keys:
            continue
        rows = planned[job.id]
        portions = sum(at.portions or job.quantity for at in rows if at.step == len(job.operations))
        if not rows:
            yield Incident(f"the order {shown(job.id)} is new", keys)
        elif portions < job.quantity - job.operations[-1].done or not all(key in plan for key in keys):
            yield Incident(f"the order {shown(job.id)} has grown", keys)
        elif job.due is not None and (end := max(at.end for at in rows)) > job.due:
            yield Incident(
                f"the old plan completes {shown(job.id)} at {clock.instant(end)}, after it is due", keys
            )


def changed_shop(shop: Shop, ahead: Iterable[ScheduledOperation]) -> Iterator[Incident]:
    """`shop` is the instance as it was given, without the outages of this replan."""
    misfits = defaultdict(list)
    for at in ahead:
        if shop.step(key_of(at)) and at.portions in (None, shop.portions(at)):
            end = shop.end(at)
            if end is None or end > at.end:
                misfits[at.machine].append(key_of(at))
    for machine, keys in misfits.items():
        yield Incident(f"the old plan does not fit the hours, teams or times that {machine} now has", keys)
