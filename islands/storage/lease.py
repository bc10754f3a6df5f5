"""One writer at a time: by an OS lock in a local folder, by a heartbeat where there is no such lock."""

import contextlib
import time
from collections.abc import Callable, Iterator, Mapping
from typing import IO, Protocol

from islands.control.machine import is_posix
from islands.formats.object_store import ObjectStore
from islands.storage.heartbeat import Heartbeat, OwnClaims
from islands.storage.refusals import in_use
from islands.storage.store import LocalStore, Store, as_bad_input

LOCK = "lock"
SETTLE_SECONDS = 0.5


class Lease(Protocol):
    """`generation` grows from writer to writer, wherever an earlier one may still be alive."""

    generation: int

    def acquire(self, note: Callable[[str], None]) -> None: ...

    def publish(self, files: Mapping[str, bytes], again: bool = False) -> None:
        """Write them, unless another writer has taken over. `again` says that the same names will follow."""

    def confirm(self) -> None:
        """Raise `LeaseLost` unless this is still the writer."""

    def release(self) -> None: ...

    def is_held(self) -> bool:
        """Whether any writer is alive. For readers."""


def lease_for(store: LocalStore | ObjectStore, mark: str = "") -> Lease:
    """Writers with different marks do not keep each other out, and must write different files."""
    if isinstance(store, LocalStore) and is_posix():
        return FolderLock(store, LOCK + mark)
    return Heartbeat(OwnClaims(store, mark) if mark else store)


@contextlib.contextmanager
def holding(store: Store, lease: Lease, note: Callable[[str], None]) -> Iterator[None]:
    """Be the store's one writer, making its folder if need be."""
    try:
        with as_bad_input(store):
            store.create()
            lease.acquire(note)
        yield
    finally:
        lease.release()


class FolderLock:
    """The system frees the lock the moment its holder dies."""

    def __init__(self, store: LocalStore, name: str = LOCK) -> None:
        self.generation = 0
        self._store, self._path = store, store.folder / name
        self._file: IO[bytes] | None = None

    def acquire(self, note: Callable[[str], None]) -> None:
        self._file = self._path.open("ab")
        deadline = time.monotonic() + SETTLE_SECONDS  # a reader holds it for an instant
        while not _try_lock(self._file, shared=False):
            if time.monotonic() > deadline:
                self.release()
                raise in_use(self._store)
            time.sleep(0.02)

    def publish(self, files: Mapping[str, bytes], again: bool = False) -> None:
        for name, data in files.items():
            self._store.write(name, data)

    def confirm(self) -> None:
        """A lock cannot be lost."""

    def release(self) -> None:
        if self._file:
            self._file.close()

    def is_held(self) -> bool:
        try:
            with self._path.open("rb") as file:
                return not _try_lock(file, shared=True)
        except FileNotFoundError:
            return False


def _try_lock(file: IO[bytes], shared: bool) -> bool:
    import fcntl

    try:
        fcntl.flock(file, (fcntl.LOCK_SH if shared else fcntl.LOCK_EX) | fcntl.LOCK_NB)
    except BlockingIOError:
        return False
    return True
