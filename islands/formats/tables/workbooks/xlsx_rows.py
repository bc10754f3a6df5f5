"""A sheet's rows as XML. openpyxl writes all else, but takes ten times as long over each cell."""

import re
from collections.abc import Iterator
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from functools import lru_cache
from typing import Any
from xml.sax.saxutils import escape

from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Alignment
from openpyxl.utils.datetime import to_excel

from islands.formats.tables.workbooks.sheet import Cell, Grid, column_letters, decimal_text

_NEEDS_ESCAPE = re.compile("[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4})")
_DIGITS_KEPT = 15
_LONGEST_TEXT = 32_767
_CELLS_REMEMBERED = 2**16


class RowWriter:
    """`sheet` is openpyxl's, and notes each style that is used, so its workbook is saved afterwards."""

    def __init__(self, sheet: Any, wraps_text: bool) -> None:
        self._sheet, self._wraps_text = sheet, wraps_text
        self._styles: dict[str, int] = {}

    def rows(self, grid: Grid) -> Iterator[bytes]:
        """From the second row on, since the first is the header."""
        rest_of = lru_cache(_CELLS_REMEMBERED, typed=True)(self._after_address)
        letters = [column_letters(column) for column in range(len(grid.header))]
        for number, row in enumerate(grid.rows, start=2):
            cells = [
                f'<c r="{letter}{number}"{rest_of(value)}'
                for letter, value in zip(letters, row, strict=False)
                if value is not None and value != ""
            ]
            yield f'<row r="{number}">{"".join(cells)}</row>'.encode()

    def _after_address(self, value: Cell | time) -> str:
        if isinstance(value, bool):
            return f' t="b"><v>{int(value)}</v></c>'
        if isinstance(value, int) and abs(value) < 10**_DIGITS_KEPT:
            return f' t="n"><v>{int(value)}</v></c>'
        if isinstance(value, float | Decimal):
            if len(Decimal(str(value)).as_tuple().digits) > _DIGITS_KEPT:
                return self._text(decimal_text(value))
            return f' t="n"><v>{float(value):.16g}</v></c>'
        if isinstance(value, date | time | timedelta):
            return f'{self._style(_time_format(value))} t="n"><v>{to_excel(value):.16g}</v></c>'
        return self._text(str(value))

    def _text(self, text: str) -> str:
        text = _NEEDS_ESCAPE.sub(lambda match: f"_x{ord(match[0]):04X}_", text)[:_LONGEST_TEXT]
        # The text format keeps =SUM(A1) and 007 as they are when somebody edits the cell, too.
        style = self._style("General") if self._wraps_text else "" if text[:1].isalpha() else self._style("@")
        space = ' xml:space="preserve"' if text != text.strip() else ""
        return f'{style} t="inlineStr"><is><t{space}>{escape(text)}</t></is></c>'

    def _style(self, number_format: str) -> str:
        if number_format not in self._styles:
            sample = WriteOnlyCell(self._sheet)
            sample.number_format = number_format
            if self._wraps_text:
                sample.alignment = Alignment(wrap_text=True, vertical="top")
            self._styles[number_format] = sample.style_id
        return f' s="{self._styles[number_format]}"'


def _time_format(value: date | time | timedelta) -> str:
    if isinstance(value, timedelta):
        return "[h]:mm" + ":ss" * bool(value.seconds % 60)
    if isinstance(value, datetime | time):
        return "yyyy-mm-dd " * isinstance(value, datetime) + "hh:mm" + ":ss" * bool(value.second)
    return "yyyy-mm-dd"
