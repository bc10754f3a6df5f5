"""Decides which sheet or file holds which table, and names those that are not read."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from islands.formats.reading import Taken
from islands.formats.tables.instance.down import with_header
from islands.formats.tables.instance.findings import Findings
from islands.formats.tables.layouts.columns import INSTANCE_TABLES, Layout, is_plain_title, table_named
from islands.formats.tables.layouts.header import find_header
from islands.formats.tables.words import TITLES, is_quiet, keyword
from islands.formats.tables.workbooks.sheet import Sheet
from islands.model.errors import InputError
from islands.model.validation.faults import nearest, shown

MAIN_TABLES = ("operations", "jobs", "machines")
_REPEATABLE = ("down", "setups")
_HEADERLESS = ("setups", "settings")
# Files of earlier versions may have sheets of these titles that hold anything.
_ONCE_UNKNOWN = ("teams", "down", "fixed", "overtime", "tools")
_WORDS = re.compile(r"[^\W\d_]+")


class Part(NamedTuple):
    """A sheet, file or data frame. `load` is given a layout, by which a CSV file's separator is found."""

    title: str
    load: Callable[[Layout], Sheet]
    has_content: Callable[[], bool]
    is_hidden: bool = False


@dataclass(frozen=True)
class Vocabulary:
    """Which of the planners' words count. `headings` and `titles` are those that the settings map.

    `refused` has the labels and headings of borrowed columns that are left unread.
    """

    borrows: bool = True
    refused: frozenset[tuple[str, str]] = frozenset()
    headings: Mapping[str, str] = field(default_factory=dict)
    titles: Mapping[str, str] = field(default_factory=dict)
    has_speeds: bool = False  # then steps need no time

    def layout(self, name: str, label: str = "") -> Layout:
        layout = INSTANCE_TABLES[name]
        columns = {word: column.removeprefix(f"{name}.") for word, column in self.headings.items()}
        mapped = {
            word: column for word, column in columns.items() if column in layout.columns + layout.extras
        }
        refused = frozenset(heading for where, heading in self.refused if where == label)
        if self.has_speeds and name == "operations":
            layout = replace(layout, needs=layout.needs[:1])
        return replace(layout, borrows=self.borrows, mapped=mapped, refused=refused)


class Choice:
    """`parts` has those of each table. `noun` is what the parts are called."""

    def __init__(self, parts: Sequence[Part], vocabulary: Vocabulary, noun: str) -> None:
        self.parts: dict[str, list[Part]] = {}
        self._vocabulary, self._noun = vocabulary, noun
        self._doubled: list[tuple[str, Part]] = []
        self._others = []
        for part in (part for part in parts if not part.title.lstrip().startswith("#")):
            name = vocabulary.titles.get(keyword(part.title)) or table_named(part.title)
            if name is None or (name in _ONCE_UNKNOWN and self._columns_found(part, name) == 0):
                self._others.append(part)
            elif name in self.parts and not (
                name in _REPEATABLE and keyword(part.title) in vocabulary.titles
            ):
                self._doubled.append((name, part))
            else:
                self.parts.setdefault(name, []).append(part)
        if vocabulary.borrows:
            for meanings in (self._by_title, self._by_part_of_title, self._by_headings):
                self._others = [part for part in self._others if not self._take(part, meanings(part))]

    def _by_title(self, part: Part) -> list[str]:
        return list(TITLES.get(keyword(part.title), ()))

    def _by_part_of_title(self, part: Part) -> Iterator[str]:
        """`Orders week 2`. Such a title beside the table itself is more likely an old copy."""
        for word in _WORDS.findall(part.title):
            names = [table_named(word), *TITLES.get(keyword(word), ())]
            yield from (name for name in names if name in MAIN_TABLES)
            if "setups" in names and not any(
                is_plain_title(each.title) for each in self.parts.get("setups", ())
            ):
                yield "setups"

    def _by_headings(self, part: Part) -> list[str]:
        return [] if is_quiet(part.title) else ["operations"]

    def _take(self, part: Part, names: Iterator[str] | list[str]) -> bool:
        free = [name for name in names if name not in self.parts or name in _REPEATABLE]
        fits = {name: self._columns_found(part, name) for name in free}
        name = max(fits, key=lambda name: (fits[name] > 0, name == "operations", fits[name]), default=None)
        # A sheet with the title of a main table is that table, and its header is what needs mending.
        is_plain = name in (*MAIN_TABLES, *_HEADERLESS) and self._by_title(part) == [name]
        is_plain = is_plain or (name == "setups" and not self._by_title(part))
        if name is None or fits[name] < 0 or not (fits[name] or is_plain):
            return False
        self.parts.setdefault(name, []).append(part)
        return True

    def _columns_found(self, part: Part, name: str) -> int:
        """0 if the header lacks some, and -1 if the part is of no use."""
        layout = self._vocabulary.layout(name)
        try:
            sheet = part.load(layout)
        except InputError:
            return 0
        header = find_header(layout, list((with_header(sheet, layout) if name == "down" else sheet).rows))
        if header is None or any(label == sheet.label for label, _ in self._vocabulary.refused):
            return -1
        return 0 if layout.missing(header.positions) else len(header.positions)

    def report(self, findings: Findings) -> None:
        noun = self._noun
        for name, part in self._doubled:
            findings.add("", f"{shown(part.title)} is a second {noun} of {name}; rename or remove one")
        for name, part in ((name, part) for name, parts in self.parts.items() for part in parts):
            if table_named(part.title) != name:
                findings.taken.append(Taken(name, None, part.title))
            if part.is_hidden and part.has_content():
                findings.warn("", f"the {noun} {shown(part.title)} is hidden, but is read as the {name}")
        for part in self._others:
            if not is_quiet(part.title) and part.has_content():
                findings.warn("", f"the {noun} {shown(part.title)} is not read; {self._mend(part)}")

    def _mend(self, part: Part) -> str:
        contained = (name for name in INSTANCE_TABLES if name in part.title.lower())
        alike = next(iter(self._by_title(part)), None) or next(contained, None)
        alike = alike or nearest(part.title, INSTANCE_TABLES, 0.75)
        if alike is None:
            return "if it matters, give it the name of a table, and if not, start its name with #"
        if alike in self.parts:
            return (
                f"the {alike} are read from {shown(self.parts[alike][0].title)}, "
                "so move its rows there, or start its name with #"
            )
        return (
            f"if it holds the {alike}, name it so, "
            f"with the columns {', '.join(INSTANCE_TABLES[alike].columns)}"
        )
