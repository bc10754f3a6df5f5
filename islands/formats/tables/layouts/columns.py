"""The tables and their columns, and which of them a heading or a title may mean."""

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from islands.formats.tables import words
from islands.formats.tables.words import LISTS, UNITS, WEEKDAYS, keyword
from islands.formats.tables.workbooks.sheet import Cell
from islands.model.instance import Job, Machine, Operation
from islands.model.keys import keys_of, names_of

CSV_ENDINGS = (".csv", ".tsv", ".txt")
_REMARK = re.compile(r"[(\[]([^()\[\]]*)[)\]]\s*$")
_PARTS = re.compile(r"/|[^\W_]+")
_LONGEST_HEADING = 100
_LAST_RANK = 1000

_OTHER_DURATIONS = {"time", "setups", "fixed", "total", "lead_time", "shelf_life"}
DURATIONS = names_of((Machine, Operation), "duration") | _OTHER_DURATIONS
_DATED = names_of((Job, Operation), "instant", "due")
INSTANTS = _DATED | {"opens", "closes", "from", "to", "start", "end", "setup_start"}
_NAMED = (
    "job",
    "product",
    "machine",
    "team",
    "step",
    "family",
    "lot",
    "last_done",
    "next_step",
    "tool",
    "needs",
)
LABEL = re.compile(r"\s*label[\s:]+(\S.*)", re.IGNORECASE | re.DOTALL)


class Heading(NamedTuple):
    """The columns that a heading may mean, each with a rank, which is 0 for the product's own word."""

    ranks: Mapping[str, int]
    remark: str = ""


@dataclass(frozen=True)
class Layout:
    """The first column says what a row is about. `aliases` and `mapped` are by `keyword`.

    `extras` are read but never written. A header needs one column of each group in `needs`.
    Only a table that `borrows` knows the planners' words, less the headings in `refused`.
    """

    name: str
    columns: tuple[str, ...]
    required: tuple[str, ...]
    aliases: Mapping[str, str] = field(default_factory=dict)
    extras: tuple[str, ...] = ()
    needs: tuple[tuple[str, ...], ...] = ()
    borrows: bool = False
    mapped: Mapping[str, str] = field(default_factory=dict)
    refused: frozenset[str] = frozenset()

    @cached_property
    def _own(self) -> dict[str, str]:
        names = {keyword(name): name for name in self.columns} | _COMMON_ALIASES | dict(self.aliases)
        return {word: name for word, name in names.items() if name in self.columns}

    @cached_property
    def _borrowed(self) -> dict[str, dict[str, int]]:
        days = {word: {day: 1} for word, day in words.WEEKDAY_NAMED.items() if day in self.extras}
        return days | words.COLUMNS.get(self.name, {}) | {keyword(name): {name: 1} for name in self.extras}

    def missing(self, found: Iterable[str]) -> list[tuple[str, ...]]:
        groups = [*((name,) for name in self.required), *self.needs]
        return [group for group in groups if set(group).isdisjoint(found)]

    def heading(self, cell: Cell) -> Heading | None:
        if not isinstance(cell, str) or len(cell) > _LONGEST_HEADING:
            return None
        base, said = _REMARK.sub("", cell), remark(cell)
        if name := self.mapped.get(keyword(cell)) or self.mapped.get(keyword(base)):
            return Heading({name: -1}, said)
        if name := self._own.get(keyword(base)):
            return Heading({name: 0}, said)
        if not self.borrows or cell in self.refused:
            return None
        if "label" in self.extras and LABEL.fullmatch(cell):
            return Heading({"label": 1})
        # Beside a step, a lead time has one meaning.
        if keyword(base) in words.QUESTIONS and "lead_time" not in self._borrowed.get(keyword(base), ()):
            return None
        return next(self._readings(base, said), None)

    def _ranks(self, word: str, among: Iterable[str]) -> dict[str, int]:
        ranks = {self._own[word]: _LAST_RANK} if word in self._own else self._borrowed.get(word, {})
        return {name: _LAST_RANK + rank for name, rank in ranks.items() if name in among}

    def _readings(self, base: str, said: str) -> Iterator[Heading]:
        """As it stands, then as `Time in h` or `Time per 100`, then as `Order No.` or `Shift 2`."""
        word, parts = keyword(base), _PARTS.findall(base)
        if "rate" in self.extras and is_rate(f"{base} {said}"):
            yield Heading({"rate": 1}, f"{base} {said}")
        if word in self._borrowed:
            is_unit = word in UNITS and not DURATIONS.isdisjoint(self._borrowed[word])
            yield Heading(self._borrowed[word], f"{base} {said}".strip() if is_unit else said)
        for cut in range(len(parts) - 1, 0, -1):
            head, first = keyword("".join(parts[:cut])), keyword(parts[cut])
            starts_remark = not first or first in UNITS or first in LISTS["per"] or first in LISTS["in"]
            if starts_remark and (ranks := self._ranks(head, DURATIONS | _DATED | {"rate"})):
                rest = " ".join(parts[0 if head in UNITS else cut :])
                yield Heading(
                    ranks, (f"{said} {rest}" if keyword(said) in UNITS else f"{rest} {said}").strip()
                )
        cores = {word.removeprefix(affix) for affix in LISTS["before_id"]}
        for core in sorted(cores | {word.removesuffix(affix) for affix in LISTS["after_id"]}):
            if ranks := self._ranks(core, _NAMED):
                yield Heading(ranks, said)
        if ranks := self._ranks(unnumbered(word), ("hours", "break", "opens", "closes")):
            yield Heading(ranks, said)

    def headings_among(self, cells: Iterable[Cell]) -> set[str]:
        return {name for cell in cells if (heading := self.heading(cell)) for name in heading.ranks}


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


def _table(name: str, columns: str, needs: str, extras: str = "", **aliases: str) -> Layout:
    """`needs` has groups such as `job|product`."""
    groups = [tuple(group.split("|")) for group in needs.split()]
    return Layout(
        name,
        tuple(columns.split()),
        tuple(group[0] for group in groups if len(group) == 1),
        aliases,
        tuple(extras.split()),
        tuple(group for group in groups if len(group) > 1),
        borrows=True,
    )


_HOURS = f"hours break {' '.join(WEEKDAYS)}"
_STEP_RULES = [key.name for key in keys_of(Operation) if key.holds not in ("text", "amount", "tools")]
ORDER_COLUMNS = (
    "quantity",
    "lot_size",
    "release",
    "due",
    "weight",
    "early_weight",
    "date",
    "last_done",
    "next_step",
    "label",
)
"""These may stand in `operations` if there is no table of jobs."""

MACHINES = _table(
    "machines",
    "machine kind capacity opens closes days prep cleanup setups mix teams people attended pauses",
    "machine",
    f"{_HOURS} count centre efficiency rate holds setters",
    setup="setups",
)
TEAMS = _table("teams", "team size opens closes days", "team", f"machines {_HOURS}")
TOOLS = _table("tools", "tool count", "tool")
WINDOWS = _table("windows", "machine days opens closes", f"opens|hours|{'|'.join(WEEKDAYS)}", _HOURS)
DOWN = _table("down", "machine from to", "from|date|days", "date days reason")
JOBS = _table(
    "jobs",
    "job product family quantity lot_size release due weight after",
    "job|product",
    "date clock done status last_done next_step label early_weight shelf_life",
)
OPERATIONS = _table(
    "operations",
    f"job product step name machine team time {' '.join(_STEP_RULES)} family",
    "job|product machine time|lot_time|rate|fixed|total|lead_time",
    "rate time_unit per fixed total lead_time done left status number needs tool_count shelf_life "
    + " ".join(ORDER_COLUMNS),
    machines="machine",
)
SETUPS = _table("setups", "table from to time", "from to time")
FIXED = _table("fixed", "job lot step machine team start end", "job step start", "date setup_start")
SETTINGS = _table("settings", "key value", "key value")

INSTANCE_TABLES = {
    layout.name: layout
    for layout in (MACHINES, TEAMS, TOOLS, WINDOWS, DOWN, JOBS, OPERATIONS, SETUPS, FIXED, SETTINGS)
} | {"overtime": WINDOWS}

TEXT_COLUMNS = frozenset(
    {
        "machine",
        "job",
        "product",
        "name",
        "family",
        "setups",
        "table",
        "key",
        "team",
        "teams",
        "after",
        "centre",
        "label",
        "status",
        "tool",
        "needs",
        "setters",
    }
)
"""What these hold says nothing of how the file writes its numbers and dates."""


def unnumbered(text: str) -> str:
    """`hours` for `hours 2`."""
    return re.sub(r" ?[0-9]+", "", text)


def remark(heading: str) -> str:
    """What a heading has in brackets: `min` in `Time (min)`."""
    match = _REMARK.search(heading)
    return match[1] if match else ""


def terms(text: str) -> list[str]:
    """The keywords of a remark such as `in min per piece`, with `/` for every word for per."""
    found = (keyword(part) or "/" for part in _PARTS.findall(text))
    return ["/" if word in LISTS["per"] else word for word in found if word not in LISTS["in"]]


def is_rate(text: str) -> bool:
    """`pieces per hour`, or just `/h`."""
    *counted, per, unit = ["", "", *terms(text)]
    return per == "/" and unit in UNITS and all(not word or word in LISTS["pieces"] for word in counted)


def table_named(title: str) -> str | None:
    """The table, if the title is the product's own word for it."""
    word = keyword(title)
    return next((name for name in INSTANCE_TABLES if word in (name, name.removesuffix("s"))), None)


def is_plain_title(title: str) -> bool:
    """Whether it is a word for a table, and no more."""
    return table_named(title) is not None or keyword(title) in words.TITLES


def table_in_file(path: Path) -> str | None:
    """Hidden files and the lock files of spreadsheets are no tables."""
    if path.suffix.strip().lower() not in CSV_ENDINGS or path.name.startswith((".", "~", "#")):
        return None
    return table_named(path.stem) or next(iter(words.TITLES.get(keyword(path.stem), ())), None)
