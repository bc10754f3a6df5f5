"""Files in an object store such as S3, through Arrow. Every failure of a request is an `OSError`."""

import contextlib
import re
import time
from collections.abc import Callable, Iterator
from typing import Any, TypeVar
from urllib.parse import parse_qs, urlsplit

from islands.formats.locations import PASSING_ERRORS, without_secrets
from islands.model.errors import InputError, TryAgain

Answer = TypeVar("Answer")

# Arrow gives the kind of an error only in its text.
PASSING = re.compile(
    r"SLOW_DOWN|SERVICE_UNAVAILABLE|INTERNAL_FAILURE|THROTTLING|REQUEST_TIMEOUT|HTTP status 5\d\d"
    r"|NETWORK_CONNECTION|curlCode|UNAVAILABLE|DEADLINE_EXCEEDED|Retry policy exhausted"
)
RETRY_PAUSES = (0.1, 0.2, 0.4, 0.8, 1.0, 1.0, 1.0)
# With any other option, such as one for TLS, the file system is used as Arrow made it: a copy might lose it.
_COPIED_OPTIONS = {"region", "scheme", "endpoint_override", "allow_bucket_creation", "allow_bucket_deletion"}


class StoreBusy(OSError):
    """The store cannot be reached, or says that the fault is its own."""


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
            raise (TryAgain if PASSING.search(reason) else InputError)(
                f"{self.name}: cannot be opened ({reason}); give a folder, or a URI such as s3://bucket/folder"
            ) from error
        self._root = root.rstrip("/")
        self._selector = fs.FileSelector(self._root, allow_not_found=True)
        kind, asked = self._files.type_name, parse_qs(urlsplit(uri).query)
        # S3 and GCS have no folders. Making one probes the bucket, which keys limited to a prefix may not do.
        self._needs_folder = kind not in ("s3", "gcs") or asked.get("allow_bucket_creation") == ["true"]
        self._writes_whole = kind != "abfs"
        if kind == "s3" and _COPIED_OPTIONS.issuperset(asked):
            rebuild, (options,) = self._files.__reduce__()
            self._files = rebuild(_for_few_requests(options))

    def create(self) -> None:
        if not self._writes_whole:
            fault = "Azure shows a blob while it is still empty, so a file cannot be written whole there"
            raise InputError(f"{self.name}: {fault}; write to a mounted folder, to S3 or to GCS")
        if self._needs_folder:
            _patiently(lambda: self._files.create_dir(self._root))

    def names(self) -> list[str]:
        return sorted(
            entry.base_name for entry in _patiently(lambda: self._files.get_file_info(self._selector))
        )

    def read(self, name: str, most: int | None = None) -> bytes | None:
        def download() -> bytes:
            with self._files.open_input_stream(f"{self._root}/{name}", compression=None) as stream:
                if most is not None and stream.seekable() and stream.size() > most:
                    raise OSError(f"it is larger than the limit of {most:,} bytes")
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
            if not PASSING.search(str(error)):
                raise
            if not pauses:
                raise StoreBusy(str(error)) from error
            time.sleep(pauses.pop(0))
        except pyarrow.ArrowException as error:
            raise OSError(str(error)) from error


@contextlib.contextmanager
def explained(name: str, mend: str) -> Iterator[None]:
    """Tells a fault that will pass from one that is the user's to mend."""
    try:
        yield
    except OSError as error:
        if isinstance(error, StoreBusy) or error.errno in PASSING_ERRORS:
            raise TryAgain(f"{name}: it is not available just now ({error}); try again") from error
        raise InputError(f"{name}: cannot be used ({error}); {mend}") from error
