"""Text in cells: ids that survive a round trip, and references that forgive case and spaces."""

import json
import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from datetime import date, timedelta
from functools import lru_cache

from islands.formats.tables.words import LISTS
from islands.formats.tables.workbooks.sheet import Cell, CellError
from islands.model.validation.faults import shown, suggestion

ANY_FAMILY, SAME_FAMILY = "*", "same"

MARK = "'"
"""Put before text that a spreadsheet would take for a formula, or that reading would trim."""

SEPARATORS = re.compile(r"[,;|\n]")
_ALSO_WORDS = re.compile(rf"[,;|\n]|\s(?:/|{'|'.join(sorted(LISTS['or']))})\s", re.IGNORECASE)
_ALSO_SIGNS = re.compile(r"[,;|\n+&]|\s(?:and|et|und|y)\s", re.IGNORECASE)
_LAST_NUMBER = re.compile(r"[ _.-]?0*(?<![1-9])([1-9][0-9]{0,5})$")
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
    """The ids that a column may refer to. An exact match wins; a loose one must be the only one.

    In a list, the name of one of the `groups` stands for its members, unless the list is written as JSON.
    """

    def __init__(
        self, noun: str, ids: Iterable[str], groups: Mapping[str, Sequence[str]] | None = None
    ) -> None:
        self._noun, self._groups = noun, groups or {}
        self._ids = dict.fromkeys(ids)
        self._only_groups = self._groups.keys() - self._ids.keys()
        self._ids |= dict.fromkeys(self._groups)
        self._loose: dict[str, list[str]] = {}

    def __contains__(self, text: object) -> bool:
        return text in self._ids

    def matches(self, text: str) -> list[str]:
        if text in self._ids:
            return [text]
        if not self._loose:
            for name in self._ids:
                self._loose.setdefault(loose(name), []).append(name)
        if self._groups and loose(text) not in self._loose:  # `MILL1` for the `MILL-1` that a count made
            return self._loose.get(_LAST_NUMBER.sub(r"-\1", loose(text)), [])
        return self._loose.get(loose(text), [])

    def find(self, text: str) -> str | None:
        matches = self.matches(text)
        if len(matches) > 1:
            raise CellError(
                f"{shown(text)} could be {shown(matches[0])} or {shown(matches[1])}; type it exactly"
            )
        return matches[0] if matches else None

    def read(self, cell: Cell) -> str:
        name = self._read(cell)
        members = self._groups[name] if name in self._only_groups else [name]
        if len(members) > 1:
            raise CellError(f"{shown(name)} stands for several; name one, such as {shown(members[0])}")
        return members[0]

    def _members(self, names: Iterable[str]) -> tuple[str, ...]:
        return tuple(member for name in names for member in self._groups.get(name, [name]))

    def _read(self, cell: Cell) -> str:
        text = read_text(cell)
        name = self.find(text)
        if name is None:
            mend = suggestion(text, self._ids, f"add the {self._noun}, or mend the name")
            raise CellError(f"no {self._noun} is named {shown(text)}; {mend}")
        return name

    def read_list(self, cell: Cell, *, means_all: bool = False) -> tuple[str, ...]:
        """The whole cell is tried first, since an id may hold a comma. Only `means_all` lets `and` join."""
        text = read_text(cell)
        if (whole := self.find(text)) is not None:
            return self._members([whole])
        if (listed := _json_list(text)) is not None:
            return tuple(
                name if name in self and name not in self._only_groups else self.read(name) for name in listed
            )
        for separator in (";", "\n", ",", "/"):
            pieces = [piece.strip() for piece in text.split(separator) if piece.strip()]
            if pieces and all(map(self.matches, pieces)):
                return self._members(map(self._read, pieces))
        names = self._members(map(self._read, split_names(text, means_all)))
        if not names:
            raise CellError(f"the cell names no {self._noun}; fill one in")
        return names


def _json_list(text: str) -> list[str] | None:
    """`["a, b", "c"]` keeps any ids apart."""
    try:
        listed = json.loads(text) if text.startswith('["') else None
    except (ValueError, RecursionError):
        return None
    return listed if isinstance(listed, list) and all(isinstance(name, str) for name in listed) else None


def split_names(text: str, means_all: bool = False) -> list[str]:
    pieces = _json_list(text) or (_ALSO_SIGNS if means_all else _ALSO_WORDS).split(text)
    return [piece.strip() for piece in pieces if piece.strip()]


def names_in(cells: Iterable[Cell], *, slash_parts: bool = False) -> list[str]:
    """The ids that lists name where no table defines them, each in its first spelling."""
    texts = (read_text(cell) for cell in dict.fromkeys(cells) if isinstance(cell, str | int | float))
    names = [name for text in texts for name in split_names(text)]
    alone = set(map(loose, names))
    spellings: dict[str, str] = {}
    for name in names:
        # `M1/M2` is two machines if one of them stands alone elsewhere, or both are numbered.
        pieces = [piece.strip() for piece in name.split("/") if piece.strip()]
        is_list = (
            slash_parts
            or not alone.isdisjoint(map(loose, pieces))
            or all(piece[-1].isdigit() for piece in pieces)
        )
        for piece in pieces if is_list else [name]:
            spellings.setdefault(loose(piece), piece)
    return list(spellings.values())


def read_family(cell: Cell, in_use: Names) -> str:
    """A family in the setups table, which may list some that no job has. A mark takes it as it is."""
    text = read_text(cell)
    if text not in in_use and isinstance(cell, str) and cell.startswith(MARK):
        return cell[1:]
    matches = in_use.matches(text)
    return matches[0] if len(matches) == 1 else text


def is_wildcard(cell: Cell) -> bool:
    return isinstance(cell, str) and cell.strip().lower() in (ANY_FAMILY, SAME_FAMILY)
