"""What a number in a workbook means, which its display format tells: a time, a date, or an id like 007."""

import re
from collections.abc import Callable
from datetime import datetime, timedelta
from decimal import Decimal
from functools import partial

from islands.formats.numbers import exact_number
from islands.formats.tables.words import UNITS, keyword
from islands.formats.tables.workbooks.sheet import Cell, Unreadable

Meaning = Callable[[float], Cell]

BUILT_IN_FORMATS = {
    **dict.fromkeys([14, 15, 16, 17, 27, 28, 29, 30, 31, 34, 35, 36, *range(50, 59)], "yyyy-mm-dd"),
    **dict.fromkeys([18, 19, 20, 21, 32, 33, 45, 47], "h:mm"),
    22: "yyyy-mm-dd h:mm",
    46: "[h]:mm",
}
EPOCH_1900 = datetime(1899, 12, 30)
EPOCH_1904 = datetime(1904, 1, 1)

_DECORATION = re.compile(r'"[^"]*"|[\\_*].|\[(?![hms]+\])[^\[\]]*\]|general')
_LITERAL = re.compile(r'"[^"]*"|\\.')
_ESCAPE = re.compile(r"_x([0-9A-Fa-f]{4})_")
_S = r"(?P<s>[0-9]{1,9}(?:\.[0-9]{1,30})?)"
_ISO_DURATION = re.compile(
    rf"P(?=.)(?:(?P<d>[0-9]{{1,6}})D)?(?:T(?:(?P<h>[0-9]{{1,7}})H)?(?:(?P<m>[0-9]{{1,9}})M)?(?:{_S}S)?)?"
)
_ISO_TIME = re.compile(rf"(?P<d>)T?(?P<h>[0-9]{{2}}):(?P<m>[0-9]{{2}})(?::{_S})?Z?")
_SECONDS = {"d": 86_400, "h": 3600, "m": 60, "s": 1}
_FIRST_REAL_DATE = 10_000
_LAST_DATE = 2_900_000
_LONGEST_FORMAT = 255
_NO_DATE = Unreadable(
    "the cell is formatted as a date or time but holds none; retype it, or change its format"
)


def meaning(number_format: str, epoch: datetime) -> Meaning:
    code = _DECORATION.sub("", number_format[:_LONGEST_FORMAT].lower()).partition(";")[0]
    has_time = "h" in code or "s" in code or "[" in code
    has_date = "d" in code or "y" in code or ("m" in code and not has_time)
    if has_time or has_date:
        return partial(_moment, epoch=epoch, has_date=has_date, has_time=has_time, elapsed="[" in code)
    shown_unit = "".join(_LITERAL.findall(number_format[:_LONGEST_FORMAT].partition(";")[0])).replace(
        "\\", ""
    )
    if "/" not in shown_unit and keyword(shown_unit) in UNITS:
        return partial(_with_unit, unit=keyword(shown_unit))
    if len(code) > 1 and not code.strip("0"):
        return partial(_padded, width=len(code))
    return plain_number


def plain_number(value: float) -> Cell:
    """A spreadsheet shows 15 digits; the rest is the noise of binary arithmetic, as in 0.1 x 3."""
    return int(value) if value.is_integer() and abs(value) < 2**53 else exact_number(f"{value:.15g}")


def _with_unit(value: float, unit: str) -> Cell:
    """A format such as `0.0 "h"` shows a unit that the number lacks."""
    number = plain_number(value)
    return f"{number} {unit}" if isinstance(number, int) else f"{Decimal(str(number)):f}000 {unit}"


def _padded(value: float, width: int) -> Cell:
    number = plain_number(value)
    return f"{number:0{width}}" if isinstance(number, int) else number


def _moment(days: float, epoch: datetime, has_date: bool, has_time: bool, elapsed: bool) -> Cell:
    if not 0 <= days <= _LAST_DATE:
        return _NO_DATE
    span = timedelta(milliseconds=round(days * 86_400_000))
    if elapsed or days < (1 if has_date else _FIRST_REAL_DATE):
        return span
    if days < _FIRST_REAL_DATE:
        return _NO_DATE
    return epoch + span if has_time or span.seconds else (epoch + span).date()


def iso_moment(text: str) -> Cell:
    """Strict workbooks store dates, times and durations as text, with the noise of binary arithmetic."""
    if match := _ISO_DURATION.fullmatch(text) or _ISO_TIME.fullmatch(text):
        seconds = sum(float(match[name] or 0) * each for name, each in _SECONDS.items())
        return timedelta(milliseconds=round(1000 * seconds))
    day, has_time, rest = text.partition("T")
    try:
        midnight = datetime.fromisoformat(day)
        span = iso_moment(rest) if _ISO_TIME.fullmatch(rest) else None
        if not isinstance(span, timedelta):
            return text if has_time else midnight.date()
        # A time of day may come with the epoch's date.
        return span if midnight.year <= EPOCH_1900.year else midnight + span
    except (ValueError, OverflowError):
        return text


def unescape(text: str) -> str:
    """XML cannot hold control characters, so a workbook writes them as `_x000D_`."""
    if "_x" not in text:
        return text
    plain = _ESCAPE.sub(lambda match: chr(int(match[1], 16)), text)
    return plain.encode("utf-16", "surrogatepass").decode("utf-16", "replace")
