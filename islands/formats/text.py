"""Reads a file's bytes, and its text in whatever encoding it was saved."""

import codecs
import os
import warnings
from collections.abc import Iterable

from islands.formats import code_pages
from islands.formats.locations import PASSING_ERRORS, Uri, located
from islands.model import limits
from islands.model.errors import InputError, InputWarning, TryAgain
from islands.model.validation.faults import shown

_BLOCK = 2**24
_SAVE_AS_UTF8 = "save the file as UTF-8"
# The UTF-32 marks come first, since one of them starts with a UTF-16 mark.
_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
]


def read_text(path: str | os.PathLike[str]) -> str:
    """The file's text, with every kind of line end turned into a line feed."""
    return with_line_feeds(decode_text(read_bytes(path), str(path)))


def read_bytes(path: str | os.PathLike[str]) -> bytes:
    if isinstance(place := located(path), Uri):
        from islands.formats.remote import download

        return download(place)
    blocks: list[bytes] = []
    try:
        with open(place, "rb") as file:
            size = os.fstat(file.fileno()).st_size
            # A pipe has no size until it has been read.
            while size <= limits.MAX_FILE_BYTES and (block := file.read(_BLOCK)):
                blocks.append(block)
                size = max(size, (len(blocks) - 1) * _BLOCK + len(block))
    except FileNotFoundError:
        raise InputError(f"{path}: there is no such file; check the name and the folder") from None
    except OSError as error:
        kind = TryAgain if error.errno in PASSING_ERRORS else InputError
        raise kind(f"{path}: cannot be read ({error.strerror}); give a readable file") from None
    if size > limits.MAX_FILE_BYTES:
        raise InputError(
            f"{path}: the file is larger than the limit of {limits.MAX_FILE_BYTES:,} bytes; split it"
        )
    return b"".join(blocks)


def with_line_feeds(text: str) -> str:
    return text.replace("\r\n", "\n").replace("\r", "\n") if "\r" in text else text


def decode_text(data: bytes, source: str, code_page: str | None = None) -> str:
    """`code_page` is used if the data is not Unicode; without one it is guessed."""
    encoding = _unicode_encoding(data) or code_page or choose_code_page([data], source) or "utf-8"
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        raise _bad_byte(error, source) from None
    # DOS programs end a file with Ctrl-Z.
    return text.lstrip("\ufeff").removesuffix("\x1a")


def choose_code_page(files: Iterable[bytes], source: str) -> str | None:
    """One code page for those of the files that are not Unicode, with a warning if it is in doubt."""
    legacy = [data for data in files if _unicode_encoding(data) is None]
    if not legacy:
        return None
    guess = code_pages.guess(b"\n".join(legacy))
    if not guess.sure:
        message = f"not Unicode, so read as {guess.code_page}, which gives {shown(guess.example)}"
        warnings.warn(f"{source}: {message}; if that is wrong, {_SAVE_AS_UTF8}", InputWarning, stacklevel=2)
    return guess.code_page


def _unicode_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:4096]
    if head.count(0) > len(head) // 8:
        return "utf-16-be" if head[::2].count(0) > head[1::2].count(0) else "utf-16-le"
    if data.isascii():
        return "utf-8"
    text = data.decode("utf-8", "replace")
    broken = text.count("\ufffd") - data.count("\ufffd".encode())
    sound = len(text) - len(text.encode("ascii", "ignore")) - broken
    # Mostly sound UTF-8 is damaged UTF-8, which a code page would garble in silence.
    return "utf-8" if sound >= broken else None


def _bad_byte(error: UnicodeDecodeError, source: str) -> InputError:
    line = error.object[: error.start].count(b"\n") + 1
    return InputError(
        f"{source}: line {line}: the text is damaged, or in more than one encoding; {_SAVE_AS_UTF8}"
    )
