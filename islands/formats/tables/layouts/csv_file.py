"""CSV files: read with whatever separates their columns, written so that nothing becomes a formula."""

import csv
import io
import re
from collections.abc import Iterator
from datetime import datetime, timedelta
from decimal import Decimal
from functools import lru_cache
from itertools import islice

from islands.formats.tables.layouts.columns import Layout
from islands.formats.tables.layouts.header import HEADER_SEARCH_ROWS, MOST_HEADINGS
from islands.formats.tables.workbooks.sheet import Cell, Grid, Row, Sheet, decimal_text
from islands.model.errors import InputError

_DELIMITERS = ",;\t|"
_HEAD = 2**16
# Some programs write ="007" to keep a spreadsheet from dropping the zeros.
_KEPT_AS_TEXT = re.compile(r'="([^"]*)"')
# A spreadsheet may split on any of the delimiters, whichever the file was written with.
_NEEDS_QUOTES = re.compile(r'[,;\t|"\r\n]')


def read_sheet(text: str, label: str, layout: Layout, source: str) -> Sheet:
    head = text[:_HEAD]
    found = {candidate: _headings_found(head, candidate, layout) for candidate in _DELIMITERS}
    if layout.borrows and max(found.values()) < 2 and layout.name in ("setups", "settings"):
        # A square of setups has no known headings, and settings may have none at all.
        found = {candidate: sum(candidate in line for line in head.splitlines()) for candidate in "\t;|,"}
    delimiter = max(found, key=found.__getitem__)
    return Sheet(label, _rows(text, delimiter, f"{source}: {label}"), delimiter)


def headings_in(text: str, layout: Layout) -> int:
    return max(_headings_found(text[:_HEAD], candidate, layout) for candidate in _DELIMITERS)


def _reader(text: str, delimiter: str, strict: bool) -> Iterator[list[str]]:
    return csv.reader(
        io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True, strict=strict
    )


def _headings_found(head: str, delimiter: str, layout: Layout) -> int:
    filled = (row for row in _reader(head, delimiter, strict=False) if any(row))
    rows = islice(filled, HEADER_SEARCH_ROWS)
    return max((len(layout.headings_among(row[:MOST_HEADINGS])) for row in rows), default=0)


def _rows(text: str, delimiter: str, place: str) -> Iterator[Row]:
    has_wrapped_text = '="' in text
    number = 0
    try:
        for number, cells in enumerate(_reader(text, delimiter, strict=True), 1):
            if has_wrapped_text:
                cells = [match[1] if (match := _KEPT_AS_TEXT.fullmatch(cell)) else cell for cell in cells]
            if any(cells):
                yield number, dict(enumerate(cells))
    except csv.Error as error:
        mend = "close each quoted value just before its separator, and double any quote inside it"
        raise InputError(f"{place}, row {number + 1}: not valid CSV ({error}); {mend}") from None


def encode(grid: Grid) -> bytes:
    """Text must have been through `names.for_csv`. Excel needs a byte-order mark to read accents."""
    lines = [",".join(grid.header), *[",".join(map(_field, row)) for row in grid.rows], ""]
    text = "\n".join(lines)
    return text.encode("ascii" if text.isascii() else "utf-8-sig")


@lru_cache(maxsize=2**16, typed=True)
def _field(cell: Cell) -> str:
    if isinstance(cell, str):
        return '"{}"'.format(cell.replace('"', '""')) if _NEEDS_QUOTES.search(cell) else cell
    if isinstance(cell, float | Decimal):
        return decimal_text(cell)
    if isinstance(cell, datetime):
        return cell.isoformat(" ", "auto" if cell.second or cell.microsecond else "minutes")
    if isinstance(cell, timedelta):
        minutes, seconds = divmod(int(cell.total_seconds()), 60)
        return f"{minutes // 60:02}:{minutes % 60:02}" + (f":{seconds:02}" if seconds else "")
    return "" if cell is None else str(cell)
