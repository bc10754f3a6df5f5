"""Opening hours and stoppages as people say them: `Mon-Fri 06:00-14:00`."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from functools import cache
from itertools import groupby
from math import floor

from islands.model.clock import Clock, day_name
from islands.model.instance import Instance, Machine, Number, Team
from islands.model.rounding import round_up
from islands.run.wording import between, listed

MOST_LINES = 6
MOST_NAMED = 3
WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")

Windows = tuple[tuple[Number, Number], ...]


def hour_lines(instance: Instance, clock: Clock) -> Iterator[str]:
    """Machines and teams that have the same hours share a line."""
    told = cache(lambda windows: _hours(clock, windows))
    for title, resources in ("Machines' hours", instance.machines), ("Teams' hours", instance.teams):
        groups: defaultdict[str, list[str]] = defaultdict(list)
        for resource in resources:
            windows = tuple((opens, closes) for opens, closes in resource.windows or ())
            groups[told(windows)].append(_label(resource))
        if len(groups) == 1 and resources is instance.machines:
            yield f"{title}: {next(iter(groups))}"
        else:
            largest_first = sorted(groups.items(), key=lambda group: -len(group[1]))
            lines = [f"{_some(names)}: {hours}" for hours, names in largest_first]
            yield from listed(f"{title}:", lines, MOST_LINES)


def down_lines(instance: Instance, clock: Clock) -> Iterator[str]:
    resources: list[Machine | Team] = [*instance.machines, *instance.teams]
    stopped: defaultdict[tuple[int, int], set[str]] = defaultdict(set)
    for resource in resources:
        for start, end in resource.down:
            stopped[floor(start), round_up(end)].add(resource.id)
    machines = {machine.id for machine in instance.machines}
    lines = [
        f"{between(clock, *span)}: {'every machine' if names >= machines else _some(sorted(names))}"
        for span, names in sorted(stopped.items())
    ]
    yield from listed("Down:", lines, MOST_LINES)


def _label(resource: Machine | Team) -> str:
    if isinstance(resource, Team) and resource.size > 1:
        return f"{resource.id} ({resource.size:,} people)"
    return resource.id


def _hours(clock: Clock, windows: Windows) -> str:
    if not windows:
        return "always open"
    spans = sorted((round_up(opens), floor(closes)) for opens, closes in windows)
    shifts: defaultdict[date, list[str]] = defaultdict(list)
    for start, end in spans:
        opens, closes = clock.moment(start), clock.moment(end)
        if opens is None or closes is None or closes - opens > timedelta(days=1):
            return _some([between(clock, *span) for span in spans])
        midnight = closes.date() > opens.date() and (closes.hour, closes.minute) == (0, 0)
        shifts[opens.date()].append(f"{opens:%H:%M}-{'24:00' if midnight else f'{closes:%H:%M}'}")
    alike: defaultdict[str, list[date]] = defaultdict(list)
    for day, hours in shifts.items():
        alike[_some(hours)].append(day)
    usual_first = sorted(alike.items(), key=lambda pattern: -len(pattern[1]))
    patterns = [f"{_days(days)} {hours}" for hours, days in usual_first[:MOST_NAMED]]
    if len(alike) > MOST_NAMED:
        patterns.append("other hours on other days")
    first, last = min(shifts), max(shifts)
    if first == last:
        return f"{day_name(first)} {first.year}, {next(iter(alike))}"
    return f"{'; '.join(patterns)} (from {day_name(first)} to {day_name(last)} {last.year})"


def _days(days: list[date]) -> str:
    """By their weekdays if they come back week after week, or follow one another."""
    weekdays, present = sorted({day.weekday() for day in days}), set(days)
    weeks = (days[-1] - days[0]).days // 7
    if len(days) == 1 or weeks * len(weekdays) > 2 * len(days):
        return _some([day_name(day) for day in days])
    passed = (days[0] + timedelta(days=number) for number in range((days[-1] - days[0]).days))
    skipped = [day_name(day) for day in passed if day.weekday() in weekdays and day not in present]
    runs = [[day for _, day in run] for _, run in groupby(enumerate(weekdays), lambda at: at[1] - at[0])]
    named = ", ".join("-".join(WEEKDAYS[day] for day in sorted({run[0], run[-1]})) for run in runs)
    named = "every day" if len(weekdays) == len(WEEKDAYS) else named
    return f"{named} (but {_some(skipped)})" if skipped else named


def _some(names: Sequence[str]) -> str:
    if len(names) <= MOST_NAMED + 1:
        return ", ".join(names)
    return f"{', '.join(names[:MOST_NAMED])} and {len(names) - MOST_NAMED:,} more"
