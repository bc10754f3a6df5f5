"""Finds the struck, hidden, merged and faulty cells of an .ods workbook."""

from islands.formats.tables.workbooks.sheet import Merged
from islands.formats.tables.workbooks.sheet_marks import Marks, check_size
from islands.formats.tables.workbooks.xlsx_package import Attributes, Package
from islands.model import limits


def read(package: Package) -> dict[str, Marks]:
    """By the sheet's title."""
    scan = _Scan(package.source)
    for part in ("styles.xml", "content.xml"):
        if part in package:
            package.parse(part, scan.start)
    return scan.sheets


class _Scan:
    """A row or a cell may stand for many that are alike."""

    def __init__(self, source: str) -> None:
        self.sheets: dict[str, Marks] = {}
        self._source, self._marks = source, Marks()
        self._struck_styles: set[str] = set()
        self._style = ""
        self._rows, self._columns = range(1, 1), range(0)
        self._is_hidden, self._row_style = False, ""
        self._cells_before = self._cells = self._width = 0

    def start(self, tag: str, attributes: Attributes) -> None:
        found = {key.rpartition(":")[2]: value for key, value in attributes.items()}
        if tag in ("table-cell", "covered-table-cell"):
            self._cell(found, attributes)
        elif tag == "table-row":
            self._rows, self._columns = _next(self._rows, found.get("number-rows-repeated", "1")), range(0)
            self._is_hidden = found.get("visibility", "visible") != "visible"
            self._row_style = found.get("default-cell-style-name", "")
        elif tag == "table":
            self._marks = self.sheets.setdefault(found.get("name", ""), Marks())
            self._rows, self._width, self._cells_before = range(1, 1), 0, self._cells
        elif tag == "span" and found.get("style-name") in self._struck_styles:
            self._marks.struck.add((self._rows.start, self._columns.start))
        elif tag == "style":
            self._style = found.get("name", "")
            if found.get("parent-style-name") in self._struck_styles:
                self._struck_styles.add(self._style)
        elif tag == "text-properties" and found.get("text-line-through-style", "none") != "none":
            self._struck_styles.add(self._style)

    def _cell(self, found: Attributes, attributes: Attributes) -> None:
        self._columns = _next(self._columns, found.get("number-columns-repeated", "1"))
        if "value-type" not in found and "formula" not in found:
            return
        if self._rows.stop > limits.MAX_SHEET_ROWS + 1 or self._columns.stop > limits.MAX_SHEET_COLUMNS:
            raise ValueError("a cell lies beyond the limits of a sheet")
        self._width = max(self._width, self._columns.stop)
        self._cells = self._cells_before + self._rows.stop * self._width
        check_size(self._cells, self._source)
        marks, column = self._marks, self._columns.start
        if self._is_hidden:
            marks.hidden.update(self._rows)
        if found.get("style-name", self._row_style) in self._struck_styles:
            marks.struck.update((row, column) for row in self._rows)
        if attributes.get("calcext:value-type") == "error":
            marks.errors.update((row, at) for row in self._rows for at in self._columns)
        if (spanned := int(found.get("number-rows-spanned", "1"))) > 1:
            marks.merged.append(Merged(column, self._rows.start, self._rows.start + spanned - 1))


def _next(before: range, repeated: str) -> range:
    if int(repeated) < 1:
        raise ValueError("a row or cell is repeated less than once")
    return range(before.stop, before.stop + int(repeated))
