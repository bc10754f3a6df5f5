"""Reads the cells of an .xlsx workbook in one pass.

openpyxl, which writes our workbooks, cannot stream a sheet and also tell a formula that was never
calculated, or a merged cell, from an empty one; and it fills in every cell of a sparse sheet.
Calamine gives neither those formulas, nor errors, nor the formats that make 007 of a 7.
"""

from islands.formats.tables.workbooks import xlsx_styles, xlsx_values
from islands.formats.tables.workbooks.sheet import Sheet, fill_merged
from islands.formats.tables.workbooks.xlsx_cells import Cells
from islands.formats.tables.workbooks.xlsx_package import TRUE, Attributes, Package
from islands.formats.tables.workbooks.xlsx_values import Meaning, unescape
from islands.model.validation.faults import shown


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
        self.hidden = {
            unescape(found.get("name", "")) for _, found in elements if "idden" in found.get("state", "")
        }
        parts = {link.kind: link.part for link in links.values() if link.part in package}
        self.strings, self.struck_strings = (
            _shared_strings(package, parts["sharedStrings"]) if "sharedStrings" in parts else ([], set())
        )
        epoch = xlsx_values.EPOCH_1904 if options.get("date1904") in TRUE else xlsx_values.EPOCH_1900
        formats, self.struck_styles = (
            xlsx_styles.read(package, parts["styles"]) if "styles" in parts else ([], set())
        )
        meanings = {code: xlsx_values.meaning(code, epoch) for code in set(formats)}
        self.meanings: dict[str, Meaning] = {str(style): meanings[code] for style, code in enumerate(formats)}
        # Libraries that cannot calculate store 0 as every result, and ask for a calculation on opening.
        self.awaits_calculation = options.get("fullCalcOnLoad") in TRUE

    def read(self, title: str, part: str) -> Sheet:
        cells = Cells(
            self.meanings, self.strings, self.struck_styles, self.struck_strings, self.awaits_calculation
        )
        self.package.stream(part, cells.start, cells.end, cells.pieces.append, cells.take_plain)
        cells.put_in_order()
        if not fill_merged(cells.rows, cells.merged):
            raise self.package.damaged("too many merged cells")
        return Sheet(f"sheet {shown(title)}", sorted(cells.rows.items()), None, cells.struck, cells.hidden)


def _shared_strings(package: Package, part: str) -> tuple[list[str], set[int]]:
    """The texts, and which of them are partly struck through. East Asian text has phonetic guides."""
    strings: list[str] = []
    struck: set[int] = set()
    pieces: list[str] = []
    kept: list[str] = []
    is_guide = False

    def start(tag: str, attributes: Attributes) -> None:
        nonlocal is_guide
        is_guide = is_guide or tag == "rPh"
        pieces.clear()
        if tag == "strike" and attributes.get("val", "1") in TRUE:
            struck.add(len(strings))

    def end(tag: str) -> None:
        nonlocal is_guide
        if tag == "t" and not is_guide:
            kept.extend(pieces)
        elif tag == "rPh":
            is_guide = False
        elif tag == "si":
            strings.append(unescape("".join(kept)))
            kept.clear()

    package.parse(part, start, end, pieces.append)
    return strings, struck
