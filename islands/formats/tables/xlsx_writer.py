"""Writes tables as a workbook, with real time cells, and with text that stays text."""

import io
import re
from collections.abc import Mapping
from datetime import datetime, timedelta
from decimal import Decimal
from typing import Any

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Font, PatternFill

from islands.formats.tables.csv_file import decimal_text
from islands.formats.tables.sheet import Cell, Grid, column_letters

_NEEDS_ESCAPE = re.compile("[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4})")
_DIGITS_KEPT = 15
_ROWS_MEASURED = 500
_WIDEST_COLUMN = 50


def encode(sheets: Mapping[str, Grid]) -> bytes:
    workbook = Workbook(write_only=True)
    workbook.properties.creator = "islands"
    for title, grid in sheets.items():
        sheet = workbook.create_sheet(title)
        _lay_out(sheet, grid)
        sheet.append([_heading(sheet, name) for name in grid.header])
        for row in grid.rows:
            sheet.append([_cell(sheet, value) for value in row])
    buffer = io.BytesIO()
    workbook.save(buffer)
    return buffer.getvalue()


def _lay_out(sheet: Any, grid: Grid) -> None:
    sheet.freeze_panes = "A2"
    sheet.print_title_rows = "1:1"
    sheet.sheet_properties.pageSetUpPr.fitToPage = True
    sheet.page_setup.fitToHeight = 0
    sheet.auto_filter.ref = f"A1:{column_letters(len(grid.header) - 1)}{len(grid.rows) + 1}"
    for column, heading in enumerate(grid.header):
        widest = max((len(str(row[column])) for row in grid.rows[:_ROWS_MEASURED]), default=0)
        # The heading shares its cell with the filter's button.
        width = min(_WIDEST_COLUMN, max(len(heading) + 5, widest + 2))
        sheet.column_dimensions[column_letters(column)].width = width


def _heading(sheet: Any, name: str) -> Any:
    cell = WriteOnlyCell(sheet, name)
    cell.font = Font(bold=True)
    cell.fill = PatternFill("solid", fgColor="DDE5EE")
    return cell


def _cell(sheet: Any, value: Cell) -> Any:
    if isinstance(value, float | Decimal) and len(Decimal(str(value)).as_tuple().digits) > _DIGITS_KEPT:
        value = decimal_text(value)
    elif isinstance(value, int) and abs(value) >= 10**_DIGITS_KEPT:
        value = str(value)
    if isinstance(value, str):
        return _text(sheet, value)
    if isinstance(value, datetime):
        return _formatted(sheet, value, "yyyy-mm-dd hh:mm" + ":ss" * bool(value.second))
    if isinstance(value, timedelta):
        return _formatted(sheet, value, "[h]:mm" + ":ss" * bool(value.seconds % 60))
    return value


def _text(sheet: Any, text: str) -> Any:
    text = _NEEDS_ESCAPE.sub(lambda match: f"_x{ord(match[0]):04X}_", text)
    if text[:1].isalpha():
        return text
    # The text format keeps =SUM(A1) and 007 as they are when somebody edits the cell, too.
    cell = _formatted(sheet, text, "@")
    cell.data_type = "s"
    return cell


def _formatted(sheet: Any, value: str | datetime | timedelta, number_format: str) -> Any:
    cell = WriteOnlyCell(sheet, value)
    cell.number_format = number_format
    return cell
