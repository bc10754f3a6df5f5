"""Finds a table's header below any title, in one row or two, and gives each heading its column."""

import re
from collections.abc import Sequence
from itertools import islice
from typing import NamedTuple

from islands.formats.tables.layouts.columns import INSTANTS, Heading, Layout, remark, terms
from islands.formats.tables.words import LISTS, UNITS, is_quiet, keyword
from islands.formats.tables.workbooks.sheet import Cell, Row, is_blank
from islands.model.limits import MAX_LABELS

HEADER_SEARCH_ROWS = 50
MOST_HEADINGS = 1000
_TWINS = ("machine", "time")
_MOST_OF_A_KIND = dict.fromkeys([*INSTANTS, *_TWINS], 2) | {
    "opens": 3,
    "closes": 3,
    "hours": 6,
    "break": 6,
    "label": MAX_LABELS,
}


class Header(NamedTuple):
    """It takes up the rows from index `first` to `last`. A further column of a kind is named as `due 2`.

    `doubled` has the positions of headings that repeat another, with the column of each.
    """

    first: int
    last: int
    cells: dict[int, Cell]
    positions: dict[str, int]
    headings: dict[str, Heading]
    doubled: dict[int, str]


def find_header(layout: Layout, rows: Sequence[Row]) -> Header | None:
    """The row that names most columns, which may still lack some. None if the sheet is empty."""

    def merit(header: Header) -> tuple[bool, int, int]:
        own = sum(min(heading.ranks.values()) <= 0 for heading in header.headings.values())
        return not layout.missing(header.positions), len(header.positions), own

    filled = (index for index, row in enumerate(rows) if not all(map(is_blank, row[1].values())))
    indices = list(islice(filled, HEADER_SEARCH_ROWS))
    best = max((_header(layout, index, index, rows[index][1]) for index in indices), key=merit, default=None)
    if best is None or not layout.borrows:
        return best
    at = indices.index(best.first)
    for upper, lower in (
        indices[start : start + 2] for start in (at, at - 1) if 0 <= start < len(indices) - 1
    ):
        if cells := _joined(layout, rows[upper][1], rows[lower][1]):
            both = _header(layout, upper, lower, cells)
            if merit(both)[:2] > merit(best)[:2] or (
                upper == best.first and merit(both)[:2] == merit(best)[:2]
            ):
                return both
    return best


def _header(layout: Layout, first: int, last: int, cells: dict[int, Cell]) -> Header:
    header = Header(first, last, cells, {}, {}, {})
    found = {
        at: heading for at, cell in islice(cells.items(), MOST_HEADINGS) if (heading := layout.heading(cell))
    }

    def turn(at: int) -> tuple[bool, bool, int, int]:
        """Headings with one meaning choose first."""
        return is_quiet(str(cells[at])), len(found[at].ranks) > 1, min(found[at].ranks.values()), at

    for at in sorted(found, key=turn):
        ranks = found[at].ranks
        lacking = {name for group in layout.missing(header.positions) for name in group}
        free = [name for name in ranks if name in lacking] or [
            name for name in ranks if name not in header.positions
        ]
        name = (free or list(ranks))[0]
        # Some programs start the whole header with #.
        if layout.borrows and is_quiet(str(cells[at])) and ranks[name] >= 0 and name not in lacking:
            continue
        repeats = not free and ranks[name] <= 0 and found[at].remark == header.headings[name].remark
        if not free and not (repeats and name in _TWINS) and (further := _further(layout, name, header)):
            free = [further]
        if free:
            header.positions[free[0]], header.headings[free[0]] = (
                at,
                Heading({name: ranks[name]}, found[at].remark),
            )
        elif ranks[name] == header.headings[name].ranks[name] <= 0:
            header.doubled[at] = name
    return header


def _further(layout: Layout, name: str, header: Header) -> str | None:
    """A date and its clock time have a column each, as may shifts, two times, or a machine and its centre."""
    tables = ("machines", "teams", "windows", "down", "jobs", "operations", "fixed", "actual")
    if layout.name not in (("machines", "operations") if name in _TWINS else tables):
        return None
    most = _MOST_OF_A_KIND.get(name, 1)
    names = (f"{name} {count}" for count in range(2, most + 1))
    return next((name for name in names if name not in header.positions), None)


def _joined(layout: Layout, upper: dict[int, Cell], lower: dict[int, Cell]) -> dict[int, Cell] | None:
    """`Hours` over `From` and `To`, or `Time` over `min`. None if the lower row may be one of data."""
    cells: dict[int, Cell] = {}
    group: Cell = None
    for at in sorted({*upper, *lower})[:MOST_HEADINGS]:
        top, bottom = (None if is_blank(cell) else cell for cell in (upper.get(at), lower.get(at)))
        group = top if top is not None or bottom is None else group
        if bottom is None or bottom == top:
            cells[at] = top
        elif not isinstance(bottom, str) or re.match(r"\s*[0-9]{1,2}[:h][0-9]{2}", bottom):
            return None
        elif top is not None and _is_unit(bottom):
            said = f"{remark(str(top))} {bottom.strip('()[] ')}".split()
            cells[at] = f"{str(top).partition('(')[0].strip()} ({' '.join(dict.fromkeys(said))})"
        elif group is not None and layout.heading(f"{group} {bottom}"):
            cells[at] = f"{group} {bottom}"
        elif layout.heading(bottom) or not layout.heading(top):
            cells[at] = bottom
        else:
            return None
    # A row of data names its subject under the subject's heading.
    subjects = [at for at, cell in upper.items() if layout.columns[0] in layout.headings_among([cell])]
    if any(not is_blank(lower.get(at)) and lower[at] != upper[at] for at in subjects):
        return None
    return cells if any(layout.heading(cell) or _is_unit(str(cell)) for cell in lower.values()) else None


def _is_unit(text: str) -> bool:
    words = terms(text[:100])
    is_known = all(word == "/" or word in UNITS or word in LISTS["pieces"] for word in words)
    return bool(keyword(text[:100])) and (is_known or (text[0] in "([" and text[-1] in ")]"))
