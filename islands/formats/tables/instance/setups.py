"""Reads the setups, and gives each machine its table."""

import re
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from islands.formats.tables.cells.clock import TableClock
from islands.formats.tables.cells.names import (
    ANY_FAMILY,
    SAME_FAMILY,
    Names,
    is_wildcard,
    loose,
    read_family,
    read_text,
)
from islands.formats.tables.instance.down import read_resources
from islands.formats.tables.instance.durations import duration_reader
from islands.formats.tables.instance.findings import some
from islands.formats.tables.instance.instance_table import InstanceTable, says_none
from islands.formats.tables.instance.squares import Square
from islands.formats.tables.instance.tidying import fill_down
from islands.formats.tables.layouts.columns import is_plain_title, remark
from islands.formats.tables.words import COLUMNS, TITLES, UNITS, keyword
from islands.formats.tables.workbooks.sheet import CellError
from islands.model.instance import Machine, SetupTable
from islands.model.validation.faults import Place, shown

_WILDCARDS = {(ANY_FAMILY, ANY_FAMILY): "default", (ANY_FAMILY, SAME_FAMILY): "same"}
_FOR_ALL = "setups"
_PLAIN_WORDS = {*TITLES, *COLUMNS["setups"], *UNITS, "", "in", "times", "family", "product", "sheet", "csv"}


class Setups:
    """`sources` has the table and row of each value, by its place within the instance's setups."""

    def __init__(self, machines: Sequence[Machine], listed: InstanceTable, clock: TableClock) -> None:
        self.tables: dict[str, SetupTable] = {}
        self.sources: dict[Place, tuple[InstanceTable, int]] = {}
        self._machines, self._listed, self._clock = machines, listed, clock
        self._wanted = listed.values("setups", read_text, None) if listed else [None] * len(machines)
        self._asked = Names("setup table", sorted(filter(None, set(self._wanted))))
        self._machine_names = Names("machine", (machine.id for machine in machines), listed.findings.centres)

    def add(self, table: InstanceTable, families: Names) -> None:
        if not isinstance(table, Square):
            fill_down(table, "table")
            fill_down(table, "from")
        family = partial(read_family, in_use=families)
        columns = zip(
            self._table_names(table),
            table.values("from", family, None),
            table.values("to", family, None),
            table.values("time", duration_reader(table, "time", self._clock), 0),
            zip(table.cells("from"), table.cells("to"), strict=True),
            strict=True,
        )
        for row, (name, before, after, time, cells) in enumerate(columns):
            if name is None:
                continue
            setups = self.tables.setdefault(name, SetupTable())
            self.sources.setdefault((name,), (table, row))
            if before is None or after is None:
                continue
            if not any(map(is_wildcard, cells)) and isinstance(setups.pairs, list):
                self.sources[name, "pairs", len(setups.pairs)] = table, row
                setups.pairs.append((before, after, time))
            elif (key := _WILDCARDS.get((loose(str(cells[0])), loose(str(cells[1]))))) is None:
                table.fault(
                    row, "to", "only * to * and * to same are known; name both families for any other pair"
                )
            elif (
                self.sources.setdefault((name, key), (table, row)) != (table, row)
                and getattr(setups, key) != time
            ):
                table.fault(row, "time", f"the table has another {key} time; keep one")
            else:
                setattr(setups, key, time)

    def _table_names(self, table: InstanceTable) -> list[str | None]:
        """Spellings that differ in case or spaces are one table, unless machines tell them apart."""
        if isinstance(table, Square):
            named = {corner: self._named_in(corner, table) for corner in dict.fromkeys(table.corners)}
            return [named[corner] for corner in table.corners]
        if not table.has("table"):
            return [self._named_in((table.title,), table)] * len(table) if table else []
        names = table.values("table", read_text, None)
        if table.cells("table")[0] is None:
            table.fault(0, "table", "the cell is empty; name a table or a machine")
        spellings = {name: self._spelling(name) or name for name in filter(None, set(names))}
        return [spellings.get(name, name) if name is not None else None for name in names]

    def _spelling(self, name: str) -> str | None:
        matches = self._asked.matches(name) or self._machine_names.matches(name)
        return matches[0] if len(matches) == 1 else None

    def _named_in(self, texts: Sequence[str], table: InstanceTable) -> str | None:
        """The table or machine that a square's corner or title names. With none, it is for all."""
        for text in (text.replace(f"({remark(text)})", "") for text in texts):
            words = re.findall(r"[^\W_]+", text[:200])
            rest = " ".join(word for word in words if keyword(word) not in _PLAIN_WORDS)
            if found := next(
                filter(None, map(self._spelling, (text.strip(), rest, rest.replace(" ", "-"), *words))), None
            ):
                return found
        if not is_plain_title(table.title) and keyword(table.title) not in table.findings.mapped_titles:
            table.warn(
                table.label,
                "these setups are not read, as they name no machine and no machine's table; name one",
            )
            return None
        unmet = [
            name
            for name in dict.fromkeys(filter(None, self._wanted))
            if name not in self.tables and not name[0].isdigit()
        ]
        if len(unmet) == 1:
            return unmet[0]
        if texts[0].strip() != _FOR_ALL and self._users(texts[0].strip()):
            return texts[0].strip()
        if sum(machine.kind != "shared" for machine in self._machines) > 1:
            message = (
                "these setups name no machine and no machine's table, "
                "so they hold for every machine without its own"
            )
            table.warn(table.label, f"{message}; name the machine, or write * for all")
        return _FOR_ALL

    def _users(self, name: str) -> list[Machine]:
        """The machines that a name in the place of a table stands for."""
        try:
            named = () if name == _FOR_ALL else read_resources(name, self._machine_names)
        except CellError:
            return []
        return [
            machine
            for machine in self._machines
            if (machine.id in named if named else machine.kind != "shared")
        ]

    def assign(self) -> None:
        for row, (machine, wanted) in enumerate(zip(self._machines, self._wanted, strict=True)):
            if wanted is not None:
                machine.setups = self._wanted_table(wanted, row)
        used = {machine.setups for machine in self._machines}
        others = [name for name in self.tables if name not in used and (name,) in self.sources]
        # Rows for all machines come first, so that those for one can override them.
        for name, users in sorted(
            ((name, self._users(name)) for name in others), key=lambda pair: -len(pair[1])
        ):
            table, row = self.sources[(name,)]
            if not users or ("tables" in table.findings.accepted and not table.is_borrowed("table")):
                table.warn(
                    table.place(row, "table"),
                    f"no machine uses this table, and none is named {shown(name)}; check its name",
                    "tables",
                )
                continue
            for machine in users:
                if machine.setups is None:
                    machine.setups = name
                elif name != _FOR_ALL:
                    machine.setups = self._merged(machine.setups, name)
            table.findings.notes.append(
                f"the setups {shown(name)} hold for {some([each.id for each in users])}"
            )

    def _wanted_table(self, wanted: str, row: int) -> str | None:
        """A time in place of a name is that of every changeover. Validation reports any other name."""
        if wanted in self.tables:
            return wanted
        if matches := Names("setup table", self.tables).matches(wanted):
            return matches[0]
        cell = self._listed.cells("setups")[row]
        try:
            time = duration_reader(self._listed, "setups", self._clock)(cell)
        except CellError:
            return None if says_none(cell) else wanted
        self.tables[f"{time} {self._clock.unit}"] = SetupTable(default=time)
        return f"{time} {self._clock.unit}"

    def _merged(self, general: str, special: str) -> str:
        if general not in self.tables:
            return general
        name, own = f"{general} + {special}", self.tables[special]
        stated = {key: getattr(own, key) for key in ("same", "default") if (special, key) in self.sources}
        listed = {pair[:2] for pair in own.pairs}
        pairs = [*own.pairs, *(pair for pair in self.tables[general].pairs if pair[:2] not in listed)]
        self.tables[name] = replace(self.tables[general], pairs=pairs, **stated)
        return name
