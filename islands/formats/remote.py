"""Reads and writes single files and folders of them at URIs."""

import contextlib
import os
import tempfile
from collections.abc import Iterator, Mapping
from pathlib import Path

from islands.formats.locations import Uri
from islands.formats.object_store import ObjectStore, explained
from islands.model import limits
from islands.model.errors import InputError

_MEND = "check the URI, and that your keys may read and write there"


def download(uri: Uri) -> bytes:
    with explained(uri, _MEND):
        data = ObjectStore(uri.parent.whole).read(uri.name, limits.MAX_FILE_BYTES)
    if data is None:
        raise InputError(f"{uri}: there is no such file; check the name, and end a folder's in /")
    return data


def names_in(folder: Uri) -> list[str]:
    with explained(folder, _MEND):
        return ObjectStore(folder.whole).names()


@contextlib.contextmanager
def local_copy(folder: Uri, endings: tuple[str, ...]) -> Iterator[Path]:
    with tempfile.TemporaryDirectory() as scratch:
        for name in (name for name in names_in(folder) if name.lower().endswith(endings)):
            (Path(scratch) / name).write_bytes(download(folder / name))
        yield Path(scratch)


def upload(folder: Uri, files: Mapping[str, bytes]) -> None:
    """Each file appears whole."""
    store = ObjectStore(folder.whole)
    for name, data in files.items():
        with explained(folder / name, _MEND):
            store.create()
            store.write(name, data)


def check_writable(uri: Uri) -> None:
    """Keys may be allowed to write but not to delete, so the empty probe may stay."""
    probe = f".islands-{os.urandom(6).hex()}.tmp"
    store = ObjectStore(uri.parent.whole)
    with explained(uri, _MEND):
        store.create()
        store.write(probe, b"")
    with contextlib.suppress(OSError):
        store.delete(probe)
