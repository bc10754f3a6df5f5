"""Reads the values of an .xls workbook, and its struck, hidden, merged and faulty cells."""

import io

import xlrd

from islands.formats.tables.workbooks import xlsx_values
from islands.formats.tables.workbooks.sheet import Cell, Merged, Row
from islands.formats.tables.workbooks.sheet_marks import Content, Marks, check_size


def read(data: bytes, source: str) -> Content | None:
    """None if the file cannot be read."""
    try:
        book = xlrd.open_workbook(
            file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
        )
        size = sum(sheet.nrows * sheet.ncols for sheet in book.sheets())
        styles = _Styles(book)
        sheets = {sheet.name: _read_sheet(sheet, styles) for sheet in book.sheets()}
    except Exception:  # On a damaged file, xlrd raises whatever its parsing runs into.
        return None
    check_size(size, source)
    return Content(sheets, {sheet.name for sheet in book.sheets() if sheet.visibility})


class _Styles:
    def __init__(self, book: xlrd.book.Book) -> None:
        epoch = xlsx_values.EPOCH_1904 if book.datemode else xlsx_values.EPOCH_1900
        formats = {
            key: each.format_str or "" for key, each in book.format_map.items()
        } | xlsx_values.BUILT_IN_FORMATS
        self.meanings = [
            xlsx_values.meaning(formats.get(style.format_key, ""), epoch) for style in book.xf_list
        ]
        self.struck = [book.font_list[style.font_index].struck_out for style in book.xf_list]


def _read_sheet(sheet: xlrd.sheet.Sheet, styles: _Styles) -> tuple[list[Row], Marks]:
    marks = Marks(
        hidden={row + 1 for row, info in sheet.rowinfo_map.items() if info.hidden},
        merged=[Merged(column, first + 1, last) for first, last, column, _ in sheet.merged_cells],
    )
    rows: list[Row] = []
    for row in range(sheet.nrows):
        cells: dict[int, Cell] = {}
        for column, (kind, value) in enumerate(zip(sheet.row_types(row), sheet.row_values(row), strict=True)):
            if kind == xlrd.XL_CELL_ERROR:
                marks.errors.add((row + 1, column))
            elif value != "":
                style = sheet.cell_xf_index(row, column)
                cells[column] = _cell(kind, value, styles.meanings[style])
                marks.struck.update([(row + 1, column)] * styles.struck[style])
        rows += [(row + 1, cells)] if cells else []
    return rows, marks


def _cell(kind: int, value: str | float, meaning: xlsx_values.Meaning) -> Cell:
    if isinstance(value, str):
        return value
    return bool(value) if kind == xlrd.XL_CELL_BOOLEAN else meaning(float(value))
