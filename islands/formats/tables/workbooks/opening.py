"""Opens a workbook of any kind, which its first bytes tell."""

import pickle
import re
import subprocess
import sys
from datetime import timedelta
from pathlib import Path

from islands.formats.tables.workbooks import frames, ods_marks
from islands.formats.tables.workbooks.sheet import Cell, Sheet, Unreadable, fill_merged
from islands.formats.tables.workbooks.sheet_marks import Content, Marks
from islands.formats.tables.workbooks.xlsx_package import Package
from islands.formats.tables.workbooks.xlsx_reader import Workbook
from islands.model.errors import InputError
from islands.model.validation.faults import shown

XLS = b"\xd0\xcf\x11\xe0"
_DURATION = re.compile(r"PT([0-9]{1,7})H([0-9]{1,2})M([0-9]{1,2}(?:\.[0-9]+)?)S")
_SECONDS = 30
_BYTES_A_SECOND = 100_000


class MarkedWorkbook:
    """Like `Workbook`, for an .ods or .xls file."""

    def __init__(self, content: Content, source: str) -> None:
        self._content, self._source = content, source
        self.sheets, self.hidden = [(title, title) for title in content.sheets], content.hidden

    def read(self, title: str, key: str) -> Sheet:
        filled, marks = self._content.sheets[key]
        rows = {number: dict(cells) for number, cells in filled}
        for number, position in marks.errors:
            rows.setdefault(number, {})[position] = Unreadable(
                "the cell shows an error, or its formula has no result; mend it"
            )
        if not fill_merged(rows, marks.merged):
            raise _damaged(self._source)
        return Sheet(f"sheet {shown(title)}", sorted(rows.items()), None, marks.struck, marks.hidden)


def open_workbook(data: bytes, source: str) -> Workbook | MarkedWorkbook:
    if data.startswith(XLS):
        from islands.formats.tables.workbooks import xls_reader

        if (content := xls_reader.read(data, source)) is None:
            raise _damaged(source)
        return MarkedWorkbook(content, source)
    package = Package(data, source)
    if "content.xml" in package and "_rels/.rels" not in package:
        return MarkedWorkbook(_read_ods(data, source, ods_marks.read(package)), source)
    return Workbook(data, source)


def _read_ods(data: bytes, source: str, marks: dict[str, Marks]) -> Content:
    """Calamine sees no formatting and takes errors for empty cells, so `marks` add those."""
    values, hidden = _values(data, source)
    rows = {
        title: [(number, {at: _cell(value) for at, value in cells.items()}) for number, cells in filled]
        for title, filled in values.items()
    }
    return Content({title: (rows[title], marks.get(title, Marks())) for title in rows}, hidden)


def _values(data: bytes, source: str) -> tuple[dict[str, list[tuple[int, dict[int, object]]]], set[str]]:
    """In a process of its own, since a damaged file can make calamine abort."""
    command = [sys.executable, "-P", str(Path(__file__).with_name("ods_values.py"))]
    try:
        done = subprocess.run(
            command, input=data, capture_output=True, timeout=_SECONDS + len(data) / _BYTES_A_SECOND
        )
    except subprocess.TimeoutExpired:
        raise _damaged(source) from None
    if b"ModuleNotFoundError" in done.stderr:
        raise InputError(f"{source}: reading .ods needs the package python-calamine; install it")
    if done.returncode:
        raise _damaged(source)
    return pickle.loads(done.stdout)


def _cell(value: object) -> Cell:
    """Calamine leaves a time of 24 hours or more as the text that an .ods file has for it."""
    if isinstance(value, str) and (match := _DURATION.fullmatch(value)):
        return timedelta(hours=int(match[1]), minutes=int(match[2]), seconds=float(match[3]))
    return frames.as_cell(value)


def _damaged(source: str) -> InputError:
    mend = "open it in a spreadsheet and save it as .xlsx, without a password"
    return InputError(f"{source}: the workbook is damaged, or has a password; {mend}")
