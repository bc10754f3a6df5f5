"""Reads the times that a replan is given: now, the span to freeze, and who is down when."""

import math
import warnings
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from decimal import Decimal

from islands.formats.reading import Origin
from islands.formats.tables.cells.clock import DAY, TableClock, daily_clock_time, read_moment
from islands.formats.tables.cells.names import Names
from islands.formats.tables.cells.notation import Notation
from islands.formats.tables.workbooks.sheet import Cell, CellError
from islands.model import limits
from islands.model.clock import Clock
from islands.model.errors import InputError, InputWarning
from islands.model.instance import Instance, Number
from islands.model.rounding import round_up
from islands.model.validation.faults import shown, suggestion
from islands.model.validation.foreign import members_of, scalar, text

Instant = Number | str | date | time
"""A number of the instance's time units, a clock time, or a date and time."""

Span = tuple[Instant | None, Instant | None]
Downs = str | Iterable[str] | Mapping[str, Span | Sequence[Span]]

FOR_GOOD = limits.MAX_TIME
EVERYONE = "*"
_FORM = "write ID=FROM..TO, such as oven-1=10:00..12:30, or oven-1=10:00.. if it is not coming back"


@dataclass(frozen=True, slots=True)
class Down:
    """A machine or a team is out from `start` to `end`."""

    resource: str
    start: int
    end: int

    def describe(self, clock: Clock) -> str:
        until = "on" if self.end == FOR_GOOD else f"to {clock.instant(self.end)}"
        return f"{self.resource} is down from {clock.instant(self.start)} {until}"


def read_now(given: Instant, instance: Instance, plan: tuple[int, int]) -> int:
    """A clock time is on the day that the plan has reached, or past midnight if the plan spans only that."""
    clock, words = TableClock(instance.time_unit, instance.origin), Clock.of(instance)
    reached, a_day = max(round_up(instance.now), plan[0]), int(clock.units(DAY))
    given = scalar(given)
    try:
        now = round_up(
            _within_limits(clock.instant(_cell(given), Notation(), day=clock.day_of(reached)), given)
        )
        undated = not str(given).isdigit() and daily_clock_time(_cell(given), Notation()) is not None
    except CellError as error:
        raise InputError(f"--now: {error}") from None
    if undated and plan[1] - reached > a_day and instance.origin is not None:
        day = f"{clock.date_and_time(now) or now}"
        message = (
            f"--now: the plan spans several days, and {given} is taken as {day}; add the date for another"
        )
        warnings.warn(message, InputWarning, stacklevel=2)
    elif undated and now < reached and now + a_day <= plan[1] <= reached + a_day:
        now += a_day
    if now < instance.now:
        earlier = (
            f"{words.instant(now)} is before the instance's own now, {words.instant(round_up(instance.now))}"
        )
        raise InputError(f"--now: {earlier}; give a later time, with its date if it is another day")
    return now


def origin_for(now: str, stated: Origin | None) -> Origin | None:
    """An export that has dates and no origin begins on the day of now. `read_now` reports a faulty time."""
    try:
        moment = read_moment(now, Notation())
    except CellError:
        return stated
    if moment is None or moment.day is None:
        return stated
    midnight = datetime.combine(moment.day, time())
    return (stated or Origin(midnight, overrides=False))._replace(now=midnight)


class TimeReader:
    """A clock time without a date is on the day of `today`."""

    def __init__(self, instance: Instance, today: Number) -> None:
        self._clock = TableClock(instance.time_unit, instance.origin)
        self._today = today
        self._ids = [machine.id for machine in instance.machines] + [team.id for team in instance.teams]

    def freeze(self, given: Number | str | timedelta | None) -> int:
        if (given := scalar(given)) is None:
            return 0
        try:
            return round_up(_within_limits(self._clock.duration(given, Notation()), given, least=0))
        except CellError as error:
            raise InputError(f"--freeze: {error}") from None

    def downs(self, given: Downs) -> list[Down]:
        downs = []
        for item in [given] if isinstance(given, str) else given:
            try:
                if isinstance(given, Mapping):
                    for span in _spans(given[item]):
                        downs += self._down(str(text(scalar(item))), *span)
                else:
                    downs += self._down(*self._split(item))
            except CellError as error:
                raise InputError(f"--down {shown(item)}: {error}") from None
        return downs

    def _split(self, typed: object) -> tuple[str, str, str]:
        if not isinstance(typed, str):
            raise CellError(_FORM)
        name, equals, span = typed.rpartition("=")
        start, dots, end = span.partition("..")
        moment = None if dots else read_moment(start, Notation())
        if not equals or not (dots or (moment and moment.time is None)):
            raise CellError(_FORM)
        return name, start.strip(), end.strip() if dots else start.strip()

    def _down(self, name: str, since: Instant | None, until: Instant | None) -> list[Down]:
        start = self._today if since in (None, "", "now") else self._instant(since)
        end = FOR_GOOD if until in (None, "") else self._end(until, _within_limits(start, since))
        if _within_limits(end, until) <= _within_limits(start, since):
            raise CellError(
                "it does not end after it begins; give FROM first, and a date if it is another day"
            )
        return [
            Down(found, max(math.floor(start), 0), round_up(end)) for found in self._named(name) if end > 0
        ]

    def _named(self, name: str) -> list[str]:
        if name == EVERYONE and name not in self._ids:
            return self._ids
        if (found := Names("machine", self._ids).find(name)) is None:
            mend = suggestion(name, self._ids, "give its id as the instance has it")
            raise CellError(f"no machine or team is named {shown(name)}; {mend}")
        return [found]

    def _end(self, given: Instant | None, start: Number) -> Number:
        """A date alone is that day's end. A clock time far before the start is on the next day."""
        if given == "now":
            return self._today
        moment = read_moment(_cell(given), Notation()) if not str(given).isdigit() else None
        if moment is None or (moment.day and moment.time is not None):
            return self._instant(given)
        if moment.time is None:
            return self._instant(given) + int(self._clock.units(DAY))
        day = self._clock.day_of(start)
        overnight = float(start) - float(self._clock.at(day, moment.time)) >= self._clock.units(DAY / 3)
        return self._clock.at(day + overnight, moment.time)

    def _instant(self, given: Instant | None) -> Number:
        return self._clock.instant(_cell(given), Notation(), day=self._clock.day_of(self._today))


def _cell(given: Instant | None) -> Cell:
    if isinstance(given, datetime | time) and given.tzinfo is not None:
        raise CellError(f"{given} has a time zone; give the local time, as the instance's origin is")
    if isinstance(given, timedelta):
        raise CellError(f"{given} is a length of time; give a number, a clock time, or a date and time")
    if isinstance(given, time):
        return given.isoformat()
    return given if isinstance(given, str | int | float | Decimal | date) else str(given)


def _spans(given: object) -> list[Span]:
    """One pair of times, or a list of pairs."""
    members = members_of(given)
    nested = members is not None and (not members or any(members_of(each) for each in members))
    pairs = [members_of(pair) or [] for pair in (members or [] if nested else [given])]
    if any(len(pair) != 2 for pair in pairs):
        raise CellError('give a pair of times, such as ("10:00", "12:30"), with None for an open end')
    return [(scalar(since), scalar(until)) for since, until in pairs]


def _within_limits(value: Number, given: object, least: int = -limits.MAX_TIME) -> Number:
    if value != value or not least <= value <= limits.MAX_TIME:
        raise CellError(
            f"{shown(str(given))} is out of range; give a time from zero to the limit of {limits.MAX_TIME:,}"
        )
    return value
