"""Reads numbers and dates as a file writes them. What can be read two ways, only the file can settle."""

import re
from collections.abc import Iterable
from datetime import date
from decimal import Decimal

from islands.formats.numbers import exact_number
from islands.formats.tables.words import MONTHS, keyword
from islands.formats.tables.workbooks.sheet import Cell, CellError, Unreadable
from islands.model.instance import Number
from islands.model.validation.faults import shown

LONGEST_VALUE = 80

_TWO_WAYS = re.compile(r"[-+]?[1-9][0-9]{0,2}([.,])[0-9]{3}")
_PLAIN = re.compile(r"[-+]?(?:[0-9]+|[0-9]*([.,])([0-9]+)|[0-9]+\.)(?:[eE][-+]?[0-9]{1,9})?")
_GROUPED = re.compile(r"[-+]?[1-9][0-9]{0,2}([.,'’ ])[0-9]{3}(?:\1[0-9]{3})*(?:(?!\1)([.,])([0-9]+))?")

_WEEKDAY = r"(?:[^\W\d]+\.?,? )??"
_YEAR_FIRST = re.compile(_WEEKDAY + r"([0-9]{4})([-/.])([0-9]{1,2})\2([0-9]{1,2})(?![0-9:])")
_YEAR_LAST = re.compile(_WEEKDAY + r"([0-9]{1,2})([-/.]) ?([0-9]{1,2})\2 ?([0-9]{4}|[0-9]{2})(?![0-9:])")
_DAY = r"(?P<day>[0-9]{1,2})(?:st|nd|rd|th|er)?\.?"
_MONTH = r"(?:de )?(?P<month>[^\W\d]{3,})\.?"
_YEAR = r",?[- /](?:de )?(?P<year>[0-9]{4}|[0-9]{2})(?![0-9:h])"
_NAMED = [re.compile(f"{_WEEKDAY}{order}{_YEAR}") for order in (f"{_DAY}[- /]{_MONTH}", f"{_MONTH} {_DAY}")]
# Full-width characters, as East Asian keyboards type them, and the true minus sign.
_TO_ASCII = {code + 0xFEE0: code for code in range(ord("!"), ord("~") + 1)} | {0x2212: ord("-")}
_USE_ISO = "write it as year-month-day, such as 2027-01-14"


def tidy(text: str) -> str:
    """In lower case, with any run of any spaces as one, and without a spreadsheet's mark for text."""
    if len(text) > LONGEST_VALUE and len(text.strip()) > LONGEST_VALUE:
        return text[:LONGEST_VALUE] + "..."
    return " ".join(text.lower().split()).removeprefix("'").translate(_TO_ASCII)


class Notation:
    """What one file shows of its decimal mark and of the order of day and month."""

    def __init__(self) -> None:
        self._decimal_marks: set[str] = set()
        self._grouping_marks: set[str] = set()
        self._day_first: set[bool] = set()

    def observe(self, cells: Iterable[Cell]) -> None:
        for text in (tidy(cell) for cell in set(cells) if isinstance(cell, str) and not cell.isdigit()):
            if plain := _PLAIN.fullmatch(text):
                if plain[1] and len(plain[2]) != 3:
                    self._decimal_marks.add(plain[1])
            elif grouped := _GROUPED.fullmatch(text):
                self._grouping_marks.add(grouped[1])
                if grouped[2] and len(grouped[3]) != 3:
                    self._decimal_marks.add(grouped[2])
            elif (written := _YEAR_LAST.match(text)) and (int(written[1]) > 12) != (int(written[3]) > 12):
                self._day_first.add(int(written[1]) > 12)

    def number(self, cell: Cell) -> Number:
        number = self.maybe_number(cell)
        if number is None:
            raise CellError(f"{shown_cell(cell)} is not a number; write one such as 12 or 0.5")
        return number

    def whole_number(self, cell: Cell) -> int:
        number = self.number(cell)
        if not isinstance(number, int):
            raise CellError(f"{shown_cell(cell)} is {shown(number)}; write a whole number within the limits")
        return number

    def maybe_number(self, cell: Cell) -> Number | None:
        if not isinstance(cell, str):
            return cell if isinstance(cell, int | float | Decimal) and not isinstance(cell, bool) else None
        text = tidy(cell)
        two_ways = _TWO_WAYS.fullmatch(text)
        if two_ways and two_ways[1] not in self._decimal_marks - self._grouping_marks:
            whole = text.replace(two_ways[1], "")
            raise CellError(f"{shown(text)} could be a decimal or {whole}; write {text}0 or {whole}")
        if _PLAIN.fullmatch(text):
            return exact_number(text.replace(",", "."))
        if grouped := _GROUPED.fullmatch(text):
            return exact_number(text.replace(grouped[1], "").replace(",", "."))
        return None

    def split_date(self, text: str) -> tuple[date, str] | None:
        """The date that tidy `text` starts with, and the rest of it."""
        if match := _YEAR_FIRST.match(text):
            year, month, day = match[1], int(match[3]), int(match[4])
        elif match := _YEAR_LAST.match(text):
            year, (day, month) = match[4], self._day_and_month(match)
        elif match := _NAMED[0].match(text) or _NAMED[1].match(text):
            year, month, day = match["year"], _month_number(match["month"]), int(match["day"])
        else:
            return None
        try:
            return date(int(year) + 2000 * (len(year) == 2), month, day), text[match.end() :]
        except ValueError:
            raise CellError(f"{shown(match[0])} is not a day of the calendar; {_USE_ISO}") from None

    def _day_and_month(self, written: re.Match[str]) -> tuple[int, int]:
        first, second = int(written[1]), int(written[3])
        if first == second or max(first, second) > 12:
            return max(first, second), min(first, second)
        if written[2] == "." and not self._day_first:  # those who write dots put the day first
            return first, second
        if len(self._day_first) != 1:
            raise CellError(f"{shown(written[0])} could have the day or the month first; {_USE_ISO}")
        return (first, second) if True in self._day_first else (second, first)


def _month_number(word: str) -> int:
    numbers = {number for name, number in MONTHS if name.startswith(keyword(word))}
    return numbers.pop() if len(numbers) == 1 else 0


def shown_cell(cell: Cell) -> str:
    if isinstance(cell, str | int | float | Decimal):
        return shown(cell)
    if isinstance(cell, Unreadable):
        return "a cell with no value"
    return f"the {'date' if isinstance(cell, date) else 'time'} {cell}"
