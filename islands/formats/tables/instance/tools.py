"""Reads the tools, from their own table or from where they are named, and what each step needs of them."""

import json
import re
from collections.abc import Mapping, Sequence

from islands.formats.tables.cells.names import Names, loose, read_text, split_names
from islands.formats.tables.cells.notation import shown_cell
from islands.formats.tables.instance.instance_table import InstanceTable, says_none
from islands.formats.tables.words import LISTS, keyword
from islands.formats.tables.workbooks.sheet import Cell, CellError
from islands.model.instance import Tool

_COUNT_FIRST = re.compile(r"(?P<count>[0-9]{1,9})(?: ?[x×*] | ?[×*]| )\s*(?P<name>\S.*)", re.IGNORECASE)
_COUNT_LAST = re.compile(
    r"(?P<name>.*?\S)(?: x ?| ?[×*:=] ?| ?\((?=[0-9]+\)))(?P<count>[0-9]{1,9})\)?", re.IGNORECASE
)
_PLURALS = ("s", "es", "e", "n", "en")
_LONGEST_NEED = 200


def needs_text(needs: Mapping[str, int]) -> str:
    """As it reads back."""
    if all(re.fullmatch(r"[^\W\d][\w-]*", name) and not says_none(name) for name in needs):
        return ", ".join(name if count == 1 else f"{count} x {name}" for name, count in needs.items())
    return json.dumps(dict(needs), ensure_ascii=False)


def listed_tools(table: InstanceTable, steps: InstanceTable) -> list[Tool]:
    if not (steps.has("needs") or _is_sound(table)):
        table.warn(table.label, "it is not read, as no step needs a tool; name them in a column needs")
        return []
    names, counts = table.values("tool", read_text, ""), table.values("count", table.notation.whole_number, 1)
    return [Tool(name, count=count) for name, count in zip(names, counts, strict=True)]


class Tools:
    """`needs` has what each row of the operations needs, if it says."""

    def __init__(self, listed: Sequence[Tool], steps: InstanceTable) -> None:
        self.tools, self._is_listed = list(listed), bool(listed)
        self._names = Names("tool", (tool.id for tool in self.tools))
        self._named: dict[str, str] = {}
        self.needs: list[dict[str, int] | None] = steps.values("needs", self._read_needs, None)
        self.tools += [Tool(name) for name in self._named.values()]
        if self._named:
            steps.findings.notes.append("there is no table of tools, so each tool exists once")
        if not steps.has("needs"):
            steps.leave_unread("tool_count", "no tool is named, so add a column needs")
        for row, count in enumerate(steps.values("tool_count", steps.notation.whole_number, None)):
            if count is not None and (needs := self.needs[row]):
                if list(needs.values()) != [1]:
                    steps.fault(row, "tool_count", "the row's needs have their own counts; keep one of them")
                self.needs[row] = dict.fromkeys(needs, count)

    def _read_needs(self, cell: Cell) -> dict[str, int] | None:
        """`rack`, `2 racks`, `mould, 2 x rack`, `rack: 2` or `rack (2)`."""
        text = read_text(cell)
        if whole := self._names.find(text):
            return {whole: 1}
        if says_none(cell):
            return None
        if (stated := _json_counts(text)) is not None:
            return {self._tool(name): count for name, count in stated.items()}
        needs: dict[str, int] = {}
        for piece in split_names(text, means_all=True):
            name, count = self._need(piece)
            needs[name] = needs.get(name, 0) + count
        return needs

    def _need(self, text: str) -> tuple[str, int]:
        if whole := self._names.find(text):
            return whole, 1
        if not LISTS["or"].isdisjoint(map(keyword, text.split()[1:-1])):
            mend = "make them one tool, with a count"
            raise CellError(f"{shown_cell(text)} offers a choice of tools, which a step cannot have; {mend}")
        plain = " ".join(text.split())
        match = len(text) <= _LONGEST_NEED and (_COUNT_FIRST.fullmatch(plain) or _COUNT_LAST.fullmatch(plain))
        return (self._tool(match["name"]), int(match["count"])) if match else (self._tool(text), 1)

    def _tool(self, text: str) -> str:
        if not self._is_listed:
            return self._named.setdefault(loose(text), text)
        forms = (text, *(text.removesuffix(ending) for ending in _PLURALS), *(text + end for end in _PLURALS))
        return next(filter(None, map(self._names.find, forms)), None) or self._names.read(text)


def _is_sound(table: InstanceTable) -> bool:
    """A list that no step refers to may hold anything, and is no reason to refuse the file."""
    names, counts = table.cells("tool"), table.cells("count")
    is_named = all(isinstance(name, str | int) for name in names)
    return (
        is_named
        and len({str(name).strip() for name in names}) == len(names)
        and all(count is None or re.fullmatch(r"[1-9][0-9]{0,8}", str(count)) for count in counts)
    )


def _json_counts(text: str) -> dict[str, int] | None:
    """`{"a, b": 2}` keeps any ids apart."""
    try:
        stated = json.loads(text) if text.startswith('{"') else None
    except (ValueError, RecursionError):
        return None
    return stated if stated and all(type(count) is int for count in stated.values()) else None
