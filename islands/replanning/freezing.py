"""Freezes the start of the plan, as far as it can still be carried out."""

import math
from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace

from islands.model import rounding
from islands.model.schedule import ScheduledOperation
from islands.model.shop.spans import FOR_EVER
from islands.replanning.baseline import Key
from islands.replanning.bookings import Bookings
from islands.replanning.keepers import Keepers
from islands.replanning.shop import Shop, key_of, step_after, step_before


def still_possible(
    shop: Shop,
    fixed: Iterable[ScheduledOperation],
    rest: Iterable[ScheduledOperation],
    wanted: Collection[Key],
    now: int,
) -> dict[Key, ScheduledOperation]:
    """Those `wanted` rows of the plan's `rest` that keep every rule where they are, beside the `fixed`."""
    settled, bookings = {key_of(at): at for at in fixed}, Bookings(shop)
    keepers = Keepers(shop, lambda key: settled[key].start if key in settled else FOR_EVER)
    for at in settled.values():
        bookings.add(at)
        keepers.add(at)
    staying: dict[Key, ScheduledOperation] = {}
    for at in sorted(rest, key=lambda at: (at.start, at.end, at.step)):
        key = key_of(at)
        matters = key in wanted or (step_before(key) in staying and _must_follow_soon(shop, key))
        if key in settled or not matters or (end := shop.end(at)) is None:
            continue
        at = replace(at, end=end)
        has_room = not bookings.obstacles(at) and bookings.leaves_setups(at) and bookings.fits_its_run(at)
        has_room = (
            has_room and not keepers.obstacles(at, at.start) and _is_set_up(shop, at, bookings, keepers, now)
        )
        if has_room and _is_ready(shop, at, settled):
            settled[key] = staying[key] = at
            bookings.add(at)
            keepers.add(at)
    # A lot that was frozen up to a step with a `max_wait` would spoil if that step had to move.
    for key in sorted(staying, reverse=True):
        following = step_after(key)
        if following not in settled and _must_follow_soon(shop, following):
            del settled[key], staying[key]
    return {key: at for key, at in staying.items() if key in wanted}


def _is_set_up(shop: Shop, at: ScheduledOperation, bookings: Bookings, keepers: Keepers, now: int) -> bool:
    """Once the run before has left the machine, and by its setter at the planned time."""
    before = bookings.last_before(at)
    if not before or not (length := shop.setup(before[0], at)):
        return True
    stays = step_before(key_of(at)) in map(key_of, before)
    free = before[0].end if stays else max(map(keepers.leaves, before))
    if (team := shop.setters(at.machine)) is None:
        return free + length <= at.start
    if at.setup_start is None or not free <= at.setup_start <= at.start - length:
        return False
    start, end = max(now, at.setup_start), at.setup_start + length
    is_there = end <= now or shop.first_setup(at.machine, start, end - start) == start
    return is_there and (end <= now or bookings.has_setter(team, start, end))


def _must_follow_soon(shop: Shop, key: Key) -> bool:
    step = shop.step(key)
    return step is not None and step.max_wait is not None


def _is_ready(shop: Shop, at: ScheduledOperation, settled: Mapping[Key, ScheduledOperation]) -> bool:
    step = shop.step(key_of(at))
    assert step
    needed = [last for job in step.after for last in shop.last_steps(job)]
    if at.start < step.not_before or not all(
        key in settled and settled[key].end <= at.start for key in needed
    ):
        return False
    following = settled.get((at.job, at.lot, at.step + 1))
    if following and at.end > following.start:
        return False
    if shop.is_first(key_of(at)):
        return at.start >= shop.jobs[at.job].release
    before = settled.get(step_before(key_of(at)))
    longest = math.inf if step.max_wait is None else math.floor(step.max_wait)
    return before is not None and rounding.round_up(step.min_wait) <= at.start - before.end <= longest
