"""Users' text in matplotlib: shown as typed, in a font that has its letters, and cut to fit."""

import re
import warnings
from collections.abc import Iterable
from typing import Any

from matplotlib import font_manager, rcParams

from islands.model.errors import InputWarning

MEAN_LETTER_WIDTH = 0.58  # of the font size
FEWEST_LETTERS = 4
LABEL_POINTS, SMALLEST_POINTS = 6.5, 5.0


def literal_style(texts: Iterable[str]) -> dict[str, Any]:
    """Text properties under which `$x^$` is no formula, with installed fonts added for other scripts."""
    families = list(rcParams["font.family"])
    missing = {ord(letter) for text in texts if not text.isascii() for letter in text if letter.isprintable()}
    missing -= _letters_of(font_manager.findfont(font_manager.FontProperties()))
    for font in font_manager.fontManager.ttflist:
        if not missing:
            break
        is_plain = font.style == "normal" and font.weight in (400, "normal")
        if (
            is_plain
            and not font.name.startswith("Last Resort")
            and missing & (has := _letters_of(font.fname))
        ):
            families.append(font.name)
            missing -= has
    if missing:
        letters = "".join(map(chr, sorted(missing)[:10]))
        message = f"no installed font has the letters {letters}; install one, or write .html or .svg"
        warnings.warn(message, InputWarning, stacklevel=2)
    return {"parse_math": False, "usetex": False, "fontfamily": families}


def _letters_of(path: str) -> set[int]:
    try:
        return set(font_manager.get_font(path).get_charmap())
    except (OSError, RuntimeError):  # removed since matplotlib listed it, or unreadable
        return set()


def shortened(text: str, letters: int) -> str:
    """At most so many letters, cut in the middle since names often differ only at one end."""
    text = "".join(letter if letter.isprintable() else " " for letter in text)
    if len(text) <= letters:
        return text
    if letters < FEWEST_LETTERS:
        return ""
    tail = letters // 2
    return f"{text[: letters - tail - 1]}…{text[-tail:]}"


def caption(name: str, width: float, height: float) -> tuple[str, float]:
    """The text and font size for a box measured in points: whole, on two lines, cut, or empty."""
    if height < SMALLEST_POINTS or width < SMALLEST_POINTS:
        return "", 0
    name, room = shortened(name, len(name)), width / MEAN_LETTER_WIDTH
    if room >= SMALLEST_POINTS * len(name):
        return name, min(LABEL_POINTS, height, room / max(1, len(name)))
    letters = int(room / SMALLEST_POINTS)
    parts = re.fullmatch(r"(.+)[ _-](.+)", name)
    if parts and len(parts[2]) <= letters and height >= 2.2 * SMALLEST_POINTS:
        return f"{parts[1][:letters]}\n{parts[2]}", SMALLEST_POINTS
    return shortened(name, letters), SMALLEST_POINTS
