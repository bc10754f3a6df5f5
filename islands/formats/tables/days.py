"""Chooses for how many days the daily hours repeat, where no setting says."""

import math

from islands.formats.tables.calendars import Calendars
from islands.formats.tables.clock import DAY, TableClock
from islands.formats.tables.hours import Daily
from islands.formats.tables.rough_plan import RoughPlan
from islands.model.instance import Instance, Machine, Team

_WEEK = 7
_LONGEST_STOP = 400
_GROWTH = 8
_SPARE = 1.5
_AMPLE = 20_000


def least_days(instance: Instance, clock: TableClock) -> int:
    """Through the day of the latest time that the work names."""
    times = [time for job in instance.jobs for time in (job.release, job.due or 0)]
    return 1 + clock.day_of(max([instance.now, *times, *(row.end or row.start for row in instance.fixed)]))


def trial_days(least: int, calendars: Calendars, clock: TableClock) -> int:
    """Enough to hold every kind of day, after the stops and beside the dated hours."""
    ends = (
        clock.day_of(span[1])
        for rows in (*calendars.shut.values(), *calendars.open.values(), calendars.for_all)
        for span, _, _ in rows
        if not isinstance(span, Daily)
    )
    return max(least, min(least + _LONGEST_STOP, max(ends, default=0))) + _WEEK + 1


def days_needed(instance: Instance, calendars: Calendars, clock: TableClock, least: int, trial: int) -> int:
    """The instance is valid with the hours of `trial` days.

    `least` will do if a rough plan is on time within them. If not, the search gets room to spare, so that
    it is never the end of the hours that shapes the plan.
    """
    most, repeating = calendars.most_days(), calendars.repeating()
    if least > _AMPLE:
        return trial
    # Windows cost little beside a rough plan that runs out of them.
    steps = sum(len(job.operations) for job in instance.jobs)
    calendars.apply(trial := max(trial, min(most, steps // (4 * len(repeating) + 4))))
    while not (plan := RoughPlan(instance, repeating)).run():
        if trial >= most:
            return most
        calendars.apply(trial := min(most, trial * _GROWTH))
    used = 1 + clock.day_of(plan.end - 1)
    has_waits = any(step.max_wait is not None for job in instance.jobs for step in job.operations)
    if used <= least and not plan.is_late and not has_waits:
        return max(least, _first_days(instance, repeating, clock, since=0))
    days = max(least, math.ceil(used * _SPARE))
    calendars.apply(min(most, max(trial, days + _WEEK)))
    return min(most, max(days, _first_days(instance, repeating, clock, since=max(used, least))))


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
