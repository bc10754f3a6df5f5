"""A flat folder of files, on a local disk or in an object store. A file appears whole or not at all."""

import contextlib
import os
from pathlib import Path
from typing import Protocol

from islands.formats.atomic import write_whole
from islands.formats.locations import Uri, located
from islands.formats.object_store import ObjectStore, explained
from islands.model.errors import InputError, IslandsError

Location = str | os.PathLike[str]


class Store(Protocol):
    """Every failure is an `OSError`. `name` is for messages, and holds no password."""

    name: str

    def create(self) -> None: ...

    def names(self) -> list[str]: ...

    def read(self, name: str) -> bytes | None:
        """None if there is no such file."""

    def write(self, name: str, data: bytes) -> None: ...

    def copy(self, source: str, name: str) -> None: ...

    def delete(self, name: str) -> None: ...


def open_store(location: Location) -> "LocalStore | ObjectStore":
    text = os.fspath(location)
    if not text:
        raise InputError("the folder's name is empty: give a folder, or a URI such as s3://bucket/folder")
    place = located(text)
    return ObjectStore(place.whole) if isinstance(place, Uri) else LocalStore(place)


class LocalStore:
    """Not through Arrow, whose local files have neither `fsync` nor locks."""

    def __init__(self, folder: Path) -> None:
        self.name = str(folder)
        self.folder = folder.absolute()

    def create(self) -> None:
        self.folder.mkdir(parents=True, exist_ok=True)

    def names(self) -> list[str]:
        return sorted(os.listdir(self.folder)) if self.folder.exists() else []

    def read(self, name: str) -> bytes | None:
        try:
            return (self.folder / name).read_bytes()
        except FileNotFoundError:
            return None

    def write(self, name: str, data: bytes) -> None:
        try:
            write_whole(self.folder / name, data)
        except IslandsError as error:
            cause = error.__context__
            raise OSError(*(cause.args[:2] if isinstance(cause, OSError) else [str(error)])) from error

    def copy(self, source: str, name: str) -> None:
        self.write(name, (self.folder / source).read_bytes())

    def delete(self, name: str) -> None:
        (self.folder / name).unlink(missing_ok=True)


def as_bad_input(store: Store) -> contextlib.AbstractContextManager[None]:
    """Before any work is spent, a store that fails for good is the user's to mend."""
    return explained(store.name, "check that it is a folder with room in it, that you may read and write")
