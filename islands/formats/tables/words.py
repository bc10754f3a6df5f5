"""The planners' words of `words.toml`, in the form in which they are compared."""

import tomllib
import unicodedata
from collections.abc import Iterator, Mapping
from functools import lru_cache
from importlib.resources import files

_DATA = tomllib.loads(files(__package__).joinpath("words.toml").read_text("utf-8"))
_UMLAUTS = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue"})


@lru_cache(maxsize=2**12)
def keyword(text: str) -> str:
    """A heading or a keyword without its case, accents, spaces and punctuation."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", text).casefold()))


def _written(listed: str) -> Iterator[str]:
    for word in map(str.strip, listed.split(",")):
        yield from _written(_DATA["shared"][word[1:]]) if word.startswith("@") else [word]


def _keywords(listed: str) -> list[str]:
    forms = (form for word in _written(listed) for form in (word, word.lower().translate(_UMLAUTS)))
    return list(dict.fromkeys(map(keyword, forms)))


def meanings(section: str) -> dict[str, str]:
    """What each word of a section stands for."""
    return {word: meaning for meaning, listed in _DATA[section].items() for word in _keywords(listed)}


def _ranked(lists: Mapping[str, str]) -> dict[str, dict[str, int]]:
    """Each word's meanings, with its place in the list of each, from 1."""
    ranked: dict[str, dict[str, int]] = {}
    for meaning, listed in lists.items():
        for rank, word in enumerate(_keywords(listed), 1):
            ranked.setdefault(word, {})[meaning] = rank
    return ranked


TITLES = _ranked(_DATA["titles"])
COLUMNS = {table: _ranked(lists) for table, lists in _DATA["columns"].items()}
QUESTIONS = {word: entry["question"] for entry in _DATA["unclear"] for word in _keywords(entry["words"])}
LISTS = {name: frozenset(_keywords(listed)) for name, listed in _DATA["lists"].items()}
MONTHS = [(keyword(name), index % 12 + 1) for index, name in enumerate(_written(_DATA["lists"]["months"]))]
WEEKDAYS = tuple(_DATA["weekdays"])
WEEKDAY_NAMED = meanings("weekdays")
UNITS = meanings("units")


def is_one_of(cell: object, name: str) -> bool:
    return isinstance(cell, str) and len(cell) < 40 and keyword(cell) in LISTS[name]


def is_quiet(title: str) -> bool:
    """Whether a heading, sheet or file is for its author's eyes only."""
    return title.lstrip().startswith("#") or is_one_of(title.rstrip("0123456789"), "notes")
