"""What people do to a table that changes its meaning: totals, names written once, marks and gaps."""

import re
from collections.abc import Container, Iterable, Sequence

from islands.formats.tables.cells.basis import basis_of
from islands.formats.tables.cells.names import MARK, loose
from islands.formats.tables.instance.instance_table import InstanceTable
from islands.formats.tables.layouts.columns import DURATIONS, INSTANTS, is_rate, terms
from islands.formats.tables.words import LISTS, UNITS, is_one_of, keyword
from islands.formats.tables.workbooks.sheet import Cell, CellError
from islands.model.validation.faults import shown

_LABELS = ("job", "product", "machine", "team", "step", "name", "family")
_SUMMED = ("quantity", "time", "size", "capacity")
_COUNTS = ("quantity", "lot_size", "capacity", "size", "people", "weight", "done", "left")
_WORD = re.compile(r"[^\s:()]+")
_LETTERS_OR_DIGITS = re.compile(r"[^\W\d_]+|\d+")
_ROWS_NAMED = 10
_LONG_COLUMN = 8


def drop_totals(table: InstanceTable, anchor: str | None, in_use: Container[str] = ()) -> None:
    """A row of totals has nothing under `anchor`, and no other table refers to it. `in_use` are `loose`."""
    labels = [table.cells(column) for column in _LABELS if column in table.columns]
    anchors = table.cells(anchor or "")
    totals = set()
    for row in (row for row, cell in enumerate(anchors) if cell is None or is_one_of(cell, "totals")):
        texts = [cells[row] for cells in labels if cells[row] is not None]
        if any(map(_says_total, texts)) and not any(
            loose(str(text).lstrip(MARK)) in in_use for text in texts
        ):
            # With a step, it is work on a machine that has such a name.
            if anchors[row] is None or not isinstance(table.cells("step")[row], int | str):
                totals.add(row)
        elif not texts and row == len(table) - 1 and _sums_the_rest(table):
            totals.add(row)
    if totals:
        numbers = ", ".join(str(table.row_numbers[row]) for row in sorted(totals)[:_ROWS_NAMED])
        table.findings.notes.append(f"{table.label}: totals are left out, in row {numbers}")
        table.drop_rows(totals)


def _says_total(cell: Cell) -> bool:
    words = _WORD.findall(cell[:100]) if isinstance(cell, str) else []
    return bool(words) and any(is_one_of(text, "totals") for text in (cell, words[0], words[-1]))


def _sums_the_rest(table: InstanceTable) -> bool:
    for column in filter(table.has, _SUMMED):
        try:
            *parts, total = (float(table.notation.maybe_number(cell) or 0) for cell in table.cells(column))
        except (CellError, OverflowError):
            continue
        if len(parts) > 1 and total and abs(sum(parts) - total) < 1e-6:
            return True
    return False


def fill_down(table: InstanceTable, column: str) -> None:
    """A name that is written once stands for the rows below it too."""
    cells = table.cells(column)
    if None not in cells or not table.has(column):
        return
    filled = list(cells)
    for row in range(1, len(cells)):
        filled[row] = filled[row - 1] if cells[row] is None else cells[row]
    table.replace(column, filled)
    if any(cells[row] is not None and cells[row] == cells[row - 1] for row in range(1, len(cells))):
        row = cells.index(None)
        message = (
            f"the {column} is empty where other rows repeat theirs, so the one above is taken; fill it in"
        )
        table.warn(table.place(row, column), message)


def warn_of_marked_rows(table: InstanceTable) -> None:
    read = set(table.header.positions.values())
    struck = {number for number, position in table.sheet.struck if position in read}
    for numbers, state in ((struck, "struck through"), (set(table.sheet.hidden), "hidden")):
        rows = [row for row, number in enumerate(table.row_numbers) if number in numbers] if numbers else []
        for row in rows[:_ROWS_NAMED]:
            message = f"the row is {state}, but is read like any other; delete it if it no longer counts"
            table.warn(table.place(row), message)
        if len(rows) > _ROWS_NAMED:
            table.warn(table.label, f"{len(rows) - _ROWS_NAMED:,} more rows are {state}, and are read")


def check_remarks(table: InstanceTable) -> None:
    """A heading such as `Time (per 100)` or `Quantity (dozens)` says something that is not applied."""
    for column in filter(table.has, table.columns):
        said = table.remark(column)
        is_time = column in DURATIONS or column in INSTANTS or column == "rate"
        if not keyword(said) or is_one_of(said, "plain_remarks") or not (is_time or column in _COUNTS):
            continue
        if column == "weight":
            table.leave_unread(
                column, "weight is how much a job counts, so if that is meant, name it just weight"
            )
        elif not (_is_understood(said, column) if is_time else LISTS["pieces"].issuperset(terms(said))):
            message = f"{shown(said)} in the heading {shown(table.heading(column))} is not applied"
            mend = f"the values are read as {column} as they stand, so convert them if need be, and remove it"
            table.warn(table.column_place(column), f"{message}; {mend}")


def _is_understood(said: str, column: str) -> bool:
    words = terms(said)
    if column in ("time", "total") or (column == "rate" and is_rate(said)):
        return basis_of(words) is not None
    per = LISTS["lots"] if column == "lot_time" else ()
    rest = words[1:] if words and words[0] in UNITS else words
    return not rest or (len(rest) == 2 and rest[0] == "/" and rest[1] in per)


def warn_of_near_names(table: InstanceTable, noun: str, names: Iterable[str]) -> None:
    """Where no table lists the names, `Oven-1` beside `Oven 1` makes a second oven."""
    spellings: dict[tuple[str, ...], str] = {}
    for name in names:
        if (other := spellings.setdefault(tuple(_LETTERS_OR_DIGITS.findall(loose(name))), name)) != name:
            table.warn(
                table.label, f"{shown(other)} and {shown(name)} are two {noun}s; if not, spell them alike"
            )
            return


def sole_blank(cells: Sequence[object]) -> int | None:
    return cells.index(None) if len(cells) > 2 and cells.count(None) == 1 else None


def warn_of_blanks(table: InstanceTable, meanings: dict[str, str], rows: Iterable[int] | None = None) -> None:
    """One blank among full cells may be a slip. In a short table, a row with more blanks is just sparse."""
    rows = list(range(len(table)) if rows is None else rows)
    columns = {name: table.cells(name) for name in meanings if table.has(name)}
    for column, cells in columns.items():
        if (at := sole_blank([cells[row] for row in rows])) is None:
            continue
        row = rows[at]
        is_sparse = len(rows) < _LONG_COLUMN and sum(other[row] is None for other in columns.values()) > 1
        if not is_sparse and table.row_numbers[row] not in table.left_empty.get(column, ()):
            message = f"this is the only empty {column}, so {meanings[column]}; fill it in, or write none"
            table.warn(table.place(row, column), message)
