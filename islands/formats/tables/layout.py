"""The tables and their columns, and the other names that people give them."""

import re
import unicodedata
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

from islands.formats.tables.sheet import Cell

CSV_ENDINGS = (".csv", ".tsv", ".txt")
_REMARK = re.compile(r"[(\[]([^()\[\]]*)[)\]]\s*$")
_LONGEST_HEADING = 100


@dataclass(frozen=True)
class Layout:
    """The first column says what a row is about. `aliases` are in the form that `keyword` gives."""

    name: str
    columns: tuple[str, ...]
    required: tuple[str, ...]
    aliases: Mapping[str, str] = field(default_factory=dict)

    @cached_property
    def _by_keyword(self) -> dict[str, str]:
        names = {keyword(name): name for name in self.columns} | _COMMON_ALIASES | dict(self.aliases)
        return {word: name for word, name in names.items() if name in self.columns}

    def column_named(self, heading: Cell) -> str | None:
        if not isinstance(heading, str) or len(heading) > _LONGEST_HEADING:
            return None
        return self._by_keyword.get(keyword(_REMARK.sub("", heading)))

    def headings_among(self, cells: Iterable[Cell]) -> set[str]:
        return {name for cell in cells if (name := self.column_named(cell))}


_COMMON_ALIASES = {
    "jobid": "job",
    "machineid": "machine",
    "open": "opens",
    "close": "closes",
    "qty": "quantity",
    "releasetime": "release",
    "releasedate": "release",
    "duetime": "due",
    "duedate": "due",
}

MACHINES = Layout(
    "machines",
    ("machine", "kind", "capacity", "opens", "closes", "prep", "cleanup", "setups", "mix"),
    ("machine",),
    {"setup": "setups"},
)
WINDOWS = Layout("windows", ("machine", "opens", "closes"), ("machine", "opens", "closes"))
JOBS = Layout("jobs", ("job", "family", "quantity", "lot_size", "release", "due", "weight"), ("job",))
OPERATIONS = Layout(
    "operations",
    ("job", "step", "name", "machine", "time", "family"),
    ("job", "step", "machine", "time"),
    {"machines": "machine"},
)
SETUPS = Layout("setups", ("table", "from", "to", "time"), ("table", "from", "to", "time"))
SETTINGS = Layout("settings", ("key", "value"), ("key", "value"))
PLAN = Layout(
    "plan",
    ("job", "lot", "step", "machine", "start", "end", "portions"),
    ("job", "lot", "step", "machine", "start", "end"),
)

INSTANCE_TABLES = {layout.name: layout for layout in (MACHINES, WINDOWS, JOBS, OPERATIONS, SETUPS, SETTINGS)}
REQUIRED_TABLES = ("machines", "jobs", "operations")

TEXT_COLUMNS = frozenset({"machine", "job", "name", "family", "setups", "table", "from", "to", "key"})
"""What these hold says nothing of how the file writes its numbers and dates."""

ANY_FAMILY = "*"
SAME_FAMILY = "same"


def keyword(text: str) -> str:
    """A heading or a keyword without its case, spaces and punctuation."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKC", text).casefold()))


def remark(heading: str) -> str:
    """What a heading has in brackets: `min` in `Time (min)`."""
    match = _REMARK.search(heading)
    return match[1] if match else ""


def table_named(title: str) -> str | None:
    word = keyword(title)
    return next((name for name in INSTANCE_TABLES if word in (name, name.removesuffix("s"))), None)


def table_in_file(path: Path) -> str | None:
    """Hidden files and the lock files of spreadsheets are no tables."""
    if path.suffix.strip().lower() not in CSV_ENDINGS or path.name.startswith((".", "~")):
        return None
    return table_named(path.stem)
