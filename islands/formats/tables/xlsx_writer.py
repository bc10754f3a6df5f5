"""Writes tables as a workbook, with real time cells, and with text that stays text."""

import io
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from decimal import Decimal
from itertools import pairwise
from typing import Any

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.worksheet.datavalidation import DataValidation
from openpyxl.worksheet.pagebreak import Break

from islands.formats.tables.csv_file import decimal_text
from islands.formats.tables.sheet import Cell, Grid, column_letters
from islands.model import limits

_NEEDS_ESCAPE = re.compile("[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4})")
_DIGITS_KEPT = 15
_ROWS_MEASURED = 500
_WIDEST_COLUMN = 50
_ALARM_WIDTH = 140
_MOST_UPRIGHT_COLUMNS = 8
_MOST_NAMES = 2000
_MOST_PAGE_BREAKS = 1000  # Excel takes 1,026


@dataclass(frozen=True, kw_only=True)
class Look:
    """How a sheet is shown. `hints` and `choices` go by heading, for columns that are to be filled in.

    `names_from` offers the first column of another sheet as the choices. A locked sheet has no password,
    and can still be filtered.
    """

    hints: Mapping[str, str] = field(default_factory=dict)
    choices: Mapping[str, Sequence[str]] = field(default_factory=dict)
    names_from: Mapping[str, str] = field(default_factory=dict)
    is_prose: bool = False
    is_locked: bool = False
    is_alarm: bool = False
    pages_by_first_column: bool = False


def encode(sheets: Mapping[str, Grid], looks: Mapping[str, Look] | None = None) -> bytes:
    workbook = Workbook(write_only=True)
    workbook.properties.creator = "islands"
    for title, grid in sheets.items():
        sheet, look = workbook.create_sheet(title), (looks or {}).get(title, Look())
        _lay_out(sheet, grid)
        _apply(sheet, grid, look)
        sheet.append([_heading(sheet, name, name in look.hints) for name in grid.header])
        make = _wrapped if look.is_alarm or look.is_prose else _cell
        for row in grid.rows:
            sheet.append([None if value is None else make(sheet, value) for value in row])
    buffer = io.BytesIO()
    workbook.save(buffer)
    return buffer.getvalue()


def _lay_out(sheet: Any, grid: Grid) -> None:
    sheet.freeze_panes = "A2"
    sheet.print_title_rows = "1:1"
    sheet.sheet_properties.pageSetUpPr.fitToPage = True
    sheet.page_setup.fitToHeight = 0
    if len(grid.header) > _MOST_UPRIGHT_COLUMNS:
        sheet.page_setup.orientation = "landscape"
    sheet.auto_filter.ref = f"A1:{column_letters(len(grid.header) - 1)}{len(grid.rows) + 1}"
    for column, heading in enumerate(grid.header):
        widest = max((len(str(row[column])) for row in grid.rows[:_ROWS_MEASURED]), default=0)
        # The heading shares its cell with the filter's button.
        width = min(_WIDEST_COLUMN, max(len(heading) + 5, widest + 2))
        sheet.column_dimensions[column_letters(column)].width = width


def _apply(sheet: Any, grid: Grid, look: Look) -> None:
    for column, heading in enumerate(grid.header):
        if heading in look.hints or heading in look.choices:
            guide = DataValidation(allow_blank=True, prompt=look.hints.get(heading), showInputMessage=True)
            if heading in look.choices:
                guide.type, guide.formula1 = "list", '"{}"'.format(",".join(look.choices[heading]))
            elif heading in look.names_from:
                guide.type, guide.formula1 = "list", f"'{look.names_from[heading]}'!$A$2:$A${_MOST_NAMES}"
            guide.add(f"{column_letters(column)}2:{column_letters(column)}{limits.MAX_SHEET_ROWS}")
            sheet.data_validations.append(guide)
    if look.is_locked:
        protection = sheet.protection
        protection.sheet = True
        protection.autoFilter = protection.formatCells = protection.formatColumns = False  # False allows it
    if look.is_alarm:
        sheet.sheet_properties.tabColor = "E8850C"
    if look.is_alarm or look.is_prose:
        sheet.column_dimensions["A"].width = _ALARM_WIDTH
    if look.pages_by_first_column:
        ends = [at for at, (row, after) in enumerate(pairwise(grid.rows), 2) if row[0] != after[0]]
        sheet.row_breaks.brk = [Break(id=row) for row in ends[:_MOST_PAGE_BREAKS]]


def _heading(sheet: Any, name: str, is_to_fill_in: bool) -> Any:
    cell = WriteOnlyCell(sheet, name)
    cell.font = Font(bold=True)
    cell.fill = PatternFill("solid", fgColor="FFF2B3" if is_to_fill_in else "DDE5EE")
    return cell


def _wrapped(sheet: Any, value: Cell) -> Any:
    cell = _literal(sheet, _escaped(str(value)))
    cell.number_format, cell.alignment = "General", Alignment(wrap_text=True, vertical="top")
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
    text = _escaped(text)
    return text if text[:1].isalpha() else _literal(sheet, text)


def _escaped(text: str) -> str:
    return _NEEDS_ESCAPE.sub(lambda match: f"_x{ord(match[0]):04X}_", text)


def _literal(sheet: Any, text: str) -> Any:
    # The text format keeps =SUM(A1) and 007 as they are when somebody edits the cell, too.
    cell = _formatted(sheet, text, "@")
    cell.data_type = "s"
    return cell


def _formatted(sheet: Any, value: str | datetime | timedelta, number_format: str) -> Any:
    cell = WriteOnlyCell(sheet, value)
    cell.number_format = number_format
    return cell
