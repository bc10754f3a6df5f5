"""Gathers the cells of an .xlsx sheet from its XML. This is where a large workbook's time goes."""

import math
import re
from collections.abc import Mapping, Sequence
from functools import lru_cache

from islands.formats.tables.workbooks.sheet import Cell, Merged, Unreadable
from islands.formats.tables.workbooks.xlsx_package import DEEPEST, TRUE, Attributes
from islands.formats.tables.workbooks.xlsx_values import Meaning, iso_moment, plain_number, unescape
from islands.model import limits
from islands.model.validation.faults import shown

_DIGITS = "0123456789"
_VALUES_REMEMBERED = 2**16
_TEXT = r"([^<&\x00-\x1f]+)"
_PLAIN_CELL = re.compile(
    r'<c r="([A-Z]{1,3})([0-9]{1,7})"(?: s="([0-9]+)")?(?: t="([A-Za-z]+)")?>'
    rf"(?:<v>{_TEXT}</v>|<is><t>{_TEXT}</t></is>)</c>"
)
# A comment may hold anything, and a cell with no address takes it from the one before.
# The dots pass over a tag that the block's end has cut short.
_NOT_PLAIN = re.compile(rb'<!|<c(?! r=")[\s/>]...', re.DOTALL)
_NEVER_CALCULATED = Unreadable(
    "the formula has no result yet; open the workbook in a spreadsheet and save it"
)


class Cells:
    """The filled cells of a sheet. The size that the sheet declares plays no part."""

    def __init__(
        self,
        meanings: Mapping[str, Meaning],
        strings: Sequence[str],
        struck_styles: set[str],
        struck_strings: set[int],
        awaits_calculation: bool,
    ) -> None:
        self.rows: dict[int, dict[int, Cell]] = {}
        self.merged: list[Merged] = []
        self.struck: set[tuple[int, int]] = set()
        self.hidden: set[int] = set()
        self.pieces: list[str] = []
        self._meanings, self._strings, self._awaits_calculation = meanings, strings, awaits_calculation
        self._struck_styles, self._struck_strings = struck_styles, struck_strings
        self._value = lru_cache(_VALUES_REMEMBERED)(self._read)
        self._row, self._column, self._depth = 0, -1, 0
        self._attributes: Attributes = {}
        self._text = ""
        self._has_formula = self._is_guide = False
        self._may_be_plain = True
        self._parsed_rows: set[int] = set()

    def take_plain(self, block: bytes) -> bytes:
        """Takes the cells of the usual form, several times faster than the parser, and leaves it the rest."""
        self._may_be_plain = self._may_be_plain and not _NOT_PLAIN.search(block)
        first, last = block.find(b"<row "), block.rfind(b"</row>")
        if not self._may_be_plain or not 0 <= first < last:
            return block
        try:
            parts = _PLAIN_CELL.split(block[first:last].decode())
        except UnicodeDecodeError:
            return block
        width = _PLAIN_CELL.groups + 1
        for letters, row, style, kind, value, text in zip(
            *(parts[at::width] for at in range(1, width)), strict=True
        ):
            self._add(int(row), _column(letters), value or text, kind or "n", style or "0", False)
        return block[:first] + "".join(parts[::width]).encode() + block[last:]

    def put_in_order(self) -> None:
        for row in self._parsed_rows & self.rows.keys():
            self.rows[row] = dict(sorted(self.rows[row].items()))

    def start(self, tag: str, attributes: Attributes) -> None:
        self._depth += 1
        if self._depth > DEEPEST:
            raise ValueError("nested beyond the limit")
        if tag == "c":
            self._attributes, self._has_formula, self._text = attributes, False, ""
            reference = attributes.get("r")
            self._column = _column(reference.rstrip(_DIGITS)) if reference else self._column + 1
        elif tag == "v" or tag == "t":
            self.pieces.clear()
        elif tag == "row":
            self._row, self._column = int(attributes.get("r", self._row + 1)), -1
            if self._row > limits.MAX_SHEET_ROWS:
                raise ValueError("a row lies beyond the limits of a sheet")
            if attributes.get("hidden") in TRUE:
                self.hidden.add(self._row)
        elif tag != "is":
            self._start_other(tag, attributes)

    def _start_other(self, tag: str, attributes: Attributes) -> None:
        if ":" in tag:
            self._depth -= 1
            self.start(tag.rpartition(":")[2], attributes)
        elif tag == "f":
            self._has_formula = True
        elif tag == "rPh":
            self._is_guide = True
        elif tag == "strike" and attributes.get("val", "1") in TRUE:
            self.struck.add((self._row, self._column))
        elif tag == "mergeCell":
            first, _, last = attributes["ref"].partition(":")
            self.merged.append(Merged(_column(first.rstrip(_DIGITS)), _row(first), _row(last or first)))

    def end(self, tag: str) -> None:
        self._depth -= 1
        if tag == "c":
            kind, style = self._attributes.get("t", "n"), self._attributes.get("s", "0")
            self._add(self._row, self._column, self._text, kind, style, self._has_formula)
            self._parsed_rows.add(self._row)
        elif tag == "v" or tag == "t":
            if not self._is_guide:
                self._text += "".join(self.pieces)
        elif tag == "rPh":
            self._is_guide = False
        elif ":" in tag:
            self._depth += 1
            self.end(tag.rpartition(":")[2])

    def _add(self, row: int, column: int, text: str, kind: str, style: str, has_formula: bool) -> None:
        if (cell := self._value(text, kind, style, has_formula)) is None:
            return
        if not 0 < row <= limits.MAX_SHEET_ROWS or column >= limits.MAX_SHEET_COLUMNS:
            raise ValueError("a cell lies beyond the limits of a sheet")
        self.rows.setdefault(row, {})[column] = cell
        if style in self._struck_styles or (
            self._struck_strings and kind == "s" and int(text) in self._struck_strings
        ):
            self.struck.add((row, column))

    def _read(self, text: str, kind: str, style: str, has_formula: bool) -> Cell:
        if has_formula and kind == "n" and (not text or (text == "0" and self._awaits_calculation)):
            return _NEVER_CALCULATED
        if not text:
            return None
        if kind == "n":
            return self._meanings.get(style, plain_number)(_finite(text))
        if kind == "s" and not text.strip().isdigit():
            raise ValueError("a cell refers to no text")
        if kind == "s":
            return self._strings[int(text)]
        if kind == "b":
            return text in TRUE
        if kind == "e":
            return Unreadable(f"the cell shows the error {shown(text)}; mend its formula")
        return iso_moment(text) if kind == "d" else unescape(text)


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
