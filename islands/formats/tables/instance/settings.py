"""Reads the settings table, and the keywords that cells may hold."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from datetime import datetime, time, timedelta
from typing import Any, TypeVar

from islands.formats.json_document import format_fault
from islands.formats.tables import words
from islands.formats.tables.cells.clock import DAY, UNIT_WORDS, read_moment
from islands.formats.tables.cells.names import read_text
from islands.formats.tables.cells.notation import Notation, shown_cell
from islands.formats.tables.instance.doubts import KINDS
from islands.formats.tables.layouts.columns import INSTANCE_TABLES, SETTINGS, keyword, table_named
from islands.formats.tables.layouts.header import find_header
from islands.formats.tables.layouts.table import Table
from islands.formats.tables.workbooks.sheet import Cell, CellError, Row, Sheet, is_blank
from islands.model import limits
from islands.model.errors import InputError
from islands.model.instance import Objective, TimeUnit
from islands.model.objective import parse_objective
from islands.model.validation.faults import suggestion

Choice = TypeVar("Choice")

_KEYS = words.meanings("settings")
_OBJECTIVES = words.meanings("objectives")
_MAPPING = re.compile(r"(heading|column|sheet|file)[\s:]+(.+)", re.IGNORECASE | re.DOTALL)
_COLUMNS = [
    prefix + column
    for name, layout in INSTANCE_TABLES.items()
    for column in layout.columns + layout.extras
    for prefix in ("", f"{name}.")
]


@dataclass
class Settings:
    """`now` stays a cell until the origin is known. `rows` has the row of each setting that is stated."""

    name: str | None = None
    time_unit: TimeUnit = "min"
    origin: datetime | None = None
    objective: Objective = "flow_time"
    days: int | None = None
    format: int | None = None
    now: Cell = None
    accept: frozenset[str] = frozenset()
    headings: dict[str, str] = field(default_factory=dict)
    titles: dict[str, str] = field(default_factory=dict)
    rows: dict[str, int] = field(default_factory=dict)


def choice(cell: Cell, words: Mapping[str, Choice], expected: str) -> Choice:
    """What `cell` stands for among `words`, which are in the form that `keyword` gives."""
    word = keyword(str(cell)) if isinstance(cell, str | int) else ""
    if word not in words:
        raise CellError(f"{shown_cell(cell)} is not known here; write {expected}")
    return words[word]


def read_objective(cell: Cell) -> Objective:
    try:
        return parse_objective(_OBJECTIVES.get(keyword(str(cell)), str(cell)))
    except InputError as error:
        raise CellError(str(error)) from None


def read_format(cell: Cell, notation: Notation) -> int:
    version = notation.whole_number(cell)
    if fault := format_fault(version):
        raise CellError(fault)
    return version


def with_header(sheet: Sheet) -> Sheet:
    """Settings are also written with no header, or side by side with their keys as the header."""
    rows = list(sheet.rows)
    header = find_header(SETTINGS, rows)
    if header is None or not SETTINGS.missing(header.positions):
        return sheet
    filled = [
        (number, {at: cell for at, cell in cells.items() if not is_blank(cell)}) for number, cells in rows
    ]
    keyed = [row for row in filled if row[1] and keyword(str(next(iter(row[1].values())))) in _KEYS]
    if not keyed:
        return sheet
    below = [row for row in filled if row[1] and row[0] > keyed[0][0]]
    key_column, keys = min(keyed[0][1]), keyed[0][1]
    if len(below) == 1 and len(keys) > 1 and all(keyword(str(key)) in _KEYS for key in keys.values()):
        pairs: list[Row] = [(below[0][0], {0: key, 1: below[0][1].get(at)}) for at, key in keys.items()]
        return Sheet(sheet.label, [(0, {0: "key", 1: "value"}), *pairs])
    return Sheet(sheet.label, [(0, {key_column: "key", key_column + 1: "value"}), keyed[0], *below])


def read_settings(table: Table) -> Settings:
    readers: dict[str, Callable[[Cell], Any]] = {
        "format": lambda cell: read_format(cell, table.notation),
        "name": _name,
        "time_unit": lambda cell: choice(cell, UNIT_WORDS, "min, s or h"),
        "origin": lambda cell: read_origin(cell, table.notation),
        "objective": read_objective,
        "days": lambda cell: _days(cell, table.notation),
        "now": lambda cell: cell,
        "accept": _accepted,
    }
    settings = read_mappings(table)
    for index, written in enumerate(table.values("key", read_text, None)):
        if written is None or words.is_quiet(written) or _MAPPING.fullmatch(written):
            continue
        key = _KEYS.get(keyword(written))
        if key is None:
            mend = suggestion(written, readers, f"remove it, or use one of {', '.join(readers)}")
            table.fault(index, "key", f"this is no setting; {mend}")
        elif settings.rows.setdefault(key, index) != index:
            table.fault(index, "key", f"{key} is set twice; remove one")
        elif table.cells("value")[index] is not None:
            value = table.value(index, "value", readers[key])
            if value is not None:
                setattr(settings, key, value)
    return settings


def read_mappings(table: Table) -> Settings:
    """Only the rows such as `heading Prio` and `sheet Week 2`, which the other tables need first."""
    settings = Settings()
    for index, written in enumerate(table.cells("key")):
        if match := _MAPPING.fullmatch(str(written).strip()):
            is_title = match[1].lower() in ("sheet", "file")
            if meant := table.value(index, "value", _table_name if is_title else _column_name):
                (settings.titles if is_title else settings.headings)[
                    keyword(match[2].removesuffix(".csv"))
                ] = meant
    return settings


def _table_name(cell: Cell) -> str:
    if name := table_named(str(cell)):
        return name
    raise CellError(f"{shown_cell(cell)} is no table; write one of {', '.join(INSTANCE_TABLES)}")


def _column_name(cell: Cell) -> str:
    expected = f"the name of a column, {suggestion(str(cell), _COLUMNS, 'such as due')}"
    names = {keyword(name): name for name in _COLUMNS} | {"speed": "machines.rate"}
    return choice(cell, names | dict.fromkeys(("basequantity", "operationsbasequantity"), "per"), expected)


def _accepted(cell: Cell) -> frozenset[str]:
    kinds = {kind: kind for kind in KINDS}
    return frozenset(
        choice(word, kinds, f"any of {', '.join(KINDS)}") for word in re.findall(r"\w+", str(cell))
    )


def _name(cell: Cell) -> str:
    """A plan is often named after its day, which a spreadsheet turns into a date."""
    return read_text(cell) if isinstance(cell, str | bool) else str(cell).removesuffix(" 00:00:00")


def read_origin(cell: Cell, notation: Notation) -> datetime:
    moment = read_moment(cell, notation)
    if moment is None or moment.day is None or (moment.time or timedelta()) >= DAY:
        raise CellError(
            f"{shown_cell(cell)} is not a local date and time; write one such as 2027-01-14 00:00"
        )
    return datetime.combine(moment.day, time()) + (moment.time or timedelta())


def _days(cell: Cell, notation: Notation) -> int:
    days = notation.whole_number(cell)
    if not 1 <= days <= limits.MAX_WINDOWS:
        raise CellError(
            f"{shown_cell(cell)} days are out of range; give from 1 to the limit of {limits.MAX_WINDOWS:,}"
        )
    return days
