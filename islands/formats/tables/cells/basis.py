"""Reads what a time is for, as a heading or a cell says it: `per 100`, `min/pc`, `lot`, `pieces per hour`."""

from typing import Literal, NamedTuple

from islands.formats.tables.cells.clock import SECONDS_NAMED
from islands.formats.tables.words import LISTS

Per = Literal["portion", "lot", "order", "rate"]
_WORDS: dict[str, Per] = {
    "pieces": "portion",
    "variable": "portion",
    "lots": "lot",
    "fixed": "lot",
    "orders": "order",
}


class Basis(NamedTuple):
    """A time for `many` portions. `seconds` is its unit, or the time in which a rate's portions are made."""

    per: Per | None = None
    many: int = 1
    seconds: int | None = None


def basis_of(words: list[str]) -> Basis | None:
    """`words` are as `terms` gives them. None if they say anything else."""
    *counted, slash, unit = ["", "", *words]
    if slash == "/" and unit in SECONDS_NAMED and LISTS["pieces"].issuperset(filter(None, counted)):
        return Basis("rate", 1, SECONDS_NAMED[unit])
    units = [SECONDS_NAMED[word] for word in words if word in SECONDS_NAMED]
    numbers = [int(word) for word in words if word.isascii() and word.isdigit() and len(word) < 10]
    pers = [per for word in words for name, per in _WORDS.items() if word in LISTS[name]]
    if len(units) + len(numbers) + len(pers) + words.count("/") != len(words) or 0 in numbers:
        return None
    if max(len(units), len(numbers), len(set(pers))) > 1 or (numbers and set(pers) - {"portion"}):
        return None
    per = pers[0] if pers else "portion" if numbers else None
    return Basis(per, numbers[0] if numbers else 1, units[0] if units else None)
