"""Reads days and hours as people write them: `Mon-Fri`, `6:00-12:00, 12:30-14:00`, a list of dates."""

import re
from datetime import date, datetime, timedelta
from typing import NamedTuple

from islands.formats.tables import words
from islands.formats.tables.cells.clock import DAY
from islands.formats.tables.cells.notation import Notation, shown_cell, tidy
from islands.formats.tables.words import LISTS, WEEKDAY_NAMED, WEEKDAYS, is_one_of, keyword
from islands.formats.tables.workbooks.sheet import Cell, CellError

Weekdays = frozenset[int]
"""Monday is 0."""

Days = Weekdays | tuple[date, ...]
EVERY_DAY: Weekdays = frozenset(range(7))

_WEEKS = words.meanings("weeks")
_DASHES = ("-", "–", "—", "..", "~")
_TOKENS = re.compile(r"[^\W_]+|[-–—~]|\.\.")
_TIME = r"([0-9]{1,2})(?:(?:[:.]| ?h ?|)([0-5][0-9])(?::00)?)?( ?[ap]\.?m\.?| ?h(?![a-z])| ?uhr|)"
_RANGE = re.compile(
    rf"(?<![0-9:.]){_TIME} ?(?:[-–—~]|à|{'|'.join(sorted(LISTS['through']))}) ?{_TIME}(?![0-9:])"
)
_LONGEST_TEXT = 1000
_MOST_DATES = 1000


class Shift(NamedTuple):
    """Times since midnight. `weekdays` is None if the text names none."""

    opens: timedelta
    closes: timedelta
    weekdays: Weekdays | None = None


ALL_DAY = Shift(timedelta(), DAY)


def read_days(cell: Cell, notation: Notation) -> Days:
    if isinstance(cell, date):
        return (cell.date() if isinstance(cell, datetime) else cell,)
    days = (read_dates(cell, notation) or _weekdays(cell)) if isinstance(cell, str) else None
    if not days:
        mend = "write weekdays such as Mon-Fri or Mon, Wed, Sat, or a date such as 2027-01-14"
        raise CellError(f"{shown_cell(cell)} names no days; {mend}")
    return days


def read_dates(cell: str, notation: Notation) -> tuple[date, ...]:
    """Dates and ranges of dates. There are none if the text holds anything else."""
    dates: list[date] = []
    text, is_range = " ".join(cell.lower().split()), False
    while len(text) <= _LONGEST_TEXT and (found := notation.split_date(text)):
        day, rest = found
        if is_range and not 0 <= (day - dates[-1]).days <= _MOST_DATES:
            raise CellError(
                f"{shown_cell(cell)} is not a range of at most {_MOST_DATES:,} days; mend its dates"
            )
        first = dates.pop() if is_range else day
        dates += [first + DAY * count for count in range((day - first).days + 1)]
        text = rest.removeprefix(" 00:00").removeprefix(":00").lstrip(" ,;")
        if not text:
            return tuple(dates)
        link = _TOKENS.match(text)
        if link and (is_range := link[0] in _DASHES or is_one_of(link[0], "through")):
            text = text[link.end() :].lstrip()
    return ()


def _weekdays(text: str) -> Weekdays | None:
    """Empty if the text has only filler, and None if it has anything else."""
    tokens = [keyword(token) or "-" for token in _TOKENS.findall(_WEEKS.get(keyword(text[:100]), text))]
    is_romance = not LISTS["romance_days"].isdisjoint(tokens)
    if len(text) > _LONGEST_TEXT or [token for token in tokens if token != "-"] in (
        ["sa", "di"],
        ["sa", "do"],
    ):
        return None
    days: list[int] = []
    is_range = False
    for token in tokens:
        if token in WEEKDAY_NAMED:
            day = 6 if is_romance and token in ("di", "do") else WEEKDAYS.index(WEEKDAY_NAMED[token])
            days += [(days[-1] + step) % 7 for step in range((day - days[-1]) % 7 + 1)] if is_range else [day]
            is_range = False
        elif token == "-" or token in LISTS["through"]:
            is_range = bool(days)
        elif token in _WEEKS:
            days += _weekdays(token) or ()
        elif token not in LISTS["and"]:
            return None
    return None if is_range else frozenset(days)


def read_shifts(cell: Cell) -> list[Shift]:
    """`6-14`, or `Mon-Fri 6:00-12:00, 13:00-17:00; Sat 6:00-12:00`. There are none if it says `closed`."""
    if is_one_of(cell, "closed") or str(cell).strip() in _DASHES:
        return []
    if is_one_of(cell, "always"):
        return [ALL_DAY]
    text = " ".join(map(tidy, cell.split())) if isinstance(cell, str) and len(cell) <= _LONGEST_TEXT else ""
    closed: set[int] = set()
    gaps = [_days_between(gap, closed) for gap in _RANGE.split(text)[:: _RANGE.groups + 1]]
    # The days come before their hours, or else all of them come after.
    days_follow = bool(gaps[-1])
    if len(gaps) < 2 or None in gaps or (days_follow and gaps[0]):
        mend = "write them as 6:00-14:00, or as Mon-Fri 6:00-12:00, 13:00-17:00; Sat 6:00-12:00"
        raise CellError(f"{shown_cell(cell)} are no hours; {mend}")
    shifts = []
    for index, match in enumerate(_RANGE.finditer(text)):
        named = next(filter(None, gaps[index + 1 :] if days_follow else gaps[index::-1]), None)
        shifts.append(Shift(*_times(match), (named or EVERY_DAY) - closed if closed else named))
    return shifts


def _days_between(text: str, closed: set[int]) -> Weekdays | None:
    """The days that the text between two ranges names. Those that it calls closed go into `closed`."""
    for token in _TOKENS.finditer(text):
        if is_one_of(token[0], "closed"):
            shut = _weekdays(text[: token.start()])
            closed.update(shut or ())
            return _days_between(text[token.end() :], closed) if shut else None
    return _weekdays(text)


def _times(match: re.Match[str]) -> tuple[timedelta, timedelta]:
    times = []
    for hour, minutes, suffix in (match.groups()[:3], match.groups()[3:]):
        half = keyword(suffix)
        hours = int(hour) % 12 + 12 * (half == "pm") if half in ("am", "pm") else int(hour)
        times.append(timedelta(hours=hours, minutes=int(minutes or 0)))
    opens, closes = times
    is_half_said = keyword(match[6]) == "pm" and not match[3] and opens + DAY / 2 < closes
    if opens >= DAY or closes > DAY or is_half_said or (not match[6] and may_mean_afternoon(opens, closes)):
        raise CellError(f"{shown_cell(match[0])} is unclear; use the 24-hour clock, as in 9:00-17:00")
    return opens, closes


def may_mean_afternoon(opens: timedelta, closes: timedelta) -> bool:
    """`9:00` to `5:00` is more likely eight hours than twenty."""
    return DAY / 24 <= closes < opens - DAY / 24 and opens < DAY * 13 / 24
