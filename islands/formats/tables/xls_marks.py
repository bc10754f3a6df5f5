"""Finds the struck, hidden, merged and faulty cells of an .xls workbook."""

import io

import xlrd

from islands.formats.tables.sheet import Merged
from islands.formats.tables.sheet_marks import Marks, check_size


def read(data: bytes, source: str) -> dict[str, Marks] | None:
    """By the sheet's title. None if the file cannot be read."""
    try:
        book = xlrd.open_workbook(
            file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
        )
        struck = {
            index for index, style in enumerate(book.xf_list) if book.font_list[style.font_index].struck_out
        }
        marks = {sheet.name: _marks(sheet, struck) for sheet in book.sheets()}
    except Exception:  # On a damaged file, xlrd raises whatever its parsing runs into.
        return None
    check_size(sum(sheet.nrows * sheet.ncols for sheet in book.sheets()), source)
    return marks


def _marks(sheet: xlrd.sheet.Sheet, struck: set[int]) -> Marks:
    marks = Marks(
        hidden={row + 1 for row, info in sheet.rowinfo_map.items() if info.hidden},
        merged=[Merged(column, first + 1, last) for first, last, column, _ in sheet.merged_cells],
    )
    for row in range(sheet.nrows):
        for column, kind in enumerate(sheet.row_types(row)):
            if kind == xlrd.XL_CELL_ERROR:
                marks.errors.add((row + 1, column))
            elif (
                struck
                and kind not in (xlrd.XL_CELL_EMPTY, xlrd.XL_CELL_BLANK)
                and sheet.cell_xf_index(row, column) in struck
            ):
                marks.struck.add((row + 1, column))
    return marks
