"""Collects what is wrong with an input, so that it is all reported at once."""

import difflib
import json
from collections.abc import Callable, Iterable, Mapping
from decimal import Decimal
from itertools import islice
from unicodedata import normalize

from islands.model.errors import InputError

Place = tuple[str | int, ...]
"""The way to a value, by the keys and positions of the JSON file: ("jobs", 3, "due")."""

MAX_FAULTS_SHOWN = 40
_MOST_PLACES = 200
_PLACES_SHOWN = 4
_LONGEST_SHOWN = 80
_MOST_CANDIDATES = 2000


def json_path(place: Place) -> str:
    parts = (
        f"[{part}]" if isinstance(part, int) else f".{part}" if part.isidentifier() else f"[{shown(part)}]"
        for part in place
    )
    return "".join(parts).removeprefix(".")


class Faults:
    """The faults of one input, a line for each cause. `locate` puts a place in the words of its file."""

    def __init__(self, source: str | None, locate: Callable[[Place], str] = json_path) -> None:
        self.source = source
        self.locate = locate
        self._places: set[str] = set()
        self._causes: dict[str, tuple[str, list[str]]] = {}

    def __len__(self) -> int:
        return len(self._places)

    def add(self, place: Place | str, message: str, cause: str | None = None) -> None:
        """Record a place's first fault. Those with one `cause`, or else one message, share a line.

        After too many there is no use in reading on, so they are raised.
        """
        where = place if isinstance(place, str) else self.locate(place)
        if (where or message) in self._places:
            return
        self._places.add(where or message)
        self._causes.setdefault(cause or message, (message, []))[1].append(where)
        if len(self._causes) > MAX_FAULTS_SHOWN:
            raise InputError("\n".join([*self._lines()[:-1], "There are more faults; mend these first."]))
        if len(self._places) > _MOST_PLACES:
            self.raise_any()

    def raise_any(self) -> None:
        if self._places:
            raise InputError("\n".join(self._lines())) from None

    def _lines(self) -> list[str]:
        lines = []
        for message, (first, *others) in self._causes.values():
            if len(others) > _PLACES_SHOWN:
                about = "at least " * (len(self._places) > _MOST_PLACES)
                others[_PLACES_SHOWN:] = [f"and {about}{len(others) - _PLACES_SHOWN} more"]
            also = f" (likewise at {'; '.join(others)})" if others else ""
            lines.append(": ".join(part for part in (self.source, first, message + also) if part))
        return lines


def shown(value: object) -> str:
    """A user's value for a message: short, on one line, and with no control characters."""
    if isinstance(value, str):
        quoted = json.dumps(_shortened(value), ensure_ascii=False)
        return "".join(char if char.isprintable() else ascii(char)[1:-1] for char in quoted)
    if value is None or isinstance(value, bool):
        return json.dumps(value)
    if isinstance(value, int) and value.bit_length() > 200:
        return "a number of over 60 digits"
    if isinstance(value, int | float | Decimal):
        return _shortened(str(value))
    if isinstance(value, list | tuple):
        return f"a list of {len(value)}"
    if isinstance(value, Mapping):
        return "an object"
    return f"a {type(value).__module__}.{type(value).__name__}".replace("builtins.", "")


def _shortened(text: str) -> str:
    return text if len(text) <= _LONGEST_SHOWN else text[:_LONGEST_SHOWN] + "..."


def nearest(word: str, known: Iterable[str], cutoff: float = 0.6) -> str | None:
    by_lower = {name[:_LONGEST_SHOWN].lower(): name for name in islice(known, _MOST_CANDIDATES)}
    matches = difflib.get_close_matches(word[:_LONGEST_SHOWN].lower(), by_lower, n=1, cutoff=cutoff)
    return by_lower[matches[0]] if matches else None


def suggestion(word: str, known: Iterable[str], otherwise: str) -> str:
    """The mend for an unknown word: the nearest known one if there is one."""
    match = nearest(word, known)
    if match is not None and normalize("NFC", match) == normalize("NFC", word):
        return f"{match!a} looks the same, but its accents are stored differently, so copy one over the other"
    return otherwise if match is None else f"did you mean {shown(match)}?"
