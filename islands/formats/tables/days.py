"""Chooses for how many days the daily hours repeat, where no setting says."""

import math

from islands.formats.tables.calendars import Calendars
from islands.formats.tables.clock import DAY, TableClock
from islands.formats.tables.hours import Daily
from islands.formats.tables.rough_plan import OutOfHours, RoughPlan
from islands.model.instance import Instance

_WEEK = 7
_LONGEST_STOP = 400
_GROWTH = 8
_SPARE = 1.5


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
    while True:
        plan = RoughPlan(instance, repeating)
        try:
            plan.run()
            break
        except OutOfHours:
            if trial >= most:
                return most
            calendars.apply(trial := min(most, trial * _GROWTH))
    used = 1 + clock.day_of(plan.end - 1)
    has_waits = any(step.max_wait is not None for job in instance.jobs for step in job.operations)
    if used <= least and not plan.is_late and not has_waits and _all_open(instance, least, clock):
        return least
    days = max(least, math.ceil(used * _SPARE))
    calendars.apply(min(most, days + _WEEK))
    while days < most and not _all_open(instance, days, clock, repeating, since=max(used, least)):
        days += 1
        if days >= max(least, used * _SPARE) + _WEEK:
            break
    return min(most, days)


def _all_open(
    instance: Instance, days: int, clock: TableClock, among: set[str] | None = None, since: int = 0
) -> bool:
    """Whether each machine and team, or each of those `among`, has a window that opens within those days."""
    first, last = (clock.at(day, 0 * DAY) for day in (since, days))
    return all(
        any(first <= opens < last for opens, _ in each.windows)
        for each in (*instance.machines, *instance.teams)
        if each.windows is not None and (among is None or each.id in among)
    )
