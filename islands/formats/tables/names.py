"""Text in cells: ids that survive a round trip, and references that forgive case and spaces."""

import unicodedata
from collections.abc import Iterable
from datetime import date, timedelta
from functools import lru_cache

from islands.formats.tables.layout import ANY_FAMILY, SAME_FAMILY
from islands.formats.tables.sheet import Cell, CellError
from islands.model.validation.faults import shown, suggestion

MARK = "'"
"""Put before text that a spreadsheet would take for a formula, or that reading would trim."""

_FORMULA_STARTS = "=+-@"
_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200c\u200d\u200e\u200f\u2060\ufeff"))


def _needs_mark(text: str) -> bool:
    core = text.lstrip(MARK)
    return not core or core != core.strip() or core[0] in _FORMULA_STARTS


def for_csv(text: str) -> str:
    return MARK + text if _needs_mark(text) else text


def for_workbook(text: str) -> str:
    """A workbook's cell says that it is text, so what looks like a formula needs no mark."""
    return text if text and read_text(text) == text else MARK + text


def read_text(cell: Cell) -> str:
    if isinstance(cell, str):
        return cell[1:] if cell.startswith(MARK) and _needs_mark(cell[1:]) else cell.strip()
    if isinstance(cell, date | timedelta):
        raise CellError(
            "the spreadsheet has turned this name into a date or time; format it as text and retype it"
        )
    return str(cell).upper() if isinstance(cell, bool) else str(cell)


@lru_cache(maxsize=2**14)
def loose(text: str) -> str:
    """Also drops the leading zeros that a spreadsheet drops from `007`."""
    words = " ".join(unicodedata.normalize("NFKC", text).translate(_INVISIBLE).casefold().split())
    return (words.lstrip("0") or "0") if words.isdigit() else words


class Names:
    """The ids that a column may refer to. An exact match wins; a loose one must be the only one."""

    def __init__(self, noun: str, ids: Iterable[str]) -> None:
        self._noun = noun
        self._ids = dict.fromkeys(ids)
        self._loose: dict[str, list[str]] = {}

    def __contains__(self, text: object) -> bool:
        return text in self._ids

    def matches(self, text: str) -> list[str]:
        if text in self._ids:
            return [text]
        if not self._loose:
            for name in self._ids:
                self._loose.setdefault(loose(name), []).append(name)
        return self._loose.get(loose(text), [])

    def find(self, text: str) -> str | None:
        matches = self.matches(text)
        if len(matches) > 1:
            raise CellError(
                f"{shown(text)} could be {shown(matches[0])} or {shown(matches[1])}; type it exactly"
            )
        return matches[0] if matches else None

    def read(self, cell: Cell) -> str:
        text = read_text(cell)
        name = self.find(text)
        if name is None:
            mend = suggestion(text, self._ids, f"add the {self._noun}, or mend the name")
            raise CellError(f"no {self._noun} is named {shown(text)}; {mend}")
        return name


def read_family(cell: Cell, in_use: Names) -> str:
    """A family in the setups table, which may list some that no job has. A mark takes it as it is."""
    text = read_text(cell)
    if text not in in_use and isinstance(cell, str) and cell.startswith(MARK):
        return cell[1:]
    matches = in_use.matches(text)
    return matches[0] if len(matches) == 1 else text


def is_wildcard(cell: Cell) -> bool:
    return isinstance(cell, str) and cell.strip().lower() in (ANY_FAMILY, SAME_FAMILY)
