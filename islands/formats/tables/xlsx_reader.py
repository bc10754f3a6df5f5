"""Reads the cells of an .xlsx workbook in one pass.

openpyxl, which writes our workbooks, cannot stream a sheet and also tell a formula that was never
calculated, or a merged cell, from an empty one; and it fills in every cell of a sparse sheet.
"""

import math
from bisect import bisect_right
from functools import lru_cache

from islands.formats.tables import xlsx_values
from islands.formats.tables.sheet import Cell, Sheet, Unreadable
from islands.formats.tables.xlsx_package import Attributes, Package
from islands.formats.tables.xlsx_values import Meaning, plain_number, unescape
from islands.model import limits
from islands.model.validation.faults import shown

_TRUE = ("1", "true")
_DIGITS = "0123456789"
_NEVER_CALCULATED = Unreadable(
    "the formula has no result yet; open the workbook in a spreadsheet and save it"
)


class Workbook:
    """`sheets` holds the title and the part of each sheet."""

    def __init__(self, data: bytes, source: str) -> None:
        self.package = package = Package(data, source)
        roots = package.links("") if "_rels/.rels" in package else {}
        mains = [link.part for link in roots.values() if link.kind == "officeDocument"]
        if not mains:
            raise package.damaged("it has no sheets")
        links = package.links(mains[0])
        elements = package.elements(mains[0], "sheet", "workbookPr", "calcPr")
        options = {key: value for tag, found in elements if tag != "sheet" for key, value in found.items()}
        self.sheets = [
            (unescape(found.get("name", "")), links[value].part)
            for _, found in elements
            for key, value in found.items()
            if key.endswith(":id") and value in links and links[value].kind == "worksheet"
        ]
        parts = {link.kind: link.part for link in links.values() if link.part in package}
        self.strings = _shared_strings(package, parts["sharedStrings"]) if "sharedStrings" in parts else []
        epoch = xlsx_values.EPOCH_1904 if options.get("date1904") in _TRUE else xlsx_values.EPOCH_1900
        formats = _number_formats(package, parts["styles"]) if "styles" in parts else []
        meanings = {code: xlsx_values.meaning(code, epoch) for code in set(formats)}
        self.meanings: dict[str, Meaning] = {str(style): meanings[code] for style, code in enumerate(formats)}
        # Libraries that cannot calculate store 0 as every result, and ask for a calculation on opening.
        self.awaits_calculation = options.get("fullCalcOnLoad") in _TRUE

    def read(self, title: str, part: str) -> Sheet:
        cells = _Cells(self)
        self.package.parse(part, cells.start, cells.end, cells.text.add)
        cells.fill_merged()
        return Sheet(f"sheet {shown(title)}", sorted(cells.rows.items()))


class _Text:
    """Gathers the text of `v` and `t` elements, leaving out the phonetic guides of East Asian text."""

    def __init__(self) -> None:
        self.pieces: list[str] = []
        self._wanted = False
        self._phonetic = False

    def start(self, tag: str) -> None:
        self._phonetic = self._phonetic or tag == "rPh"
        self._wanted = tag in ("v", "t") and not self._phonetic

    def end(self, tag: str) -> None:
        self._wanted = False
        self._phonetic = self._phonetic and tag != "rPh"

    def add(self, piece: str) -> None:
        if self._wanted:
            self.pieces.append(piece)

    def take(self) -> str:
        text = "".join(self.pieces)
        self.pieces.clear()
        return text


def _shared_strings(package: Package, part: str) -> list[str]:
    strings: list[str] = []
    text = _Text()

    def end(tag: str) -> None:
        text.end(tag)
        if tag == "si":
            strings.append(unescape(text.take()))

    package.parse(part, lambda tag, _: text.start(tag), end, text.add)
    return strings


def _number_formats(package: Package, part: str) -> list[str]:
    """The display format of each cell style."""
    codes = {str(number): code for number, code in xlsx_values.BUILT_IN_FORMATS.items()}
    numbers, section = [], ""
    for tag, found in package.elements(part, "numFmts", "numFmt", "cellStyleXfs", "cellXfs", "xf", "dxfs"):
        if tag not in ("numFmt", "xf"):
            section = tag
        elif (section, tag) == ("numFmts", "numFmt"):
            codes[found.get("numFmtId", "")] = found.get("formatCode", "")
        elif (section, tag) == ("cellXfs", "xf"):
            numbers.append(found.get("numFmtId", "0"))
    return [codes.get(number, "") for number in numbers]


class _Cells:
    """The filled cells of a sheet. The size that the sheet declares plays no part."""

    def __init__(self, workbook: Workbook) -> None:
        self.rows: dict[int, dict[int, Cell]] = {}
        self.text = _Text()
        self._workbook = workbook
        self._merged: list[tuple[int, int, int]] = []
        self._row = 0
        self._column = -1
        self._attributes: Attributes = {}
        self._has_formula = False

    def start(self, tag: str, attributes: Attributes) -> None:
        if tag == "c":
            self._attributes, self._has_formula = attributes, False
            reference = attributes.get("r")
            self._column = _column(reference.rstrip(_DIGITS)) if reference else self._column + 1
        elif tag == "row":
            self._row, self._column = int(attributes.get("r", self._row + 1)), -1
        elif tag == "f":
            self._has_formula = True
        elif tag == "mergeCell":
            first, _, last = attributes["ref"].partition(":")
            self._merged.append((_column(first.rstrip(_DIGITS)), _row(first), _row(last or first)))
        else:
            self.text.start(tag)

    def end(self, tag: str) -> None:
        if tag != "c":
            self.text.end(tag)
        elif (cell := self._value(self.text.take())) is not None:
            if not 0 < self._row <= limits.MAX_SHEET_ROWS or self._column >= limits.MAX_SHEET_COLUMNS:
                raise ValueError("a cell lies beyond the limits of a sheet")
            self.rows.setdefault(self._row, {})[self._column] = cell

    def _value(self, text: str) -> Cell:
        kind = self._attributes.get("t", "n")
        if (
            self._has_formula
            and kind == "n"
            and (not text or (text == "0" and self._workbook.awaits_calculation))
        ):
            return _NEVER_CALCULATED
        if not text:
            return None
        if kind == "n":
            return self._workbook.meanings.get(self._attributes.get("s", "0"), plain_number)(_finite(text))
        if kind == "s" and not text.strip().isdigit():
            raise ValueError("a cell refers to no text")
        if kind == "s":
            return self._workbook.strings[int(text)]
        if kind == "b":
            return text in _TRUE
        if kind == "e":
            return Unreadable(f"the cell shows the error {shown(text)}; mend its formula")
        return xlsx_values.iso_moment(text) if kind == "d" else unescape(text)

    def fill_merged(self) -> None:
        """A cell merged over several rows counts for each of them."""
        numbers = sorted(self.rows)
        # Merged ranges do not overlap, so a sound sheet fills no more cells than its tables have.
        budget = 32 * len(numbers)
        for column, first, last in self._merged:
            cell = self.rows.get(first, {}).get(column)
            below = (
                range(bisect_right(numbers, first), bisect_right(numbers, last)) if cell is not None else ()
            )
            budget -= len(below)
            if budget < 0:
                raise self._workbook.package.damaged("too many merged cells")
            for position in below:
                self.rows[numbers[position]].setdefault(column, cell)


def _finite(text: str) -> float:
    if not math.isfinite(number := float(text)):
        raise ValueError("a cell holds no number")
    return number


@lru_cache(maxsize=1024)
def _column(letters: str) -> int:
    if not (letters.isascii() and letters.isalpha() and len(letters) <= 3):
        raise ValueError("a cell has no valid address")
    return (
        sum((ord(letter) - ord("A") + 1) * 26**power for power, letter in enumerate(letters.upper()[::-1]))
        - 1
    )


def _row(reference: str) -> int:
    return int(reference[len(reference.rstrip(_DIGITS)) :])
