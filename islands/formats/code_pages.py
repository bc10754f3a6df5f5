"""Guesses the code page of text that is not Unicode.

General detectors need more text than a list of dishes has, and take French for Czech. So Latin
text is judged by whether its accented letters belong to one language.
"""

import re
from itertools import islice
from typing import NamedTuple

_WESTERN = ["àâæçéèêëîïôœùûü", "äöüßé", "áéíñóúü", "àèéìòù", "áâãàçéêíóôõú", "åæøé", "åäöé"]
_CENTRAL = ["ąćęłńóśźż", "áčďéěíňóřšťúůýž", "áäčďéíĺľňóôŕšťúýž", "áéíóöőúüű", "ăâîşţ", "čćđšž"]
_BALTIC = ["ąčęėįšųūž", "āčēģīķļņšūž", "äöõüšž"]
# The likeliest comes first and wins a tie.
_ALPHABETS = {
    "cp1252": _WESTERN,
    "cp1250": _CENTRAL,
    "cp1254": ["çğıİöşüâ"],
    "cp1257": _BALTIC,
    "mac_roman": _WESTERN,
    "cp850": _WESTERN,
}
_OTHER_SCRIPTS = ["cp1251", "cp1253", "cp1255", "cp1256", "cp874", "cp932", "gbk", "cp949", "cp950"]
_SIGNS = "–—‘’“”„«»…€£°×½¼¾\xa0"
_WORD = re.compile(rb"[@-~\x80-\xff]+")
_HIGH_RUN = re.compile(rb"[\x80-\xff]{3,}")
_SAMPLE_WORDS = 2000


class Guess(NamedTuple):
    code_page: str
    sure: bool
    example: str


def guess(data: bytes) -> Guess:
    accented = (match[0][:100] for match in _WORD.finditer(data) if not match[0].isascii())
    words = list(dict.fromkeys(islice(accented, _SAMPLE_WORDS)))
    sample = b" ".join(words)
    high_bytes = sum(byte > 127 for byte in sample)
    scores = {page: _score(sample.decode(page, "replace"), page) for page in _ALPHABETS}
    page = max(scores, key=scores.__getitem__)
    if 2 * sum(map(len, _HIGH_RUN.findall(sample))) > high_bytes:
        page = _other_script(sample) or page
    readings = {sample.decode(rival, "replace") for rival in scores if scores[rival] == high_bytes}
    sure = page == "cp1252" and readings == {sample.decode(page, "replace")}
    return Guess(page, sure, b" ".join(words[:4]).decode(page, "replace"))


def _score(text: str, page: str) -> int:
    """How many of the characters beyond ASCII the best of the page's languages explains."""
    plausible = [
        char
        for before, char in zip(" " + text, text, strict=False)
        if not char.isascii() and not (char.isupper() and before.islower())
    ]
    known = (set(letters + letters.upper() + _SIGNS) for letters in _ALPHABETS[page])
    return max(sum(char in letters for char in plausible) for letters in known)


def _other_script(sample: bytes) -> str | None:
    from charset_normalizer import from_bytes

    best = from_bytes(sample, cp_isolation=_OTHER_SCRIPTS).best()
    return None if best is None else best.encoding
