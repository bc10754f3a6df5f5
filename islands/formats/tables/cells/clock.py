"""Reads clock times, dates and durations as numbers of an instance's time unit, and back."""

import re
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from decimal import ROUND_FLOOR, Context, Decimal
from fractions import Fraction
from typing import NamedTuple

from islands.formats.numbers import exact_number
from islands.formats.tables.cells.notation import Notation, shown_cell, tidy
from islands.formats.tables.words import UNITS, keyword
from islands.formats.tables.workbooks.sheet import Cell, CellError
from islands.formats.tables.workbooks.xlsx_values import EPOCH_1900
from islands.model import limits
from islands.model.instance import Number, TimeUnit

DAY = timedelta(days=1)
SECONDS: dict[TimeUnit, int] = {"s": 1, "min": 60, "h": 3600}
UNIT_WORDS: dict[str, TimeUnit] = {word: unit for unit in SECONDS for word in UNITS if UNITS[word] == unit}
_SECONDS_IN = {"day": 86_400, "h": 3600, "min": 60, "s": 1}
SECONDS_NAMED = {word: _SECONDS_IN[unit] for word, unit in UNITS.items()}
_UNIT_MARKS = {"'": "min", "′": "min", "’": "min", '"': "s", "″": "s", "''": "s"}

_COLONS = re.compile(r"([0-9]{1,7}):([0-5][0-9])(?::([0-5][0-9](?:[.,][0-9]{1,6})?))?(?: ?(?:h|uhr))?")
_WITH_H = re.compile(r"([0-9]{1,7}) ?h(?: ?([0-5][0-9]) ?(?:m|mn|min)?)?()")
_HALF_DAY = re.compile(r"(1[0-2]|0?[1-9])(?:[:.]([0-5][0-9])(?::([0-5][0-9]))?)? ?([ap])\.? ?m\.?")
_WITH_UNIT = re.compile(r"([0-9.,]+) ?([^\W\d]+|''|['′’\"″])\.? ?")
_WITH_UHR = re.compile(r"([0-9]{1,2})(?:\.([0-5][0-9]))? ?uhr()")
# `8.30 h` may be a clock time.
_SO_MANY_HOURS = re.compile(r"[0-9]{1,2}[.,][0-5][0-9] ?h")
_AFTER_DATE = re.compile(r"^(?:t|,? (?:at |à |um |a las )?)")
# Rounding down keeps 20 seconds x 3 portions at one minute when it is rounded up later.
_CUT = Context(prec=15, rounding=ROUND_FLOOR)
# A spreadsheet's calendar is right from March 1900, and its 15 digits hold seconds for centuries.
_CELL_YEARS = range(1950, 2300)
_NEAR_DAYS = 60
_LONGEST_CELL = timedelta(days=36_500)


class Moment(NamedTuple):
    """A day, a time of day, or both."""

    day: date | None
    time: timedelta | None


def read_moment(cell: Cell, notation: Notation) -> Moment | None:
    if isinstance(cell, datetime):
        return Moment(cell.date(), cell - datetime.combine(cell, time()))
    if isinstance(cell, date):
        return Moment(cell, None)
    if isinstance(cell, timedelta):
        return Moment(None, cell)
    if not isinstance(cell, str):
        return None
    day, rest = notation.split_date(tidy(cell)) or (None, tidy(cell))
    if day is not None and not rest:
        return Moment(day, None)
    clock_time = _clock_time(rest if day is None else _AFTER_DATE.sub("", rest))
    return None if clock_time is None else Moment(day, clock_time)


def _clock_time(text: str) -> timedelta | None:
    if match := _HALF_DAY.fullmatch(text):
        return _span(int(match[1]) % 12 + 12 * (match[4] == "p"), match[2], match[3])
    if match := _WITH_UHR.fullmatch(text):
        return _span(int(match[1]), match[2], None)
    return _hours_and_minutes(text)


def _hours_and_minutes(text: str) -> timedelta | None:
    match = _COLONS.fullmatch(text) or _WITH_H.fullmatch(text)
    return _span(int(match[1]), match[2], match[3]) if match else None


def _span(hours: int, minutes: str | None, seconds: str | None) -> timedelta:
    return timedelta(
        hours=hours, minutes=int(minutes or 0), seconds=float((seconds or "0").replace(",", "."))
    )


def _seconds_with_units(text: str, notation: Notation) -> Fraction | None:
    """`25 min`, `50'`, or `1 hour 30 minutes`."""
    parts = [(number, keyword(_UNIT_MARKS.get(unit, unit))) for number, unit in _WITH_UNIT.findall(text)]
    if not parts or _WITH_UNIT.sub("", text) or not all(unit in SECONDS_NAMED for _, unit in parts):
        return None
    return sum(
        (Fraction(str(notation.number(number))) * SECONDS_NAMED[unit] for number, unit in parts), Fraction()
    )


@dataclass(frozen=True)
class TableClock:
    """Without an origin, time zero is the midnight that starts the first day."""

    unit: TimeUnit = "min"
    origin: datetime | None = None

    def units(self, span: timedelta) -> Number:
        return self.from_seconds(Fraction(span // timedelta(microseconds=1), 10**6))

    def from_seconds(self, seconds: Fraction) -> Number:
        units = seconds / SECONDS[self.unit]
        if units.denominator == 1:
            return units.numerator
        return exact_number(str(_CUT.divide(Decimal(units.numerator), Decimal(units.denominator))))

    @property
    def past_midnight(self) -> timedelta:
        """How far into the first day time zero lies."""
        return timedelta() if self.origin is None else self.origin - datetime.combine(self.origin, time())

    def day_of(self, instant: Number) -> int:
        """The day that an instant is on, the first being 0."""
        seconds = float(max(0, min(instant, limits.MAX_TIME))) * SECONDS[self.unit]
        return int((seconds + self.past_midnight.total_seconds()) // DAY.total_seconds())

    def at(self, day: int, clock_time: timedelta) -> Number:
        return self.units(day * DAY + clock_time - self.past_midnight)

    def duration(self, cell: Cell, notation: Notation) -> Number:
        if (number := notation.maybe_number(cell)) is not None:
            return number
        span = _hours_and_minutes(tidy(cell)) if isinstance(cell, str) else cell
        if isinstance(span, timedelta):
            return self.units(span)
        if isinstance(cell, str) and (seconds := _seconds_with_units(tidy(cell), notation)) is not None:
            return self.from_seconds(seconds)
        raise CellError(f"{shown_cell(cell)} is not a duration; write a number of {self.unit}, or h:mm")

    def instant(self, cell: Cell, notation: Notation, *, is_end: bool = False, day: int = 0) -> Number:
        """A clock time with no date is on `day`. A date alone is its start, or its end for an end."""
        if (number := notation.maybe_number(cell)) is not None:
            return number
        moment = read_moment(cell, notation)
        if (
            moment is None
            and isinstance(cell, str)
            and (seconds := _seconds_with_units(tidy(cell), notation)) is not None
            and not _SO_MANY_HOURS.fullmatch(tidy(cell))
        ):
            return self.from_seconds(seconds)
        if moment is None:
            forms = f"a number of {self.unit}, a clock time such as 6:30, or a local date and time"
            raise CellError(f"{shown_cell(cell)} is not a time; write {forms} such as 2027-01-14 06:30")
        if moment.day is not None:
            if self.origin is None:
                mend = "add the setting origin, with the day on which the plan begins, or give --origin"
                raise CellError(
                    f"{shown_cell(cell)} has a date, but the instance has no origin; {mend}", "no origin"
                )
            day = (moment.day - self.origin.date()).days
        return self.at(day, DAY * is_end if moment.time is None else moment.time)

    def looks_unformatted(self, number: Number) -> bool:
        """Whether a clock time, or a date near the origin, would show so on losing its format."""
        if 0 < number < 1:
            return self.unit != "h"
        if self.origin is None:
            return False
        serial = (self.origin - EPOCH_1900).days
        return serial <= number < serial + _NEAR_DAYS

    def span(self, units: Number) -> timedelta | None:
        """`units` as a duration, if a spreadsheet's cell can hold it exactly."""
        seconds = (units if isinstance(units, int) else Fraction(str(units))) * SECONDS[self.unit]
        if seconds.denominator != 1 or not 0 <= seconds <= _LONGEST_CELL.total_seconds():
            return None
        return timedelta(seconds=int(seconds))

    def date_and_time(self, instant: Number) -> datetime | None:
        """`instant` on the calendar, if a spreadsheet's cell can hold it exactly."""
        span = self.span(-instant if instant < 0 else instant)
        if span is None or self.origin is None or not fits_a_cell(self.origin):
            return None
        moment = self.origin + span * (-1 if instant < 0 else 1)
        return moment if instant >= 0 or fits_a_cell(moment) else None


def fits_a_cell(moment: datetime) -> bool:
    return moment.year in _CELL_YEARS and not moment.microsecond


def daily_clock_time(cell: Cell, notation: Notation) -> timedelta | None:
    """The cell's time of day, if it holds that and no date."""
    moment = read_moment(cell, notation)
    return moment.time if moment is not None and moment.day is None else None
