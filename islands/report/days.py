"""The calendar days on which a plan has work."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

from islands.model.clock import SECONDS_IN, Clock, day_name
from islands.model.shop.spans import joined_windows
from islands.report.bar import Bar

_DAY = 86_400
_MOST_DAYS_OF_ONE_SPAN = 4000


@dataclass(slots=True)
class Day:
    """It lasts from `since` to `until`, and work goes on from `start` to `end` within that."""

    name: str
    start: int
    end: int
    since: int
    until: int


def working_days(bars: Sequence[Bar], clock: Clock) -> list[Day]:
    """None without an origin. A day on which all work pauses is left out."""
    if clock.origin is None:
        return []
    origin, tick, days = clock.origin, SECONDS_IN[clock.unit], dict[int, Day]()
    offset = origin.hour * 3600 + origin.minute * 60 + origin.second
    for start, end in joined_windows([span for bar in bars for span in bar.worked or [(bar.start, bar.end)]]):
        first, last = ((offset + time * tick) // _DAY for time in (start, max(start, end - 1)))
        for number in range(first, min(last, first + _MOST_DAYS_OF_ONE_SPAN) + 1):
            since, until = (-((offset - each * _DAY) // tick) for each in (number, number + 1))
            name = day_name(date.fromordinal(origin.toordinal() + number))
            day = days.setdefault(number, Day(name, max(start, since), 0, since, until))
            day.end = max(day.start + 1, min(end, until))
    return list(days.values())
