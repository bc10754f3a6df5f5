"""A flat folder of files, on a local disk or in an object store. A file appears whole or not at all."""

import contextlib
import os
import re
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, Protocol, TypeVar
from urllib.parse import urlsplit

from islands.formats.atomic import write_whole
from islands.model.errors import InputError, IslandsError

Location = str | os.PathLike[str]
Answer = TypeVar("Answer")

# Arrow gives the kind of an S3 error only in its text.
BUSY = re.compile(
    r"SLOW_DOWN|SERVICE_UNAVAILABLE|INTERNAL_FAILURE|THROTTLING|REQUEST_TIMEOUT|HTTP status 5\d\d"
)
UNREACHABLE = re.compile(r"NETWORK_CONNECTION")
RETRY_PAUSES = (0.1, 0.2, 0.4, 0.8, 1.0, 1.0, 1.0)


class StoreBusy(OSError):
    """The store itself says that the fault is its own, and will pass."""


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
    if text.startswith("file://"):
        from urllib.request import url2pathname

        return LocalStore(Path(url2pathname(urlsplit(text).path)))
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

    def copy(self, source: str, name: str) -> None:
        self.write(name, (self.folder / source).read_bytes())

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
        self._needs_folder = True
        if self._files.type_name == "s3":
            rebuild, (options,) = self._files.__reduce__()
            self._files = rebuild(_for_few_requests(options))
            # S3 has no folders. Making one probes the bucket, which keys limited to a prefix may not do.
            self._needs_folder = options["allow_bucket_creation"]

    def create(self) -> None:
        if self._needs_folder:
            _patiently(lambda: self._files.create_dir(self._root))

    def names(self) -> list[str]:
        return sorted(
            entry.base_name for entry in _patiently(lambda: self._files.get_file_info(self._selector))
        )

    def read(self, name: str) -> bytes | None:
        def download() -> bytes:
            with self._files.open_input_stream(f"{self._root}/{name}", compression=None) as stream:
                return stream.read()

        try:
            return _patiently(download)
        except FileNotFoundError:
            return None

    def write(self, name: str, data: bytes) -> None:
        def upload() -> None:
            with self._files.open_output_stream(f"{self._root}/{name}", compression=None) as stream:
                stream.write(data)

        _patiently(upload)

    def copy(self, source: str, name: str) -> None:
        """The store does this by itself."""
        _patiently(lambda: self._files.copy_file(f"{self._root}/{source}", f"{self._root}/{name}"))

    def delete(self, name: str) -> None:
        with contextlib.suppress(FileNotFoundError):
            _patiently(lambda: self._files.delete_file(f"{self._root}/{name}"))


def _for_few_requests(options: dict[str, Any]) -> dict[str, Any]:
    """A small file goes up in one request instead of three, and retrying is left to `_patiently`."""
    from pyarrow import fs

    wanted = {"allow_delayed_open": True, "background_writes": False}
    known = {name: value for name, value in wanted.items() if name in options}  # by this pyarrow
    return {**options, **known, "retry_strategy": fs.AwsStandardS3RetryStrategy(max_attempts=1)}


def _patiently(request: Callable[[], Answer]) -> Answer:
    import pyarrow

    pauses = list(RETRY_PAUSES)
    while True:
        try:
            return request()
        except OSError as error:
            busy = BUSY.search(str(error))
            if pauses and (busy or UNREACHABLE.search(str(error))):
                time.sleep(pauses.pop(0))
            elif busy:
                raise StoreBusy(str(error)) from error
            else:
                raise
        except pyarrow.ArrowException as error:
            raise OSError(str(error)) from error


@contextlib.contextmanager
def as_bad_input(store: Store) -> Iterator[None]:
    """Before any work is spent, a store that fails is the user's to mend."""
    try:
        yield
    except StoreBusy as error:  # not status 2, which a batch service would not retry
        raise IslandsError(f"{store.name}: it is not available just now ({error}); try again") from error
    except OSError as error:
        raise InputError(
            f"{store.name}: cannot be used ({error}); check that it is a folder with room in it, "
            "that you may read and write"
        ) from error
