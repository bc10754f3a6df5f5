"""Reads an instance from its sheets, with the planners' words if it can, and without them if it must."""

import warnings
from collections.abc import Callable, Sequence
from dataclasses import replace

from islands.formats.reading import Origin, Reading
from islands.formats.tables.cells.names import Names
from islands.formats.tables.cells.notation import Notation
from islands.formats.tables.instance import down, settings
from islands.formats.tables.instance.choosing import MAIN_TABLES, Choice, Part, Vocabulary
from islands.formats.tables.instance.findings import Findings
from islands.formats.tables.instance.instance_table import InstanceTable
from islands.formats.tables.instance.machine_columns import MachineColumns, machine_columns
from islands.formats.tables.instance.reader import InstanceReader
from islands.formats.tables.instance.squares import Square, is_square, with_wildcards
from islands.formats.tables.layouts.columns import INSTANCE_TABLES, table_named
from islands.formats.tables.words import TITLES, keyword
from islands.formats.tables.workbooks.sheet import Sheet
from islands.model.errors import InputError, InputWarning


def read(
    parts: Sequence[Part], noun: str, source: str, origin: Origin | None, *, saved_together: bool
) -> Reading:
    """Only parts that are `saved_together` vouch for each other's dates and decimals.

    Tables that are complete in the product's own words may have any further columns and sheets. So if
    those cannot be read as what their names suggest, that is a warning and no refusal.
    """

    def attempt(vocabulary: Vocabulary, findings: Findings) -> Reading:
        shared = Notation()
        return _attempt(
            parts, noun, vocabulary, findings, (lambda: shared) if saved_together else Notation, origin
        )

    first = Findings(source)
    try:
        reading = attempt(Vocabulary(), first)
    except InputError as error:
        is_own = set(MAIN_TABLES) <= {table_named(part.title) for part in parts}
        second = _without_faulty_parts(attempt, first) if is_own and first.taken else None
        if second is None:
            issue(first.warnings)
            raise
        reading = second
        reading.warnings[:0] = [f"{line} (until then, it is left out)" for line in str(error).splitlines()]
    reading.warnings = list(dict.fromkeys(reading.warnings))
    issue(reading.warnings)
    return reading


def _without_faulty_parts(
    attempt: Callable[[Vocabulary, Findings], Reading], first: Findings
) -> Reading | None:
    reading = None
    for vocabulary in (Vocabulary(borrows=False), Vocabulary(refused=frozenset(first.blamed))):
        try:
            reading = attempt(vocabulary, Findings(first.source or ""))
        except InputError:
            break
    return reading


def issue(messages: list[str]) -> None:
    for message in dict.fromkeys(messages):
        warnings.warn(message, InputWarning, stacklevel=2)


def _attempt(
    parts: Sequence[Part],
    noun: str,
    vocabulary: Vocabulary,
    findings: Findings,
    notation: Callable[[], Notation],
    origin: Origin | None,
) -> Reading:
    source = findings.source or ""
    titled = [
        part
        for part in parts
        if table_named(part.title) == "settings" or "settings" in TITLES.get(keyword(part.title), ())
    ]
    for part in Choice(titled, vocabulary, noun).parts.get("settings", ()):
        mapped = settings.read_mappings(
            open_table("settings", part, vocabulary, Notation(), Findings(source))
        )
        vocabulary = replace(vocabulary, headings=mapped.headings, titles=mapped.titles)
    findings.mapped_titles = frozenset(vocabulary.titles)
    choice = Choice(parts, vocabulary, noun)
    # The machines say how the operations may be laid out.
    listed = open_table(
        "machines", choice.parts.get("machines", [None])[0], vocabulary, Notation(), Findings(source)
    )
    cells = {cell for name in ("machine", "machine 2", "centre") for cell in listed.cells(name)} - {None}
    machines = Names("machine", (str(cell).strip() for cell in cells)) if cells else None
    if listed.has("rate"):
        choice = Choice(parts, vocabulary := replace(vocabulary, has_speeds=True), noun)
    choice.report(findings)
    if "operations" not in choice.parts:
        columns = "with the columns job, step, machine and time"
        findings.add("", f"there is no {noun} of operations; add one named operations, {columns}")
    tables = {
        name: [
            open_table(name, part, vocabulary, notation(), findings, machines)
            for part in choice.parts.get(name, [None])
        ]
        for name in INSTANCE_TABLES
    }
    every = [table for listed in tables.values() for table in listed]
    titles, findings.taken = (
        findings.taken,
        findings.taken + [taken for table in every for taken in table.taken()],
    )
    # Without its header or with slipped rows, a table would make every other look wrong.
    findings.raise_any()
    if not vocabulary.borrows and "step" not in tables["operations"][0].columns:
        raise InputError(f"{source}: the operations have no column step")
    reader = InstanceReader(tables, findings, origin)
    instance = reader.instance(source)
    taken = titles + [taken for table in every for taken in table.taken()]
    return Reading(
        instance, findings.warnings, list(dict.fromkeys(taken)), list(dict.fromkeys(findings.notes)), reader
    )


def open_table(
    name: str,
    part: Part | None,
    vocabulary: Vocabulary,
    notation: Notation,
    findings: Findings,
    machines: Names | None = None,
) -> InstanceTable:
    sheet = Sheet(name, []) if part is None else part.load(vocabulary.layout(name))
    layout = vocabulary.layout(name, sheet.label)
    if name == "setups" and part is not None and is_square(sheet, layout):
        return Square(sheet, part.title, notation, findings)
    if name == "operations" and vocabulary.borrows and (columns := machine_columns(sheet, layout, machines)):
        table = MachineColumns(layout, sheet, notation, findings, columns)
        if machines:
            findings.notes.append(table.reading)
        else:
            table.warn(table.label, f"{table.reading}; list them in a table of machines to be sure")
        return table
    if name == "settings":
        sheet = settings.with_header(sheet)
    elif name == "setups":
        sheet = with_wildcards(sheet, layout)
    elif name == "down":
        sheet = down.with_header(sheet, layout)
    return InstanceTable(layout, sheet, notation, findings)
