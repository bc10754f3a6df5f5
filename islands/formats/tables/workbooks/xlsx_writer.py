"""Writes tables as a workbook, with real time cells, and with text that stays text."""

import io
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any
from zipfile import ZIP_DEFLATED, ZipFile

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Font, PatternFill
from openpyxl.worksheet.datavalidation import DataValidation
from openpyxl.worksheet.pagebreak import Break

from islands.formats.tables.workbooks.sheet import Grid, column_letters
from islands.formats.tables.workbooks.xlsx_rows import RowWriter
from islands.model import limits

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
    bodies = []
    for title, grid in sheets.items():
        sheet, look = workbook.create_sheet(title), (looks or {}).get(title, Look())
        _lay_out(sheet, grid)
        _apply(sheet, grid, look)
        sheet.append([_heading(sheet, name, name in look.hints) for name in grid.header])
        bodies.append(b"".join(RowWriter(sheet, look.is_alarm or look.is_prose).rows(grid)))
    frame = io.BytesIO()
    workbook.save(frame)
    parts = [sheet.path.removeprefix("/") for sheet in workbook]
    return _with_rows(frame, dict(zip(parts, bodies, strict=True)))


def _with_rows(frame: io.BytesIO, bodies: Mapping[str, bytes]) -> bytes:
    """The saved workbook, with each sheet's rows put under its header."""
    whole = io.BytesIO()
    with ZipFile(frame) as source, ZipFile(whole, "w", ZIP_DEFLATED) as target:
        for name in source.namelist():
            head, end, tail = source.read(name).partition(b"</sheetData>")
            target.writestr(name, b"".join([head, bodies.get(name, b""), end, tail]))
    return whole.getvalue()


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
