"""Reads the settings table, and the keywords that cells may hold."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from datetime import datetime, time, timedelta
from typing import Any, TypeVar

from islands.formats.json_document import format_fault
from islands.formats.tables.clock import DAY, UNIT_WORDS, read_moment
from islands.formats.tables.layout import keyword
from islands.formats.tables.names import read_text
from islands.formats.tables.notation import Notation, shown_cell
from islands.formats.tables.sheet import Cell, CellError
from islands.formats.tables.table import Table
from islands.model import limits
from islands.model.instance import MEASURES, Objective, TimeUnit
from islands.model.validation.faults import suggestion

Choice = TypeVar("Choice")


@dataclass
class Settings:
    name: str | None = None
    time_unit: TimeUnit = "min"
    origin: datetime | None = None
    objective: Objective = "flow_time"
    days: int | None = None
    format: int | None = None


def choice(cell: Cell, words: Mapping[str, Choice], expected: str) -> Choice:
    """What `cell` stands for among `words`, which are in the form that `keyword` gives."""
    word = keyword(str(cell)) if isinstance(cell, str | int) else ""
    if word not in words:
        raise CellError(f"{shown_cell(cell)} is not known here; write {expected}")
    return words[word]


def read_objective(cell: Cell) -> Objective:
    return choice(cell, {keyword(name): name for name in MEASURES}, ", ".join(MEASURES))


def read_format(cell: Cell, notation: Notation) -> int:
    version = notation.whole_number(cell)
    if fault := format_fault(version):
        raise CellError(fault)
    return version


def read_settings(table: Table) -> tuple[Settings, dict[str, int]]:
    """The settings, and the row of each one that is stated."""
    readers: dict[str, Callable[[Cell], Any]] = {
        "format": lambda cell: read_format(cell, table.notation),
        "name": _name,
        "time_unit": lambda cell: choice(cell, UNIT_WORDS, "min, s or h"),
        "origin": lambda cell: _origin(cell, table.notation),
        "objective": read_objective,
        "days": lambda cell: _days(cell, table.notation),
    }
    keys = {keyword(key): key for key in readers}
    settings, rows = Settings(), dict[str, int]()
    for index, written in enumerate(table.values("key", read_text, None)):
        if written is None:
            continue
        key = keys.get(keyword(written))
        if key is None:
            mend = suggestion(written, readers, f"remove it, or use one of {', '.join(readers)}")
            table.fault(index, "key", f"this is no setting; {mend}")
        elif rows.setdefault(key, index) != index:
            table.fault(index, "key", f"{key} is set twice; remove one")
        elif table.cells("value")[index] is not None:
            value = table.value(index, "value", readers[key])
            if value is not None:
                setattr(settings, key, value)
    return settings, rows


def _name(cell: Cell) -> str:
    """A plan is often named after its day, which a spreadsheet turns into a date."""
    return read_text(cell) if isinstance(cell, str | bool) else str(cell).removesuffix(" 00:00:00")


def _origin(cell: Cell, notation: Notation) -> datetime:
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
