"""Chooses for how many days the daily hours repeat, where no setting says."""

import math
from dataclasses import replace
from itertools import pairwise
from typing import cast

from islands.formats.tables.cells.clock import DAY, TableClock
from islands.formats.tables.instance.calendars import Calendars
from islands.formats.tables.instance.opening_spans import Daily
from islands.formats.tables.instance.rough_plan import MANY_STEPS, RoughPlan
from islands.model import limits, rounding
from islands.model.instance import Instance, Machine, Number, Team, latest_named_start
from islands.model.shop.calendar import usable_windows
from islands.model.shop.changeovers import longest_setup
from islands.model.validation.values import time_fault

WEEK = 7
TWO_WEEKS = 14
_LONGEST_STOP = 400
_GROWTH = 8
_SPARE = 1.5
_AMPLE = 20_000


def from_now(instance: Instance, now: Number | None) -> Instance:
    """As a replan will find it at worst: a lot may have just ended the step before its next wait."""
    if now is None:
        return instance
    waits = (step.min_wait for job in instance.jobs for done, step in pairwise(job.operations) if done.done)
    start = max(0, float(now)) + max((float(wait) for wait in waits if not time_fault(wait)), default=0)
    return replace(instance, now=math.ceil(min(start, limits.MAX_TIME))) if start > instance.now else instance


def least_days(instance: Instance, clock: TableClock) -> int:
    """Through the day of the latest time that the work names."""
    times = [latest_named_start(instance), *(job.due or 0 for job in instance.jobs)]
    return 1 + clock.day_of(max([*times, *(row.end or row.start for row in instance.fixed)]))


def trial_days(least: int, calendars: Calendars, clock: TableClock) -> int:
    """Enough to hold every kind of day, after the stops and beside the dated hours."""
    ends = (
        clock.day_of(span[1])
        for rows in (*calendars.shut.values(), *calendars.open.values(), calendars.for_all)
        for span, _, _ in rows
        if not isinstance(span, Daily)
    )
    return max(least, min(least + _LONGEST_STOP, max(ends, default=0))) + WEEK + 1


def days_needed(instance: Instance, calendars: Calendars, clock: TableClock, least: int, trial: int) -> int:
    """The instance is valid with the hours of `trial` days.

    `least` will do if a rough plan is on time within them. If not, the search gets room to spare, so that
    it is never the end of the hours that shapes the plan.
    """
    most, repeating = calendars.most_days(), calendars.repeating()
    if least > _AMPLE:
        return trial
    steps = sum(len(job.operations) for job in instance.jobs)
    if steps > MANY_STEPS and (days := _days_by_load(instance, repeating, clock, trial)) is not None:
        return min(most, days)
    # Windows cost little beside a rough plan that runs out of them.
    calendars.apply(trial := max(trial, min(most, steps // (4 * len(repeating) + 4))))
    while not (plan := RoughPlan(instance, repeating)).run():
        if trial >= most:
            return most
        calendars.apply(trial := min(most, trial * _GROWTH))
    used = 1 + clock.day_of(plan.end - 1)
    has_waits = any(step.max_wait is not None for job in instance.jobs for step in job.operations)
    if used <= least and not plan.is_late and not (has_waits or _has_stays(instance)):
        return max(least, _first_days(instance, repeating, clock, since=0))
    days = max(least, math.ceil(used * _SPARE))
    calendars.apply(min(most, max(trial, days + WEEK)))
    return min(most, max(days, _first_days(instance, repeating, clock, since=max(used, least))))


def _has_stays(instance: Instance) -> bool:
    return bool(instance.tools) or any(machine.holds for machine in instance.machines)


def _days_by_load(instance: Instance, repeating: set[str], clock: TableClock, trial: int) -> int | None:
    """A large shop is spared the rough plan, unless teams, stays, links or waits may hold its work up.

    The busiest machine gets twice the time for its load, and each step may wait for an opening.
    """
    steps = [(job, step) for job in instance.jobs for step in job.operations]
    if instance.teams or _has_stays(instance) or any(step.after or step.min_wait for _, step in steps):
        return None
    is_unit = {machine.id: machine.kind == "unit" for machine in instance.machines}
    load, runs = dict.fromkeys(is_unit, 0.0), dict.fromkeys(is_unit, 0.0)
    for job, step in steps:
        lots, share = rounding.lot_count(job), 1 / len(step.times)
        for name, time in step.times.items():
            work = float(cast(Number, time)) * (job.quantity if is_unit[name] else lots)
            load[name] += share * (work + lots * float(step.lot_time))
            runs[name] += share * lots
    setups = {name: longest_setup(table) for name, table in instance.setups.items()}
    last_week, day = clock.at(trial - WEEK, 0 * DAY), float(clock.units(DAY))
    busiest, gap = 0.0, 1
    for machine in instance.machines:
        daily = day
        if machine.id in repeating:
            week = [span for span in usable_windows(machine) if span[1] > last_week]
            daily = sum(closes - max(opens, float(last_week)) for opens, closes in week) / WEEK
            gap = max(gap, WEEK + 1 - len({clock.day_of(opens) for opens, _ in week}))
        work = load[machine.id] + runs[machine.id] * (1 + setups.get(machine.setups or "", 0))
        busiest = max(busiest, work / daily if daily else 0)
    longest = max(len(job.operations) for job in instance.jobs)
    return trial + math.ceil(2 * busiest) + min(gap, WEEK) * min(longest, _LONGEST_STOP)


def _first_days(instance: Instance, repeating: set[str], clock: TableClock, since: int) -> int:
    """Enough for all whose hours repeat to open once from that day on."""
    start = clock.at(since, 0 * DAY)
    resources: list[Machine | Team] = [*instance.machines, *instance.teams]
    firsts = (
        next((opens for opens, _ in each.windows or () if opens >= start), 0)
        for each in resources
        if each.id in repeating
    )
    return 1 + clock.day_of(max(firsts, default=0))
