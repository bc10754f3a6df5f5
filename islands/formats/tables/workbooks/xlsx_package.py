"""The parts of an .xlsx file, unpacked within the limits and parsed as streams."""

import io
import posixpath
import zipfile
import zlib
from collections.abc import Callable
from typing import NamedTuple
from xml.parsers import expat

from islands.model import limits
from islands.model.errors import InputError

Attributes = dict[str, str]

# What the zip and XML libraries raise on a damaged file, and what converting its numbers does.
_DAMAGE = (
    zipfile.BadZipFile,
    zlib.error,
    expat.ExpatError,
    EOFError,
    LookupError,
    OSError,
    OverflowError,
    RuntimeError,
    ValueError,
)
DEEPEST = 64
TRUE = ("1", "true")


class Relationship(NamedTuple):
    kind: str
    part: str


class Package:
    def __init__(self, data: bytes, source: str) -> None:
        self.source = source
        try:
            self._zip = zipfile.ZipFile(io.BytesIO(data))
        except _DAMAGE as error:
            raise self.damaged(str(error)) from None
        self._parts = {entry.filename.replace("\\", "/").lower(): entry for entry in self._zip.infolist()}
        self._check_size(len(data))

    def __contains__(self, part: str) -> bool:
        return part.lower() in self._parts

    def damaged(self, detail: str) -> InputError:
        fault = f"this is not an .xlsx workbook, or it is damaged ({detail[:100]!a})"
        return InputError(f"{self.source}: {fault}; open it in a spreadsheet and save it as .xlsx")

    def _check_size(self, packed: int) -> None:
        """`zipfile` never unpacks more than an entry declares, so the declared sizes can be trusted."""
        unpacked = sum(entry.file_size for entry in self._zip.infolist())
        by_ratio = max(limits.SMALL_WORKBOOK_BYTES, limits.MAX_PACKING_RATIO * packed)
        allowed = min(limits.MAX_UNPACKED_BYTES, by_ratio)
        if unpacked > allowed:
            fault = f"the workbook unpacks to {unpacked:,} bytes, above the limit of {allowed:,} for its size"
            raise InputError(f"{self.source}: {fault}; remove unused rows and sheets, or use CSV files")

    def parse(
        self,
        part: str,
        start: Callable[[str, Attributes], None],
        end: Callable[[str], None] = lambda tag: None,
        text: Callable[[str], None] | None = None,
    ) -> None:
        """Tags come without their namespace prefix."""
        depth = 0

        def enter(tag: str, attributes: Attributes) -> None:
            nonlocal depth
            depth += 1
            if depth > DEEPEST:
                raise ValueError("nested beyond the limit")
            start(tag.rpartition(":")[2] if ":" in tag else tag, attributes)

        def leave(tag: str) -> None:
            nonlocal depth
            depth -= 1
            end(tag.rpartition(":")[2] if ":" in tag else tag)

        self.stream(part, enter, leave, text)

    def stream(
        self,
        part: str,
        start: Callable[[str, Attributes], None],
        end: Callable[[str], None],
        text: Callable[[str], None] | None,
        sift: Callable[[bytes], bytes] = lambda block: block,
    ) -> None:
        """The handlers see to prefixes and depth themselves. `sift` may take work out of each block."""
        parser = expat.ParserCreate()
        parser.buffer_text = True
        parser.StartDoctypeDeclHandler = _refuse_doctype
        parser.StartElementHandler, parser.EndElementHandler, parser.CharacterDataHandler = start, end, text
        try:
            entry = self._parts[part.lower()]
            if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise ValueError("packed in an unknown way")
            with self._zip.open(entry) as stream:
                while block := stream.read(2**22):
                    parser.Parse(sift(block))
            parser.Parse(b"", True)
        except _DAMAGE as error:
            raise self.damaged(f"{part}: {error}") from None

    def elements(self, part: str, *tags: str) -> list[tuple[str, Attributes]]:
        found: list[tuple[str, Attributes]] = []
        self.parse(part, lambda tag, attributes: found.append((tag, attributes)) if tag in tags else None)
        return found

    def links(self, part: str) -> dict[str, Relationship]:
        """The parts that `part` refers to, by their ids. The empty name is the package itself."""
        folder, name = posixpath.split(part)
        return {
            link.get("Id", ""): Relationship(
                link.get("Type", "").rpartition("/")[2],
                posixpath.normpath(posixpath.join(folder, link.get("Target", ""))).lstrip("/"),
            )
            for _, link in self.elements(posixpath.join(folder, "_rels", f"{name}.rels"), "Relationship")
        }


def _refuse_doctype(*_: object) -> None:
    """No workbook has one, and its entities could expand without bound."""
    raise ValueError("it declares a document type")
