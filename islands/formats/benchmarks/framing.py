"""Finds an instance among the words round it: the OR-Library's banner, Taillard's heading, or a title."""

import re
from typing import NamedTuple

from islands.formats.benchmarks.lines import Line
from islands.model.validation.faults import shown

_RULE = re.compile(r"\+{3,}[+\s]*(EOF[+\s]*)?", re.IGNORECASE)
_OPENING = re.compile(
    r"instance\s+\S+$|(nb|no|number)\.?\s+of\s+jobs\W+(nb|no|number)\.?\s+of\s+machines", re.IGNORECASE
)
_SIZES = re.compile(r"[0-9]+\s+[0-9]+(\s+[-0-9.,]+){0,4}")
_LONGEST_BANNER = 500  # lines: the OR-Library's own file begins with pages of references
_LONGEST_TITLE = 5


class Framed(NamedTuple):
    """The lines of one instance, of which the first gives its size."""

    lines: list[Line]
    warnings: list[str]


def first_instance(lines: list[Line]) -> Framed | None:
    """None if the lines are in no research layout."""
    start = _start(lines)
    if start is None:
        return None
    warnings = []
    if start and not any(map(_frames, lines[:start])):
        title = f"line {lines[0].number}: {shown(lines[0].text)} is taken for a title, and is not read"
        warnings.append(f"{title}; start such lines with #")
    end = next((index for index in range(start, len(lines)) if _frames(lines[index])), len(lines))
    if rest := [line for line in lines[end:] if not _RULE.fullmatch(line.text)]:
        count = 1 + sum(bool(_OPENING.match(line.text)) for line in rest)
        what = f"the file holds {count} instances, and only the first is read"
        fault = what if count > 1 else "the rest of the file is not read"
        warnings.append(f"line {rest[0].number}: {fault}; save each instance in a file of its own")
    return Framed(lines[start:end], warnings)


def _start(lines: list[Line]) -> int | None:
    first = lines[0].text.split(maxsplit=3) if lines else []
    if len(first) in (2, 3) and first[0].isdigit() and first[1][0].isdigit():
        return 0
    sized = (index for index, line in enumerate(lines[:_LONGEST_BANNER]) if _SIZES.fullmatch(line.text))
    start = next(sized, None)
    if not start or any(map(_frames, lines[:start])):
        return start
    # Any other words might be the headings of a table, with its first row of numbers under them.
    is_title = start <= _LONGEST_TITLE and not any("\t" in line.text for line in lines[:start])
    return start if is_title and len(lines[start].text.split()) == 2 else None


def _frames(line: Line) -> bool:
    return not line.text[0].isdigit() and bool(_RULE.fullmatch(line.text) or _OPENING.match(line.text))
