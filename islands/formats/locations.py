"""Where a file is: at a path, or at a URI such as `s3://bucket/week.json?region=eu-west-1`."""

import errno
import os
import re
from collections.abc import Callable
from pathlib import Path, PurePosixPath
from urllib.parse import urlsplit

PASSING_ERRORS = frozenset({errno.EIO, errno.ESTALE, errno.ETIMEDOUT, errno.ENOSPC})
"""Faults of a disk or a network file system that another try, or another machine, may not meet."""

_SCHEME = re.compile(r"[a-zA-Z][\w+.-]+://")


class Uri(str):
    """As text it holds no keys and no options, so any message may show it. `whole` has them."""

    whole: str

    def __new__(cls, whole: str) -> "Uri":
        uri = super().__new__(cls, without_secrets(whole))
        uri.whole = whole
        return uri

    @property
    def name(self) -> str:
        return PurePosixPath(self).name

    @property
    def suffix(self) -> str:
        return PurePosixPath(self).suffix

    @property
    def parent(self) -> "Uri":
        return self._with(lambda path: path.rpartition("/")[0])

    def __truediv__(self, name: str) -> "Uri":
        return self._with(lambda path: f"{path}/{name}")

    def _with(self, change: Callable[[str], str]) -> "Uri":
        path, mark, options = self.whole.partition("?")
        return Uri(change(path.rstrip("/")) + mark + options)


File = Path | Uri


def located(given: str | os.PathLike[str]) -> File:
    text = os.fspath(given)
    if isinstance(text, Uri):
        return text
    if text.startswith("file://"):
        from urllib.request import url2pathname

        return Path(url2pathname(urlsplit(text).path))
    return Uri(text) if _SCHEME.match(text) else Path(text)


def named(given: str | os.PathLike[str]) -> str:
    """For reading it and for messages. A path stays as it was typed."""
    text = os.fspath(given)
    return os.fspath(located(text)) if _SCHEME.match(text) else text


def without_secrets(location: str | os.PathLike[str]) -> str:
    """A URI without the keys that it may hold, before its host or among its options."""
    text = os.fspath(location)
    if "://" not in text:
        return text
    return re.sub(r"://[^/]*:.*@", "://", text.partition("?")[0])
