"""A program that reads a workbook on standard input, and pickles its filled cells and hidden sheets."""

import io
import pickle
import sys

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum


def main() -> None:
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(sys.stdin.buffer.read()))
    sheets = [sheet for sheet in workbook.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    values = {}
    for sheet in sheets:
        grid = workbook.get_sheet_by_name(sheet.name).to_python(skip_empty_area=False)
        rows = ({at: value for at, value in enumerate(row) if value != ""} for row in grid)
        values[sheet.name] = [(number, cells) for number, cells in enumerate(rows, 1) if cells]
    hidden = {sheet.name for sheet in sheets if sheet.visible != SheetVisibleEnum.Visible}
    pickle.dump((values, hidden), sys.stdout.buffer)


if __name__ == "__main__":
    main()
