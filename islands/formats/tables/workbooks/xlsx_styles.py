"""What an .xlsx workbook's styles say of a cell: its display format, and whether it is struck through."""

from islands.formats.tables.workbooks.xlsx_package import TRUE, Package
from islands.formats.tables.workbooks.xlsx_values import BUILT_IN_FORMATS

_SECTIONS = ("numFmts", "fonts", "cellStyleXfs", "cellXfs", "dxfs")


def read(package: Package, part: str) -> tuple[list[str], set[str]]:
    """The display format of each cell style, and the numbers of the styles that are struck through."""
    codes = {str(number): code for number, code in BUILT_IN_FORMATS.items()}
    styles, struck_fonts, fonts, section = [], set(), 0, ""
    for tag, found in package.elements(part, *_SECTIONS, "numFmt", "font", "strike", "xf"):
        if tag in _SECTIONS:
            section = tag
        elif (section, tag) == ("numFmts", "numFmt"):
            codes[found.get("numFmtId", "")] = found.get("formatCode", "")
        elif (section, tag) == ("fonts", "font"):
            fonts += 1
        elif (section, tag) == ("fonts", "strike") and found.get("val", "1") in TRUE:
            struck_fonts.add(str(fonts - 1))
        elif (section, tag) == ("cellXfs", "xf"):
            styles.append(found)
    struck = {str(number) for number, style in enumerate(styles) if style.get("fontId") in struck_fonts}
    return [codes.get(style.get("numFmtId", "0"), "") for style in styles], struck
