"""Reads the setups table."""

from functools import partial

from islands.formats.tables.clock import TableClock
from islands.formats.tables.layout import ANY_FAMILY, SAME_FAMILY
from islands.formats.tables.names import Names, is_wildcard, loose, read_family, read_text
from islands.formats.tables.table import Table
from islands.model.instance import Number, SetupTable
from islands.model.validation.faults import Place

_WILDCARDS = {(ANY_FAMILY, ANY_FAMILY): "default", (ANY_FAMILY, SAME_FAMILY): "same"}


def read_setups(
    table: Table, in_use: Names, wanted: set[str], clock: TableClock
) -> tuple[dict[str, SetupTable], dict[Place, int]]:
    """The setup tables, and the row of each of their values. `wanted` are the names that machines give."""
    family = partial(read_family, in_use=in_use)
    columns = zip(
        _table_names(table, wanted),
        table.values("from", family, None),
        table.values("to", family, None),
        table.values("time", partial(clock.duration, notation=table.notation), 0),
        zip(table.cells("from"), table.cells("to"), strict=True),
        strict=True,
    )
    tables: dict[str, SetupTable] = {}
    pairs: dict[str, list[tuple[str, str, Number]]] = {}
    rows: dict[Place, int] = {}
    for row, (name, before, after, time, cells) in enumerate(columns):
        if name is None:
            continue
        if name not in tables:
            tables[name] = SetupTable(pairs=pairs.setdefault(name, []))
            rows[(name,)] = row
            if name not in wanted:
                table.warn(table.place(row, "table"), "no machine uses this table; check its name")
        if before is None or after is None:
            continue
        if not any(map(is_wildcard, cells)):
            rows[name, "pairs", len(pairs[name])] = row
            pairs[name].append((before, after, time))
        elif (key := _WILDCARDS.get((loose(str(cells[0])), loose(str(cells[1]))))) is None:
            table.fault(
                row, "to", "only * to * and * to same are known; name both families for any other pair"
            )
        elif rows.setdefault((name, key), row) != row and getattr(tables[name], key) != time:
            table.fault(row, "time", f"the table has another {key} time; keep one")
        else:
            setattr(tables[name], key, time)
    return tables, rows


def _table_names(table: Table, wanted: set[str]) -> list[str | None]:
    """Spellings that differ in case or spaces are one table, unless machines tell them apart."""
    names = table.values("table", read_text, None)
    asked = Names("setup table", sorted(wanted))
    spellings = {}
    for name in set(names) - {None}:
        matches = asked.matches(str(name))
        spellings[name] = matches[0] if len(matches) == 1 else name
    return [spellings.get(name) for name in names]
