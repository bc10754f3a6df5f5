"""A flat folder of files, on a local disk or in an object store. A file appears whole or not at all."""

import contextlib
import os
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Protocol
from urllib.parse import unquote, urlsplit

from islands.formats.atomic import write_whole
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

    def delete(self, name: str) -> None: ...


def open_store(location: Location) -> Store:
    text = os.fspath(location)
    if not text:
        raise InputError("the folder's name is empty: give a folder, or a URI such as s3://bucket/folder")
    if text.startswith("file://"):
        return LocalStore(Path(unquote(urlsplit(text).path)))
    if re.match(r"[a-zA-Z][\w+.-]*://", text):
        return ObjectStore(text)
    return LocalStore(Path(text))


def without_secrets(location: Location) -> str:
    """A URI without the keys that it may hold, before its host or among its options."""
    text = os.fspath(location)
    if "://" not in text:
        return text
    return re.sub(r"://[^/]*:.*@", "://", text.partition("?")[0])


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
            raise OSError(cause.strerror if isinstance(cause, OSError) else str(error)) from error

    def delete(self, name: str) -> None:
        (self.folder / name).unlink(missing_ok=True)


class ObjectStore:
    """An object appears when its upload completes, so writing needs no rename."""

    def __init__(self, uri: str) -> None:
        import pyarrow
        from pyarrow import fs

        self.name = without_secrets(uri).rstrip("/")
        try:
            self._files, root = fs.FileSystem.from_uri(uri)
        except (pyarrow.ArrowException, OSError, ValueError) as error:
            reason = str(error).replace(uri, self.name)
            raise InputError(
                f"{self.name}: cannot be opened ({reason}); give a folder, or a URI such as s3://bucket/folder"
            ) from error
        self._root = root.rstrip("/")
        self._selector = fs.FileSelector(self._root, allow_not_found=True)

    def create(self) -> None:
        self._files.create_dir(self._root)

    def names(self) -> list[str]:
        return sorted(entry.base_name for entry in self._files.get_file_info(self._selector))

    def read(self, name: str) -> bytes | None:
        try:
            with self._files.open_input_stream(f"{self._root}/{name}", compression=None) as stream:
                return stream.read()
        except FileNotFoundError:
            return None

    def write(self, name: str, data: bytes) -> None:
        with self._files.open_output_stream(f"{self._root}/{name}", compression=None) as stream:
            stream.write(data)

    def delete(self, name: str) -> None:
        with contextlib.suppress(FileNotFoundError):
            self._files.delete_file(f"{self._root}/{name}")


@contextlib.contextmanager
def as_bad_input(store: Store) -> Iterator[None]:
    """Before any work is spent, a store that fails is the user's to mend."""
    try:
        yield
    except OSError as error:
        raise InputError(
            f"{store.name}: cannot be used ({error}); check that it is a folder with room in it, "
            "that you may read and write"
        ) from error
