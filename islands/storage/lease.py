"""One writer at a time: by an OS lock in a local folder, by a heartbeat in an object store."""

import contextlib
import fcntl
import secrets
import threading
import time
from collections.abc import Callable, Iterator
from typing import IO, Protocol

import msgspec

from islands.model.errors import InputError, IslandsError
from islands.storage.store import LocalStore, Store, as_bad_input

LOCK = "lock"
LEASE = "lease.msgpack"
BEAT_SECONDS = 2.0
LEASE_SECONDS = 20.0
SETTLE_SECONDS = 0.5


class LeaseLost(IslandsError):
    """Another writer has taken over, so this one must write no more."""


class Lease(Protocol):
    def acquire(self, note: Callable[[str], None]) -> None: ...

    def confirm(self) -> None:
        """Raise `LeaseLost` unless this is still the writer."""

    def release(self) -> None: ...

    def is_held(self) -> bool:
        """Whether any writer is alive. For readers."""


def lease_for(store: Store) -> Lease:
    return FolderLock(store) if isinstance(store, LocalStore) else Heartbeat(store)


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


def _in_use(store: Store) -> InputError:
    return InputError(
        f"{store.name}: another run is writing there; wait for it, stop it, or use another folder"
    )


class FolderLock:
    """The system frees the lock the moment its holder dies."""

    def __init__(self, store: LocalStore) -> None:
        self._store = store
        self._file: IO[bytes] | None = None

    def acquire(self, note: Callable[[str], None]) -> None:
        self._file = (self._store.folder / LOCK).open("ab")
        deadline = time.monotonic() + SETTLE_SECONDS  # a reader holds it for an instant
        while not _try_lock(self._file, fcntl.LOCK_EX):
            if time.monotonic() > deadline:
                self.release()
                raise _in_use(self._store)
            time.sleep(0.02)

    def confirm(self) -> None:
        """A lock cannot be lost."""

    def release(self) -> None:
        if self._file:
            self._file.close()

    def is_held(self) -> bool:
        try:
            with (self._store.folder / LOCK).open("rb") as file:
                return not _try_lock(file, fcntl.LOCK_SH)
        except FileNotFoundError:
            return False


def _try_lock(file: IO[bytes], kind: int) -> bool:
    try:
        fcntl.flock(file, kind | fcntl.LOCK_NB)
    except BlockingIOError:
        return False
    return True


class HeartbeatRecord(msgspec.Struct):
    owner: str
    time: float


class Heartbeat:
    """A successor judges by whether the beat changes while it watches, so clocks need not agree."""

    def __init__(self, store: Store, beat: float = BEAT_SECONDS, lease: float = LEASE_SECONDS) -> None:
        self._store, self._beat_seconds, self._lease_seconds = store, beat, lease
        self._owner = secrets.token_hex(16)
        self._released = threading.Event()
        self._thread = threading.Thread(target=self._keep_beating, name="lease", daemon=True)

    def acquire(self, note: Callable[[str], None]) -> None:
        if found := self._read():
            note(
                f"{self._store.name} is leased: waiting up to {self._lease_seconds:.0f} s for a sign of life"
            )
            self._wait_out(found)
        self._write()
        # The stores offer no compare-and-swap here. Of two who write at once, the later one stands.
        time.sleep(SETTLE_SECONDS)
        if self._is_anothers():
            raise _in_use(self._store)
        self._thread.start()

    def confirm(self) -> None:
        if self._is_anothers():
            raise LeaseLost(f"{self._store.name}: another run has taken it over, so this one has stopped")

    def release(self) -> None:
        self._released.set()
        if self._thread.is_alive():
            self._thread.join(1.0)  # a store that hangs must not hold up the exit; the lease then expires

    def is_held(self) -> bool:
        beat = self._read()
        return beat is not None and time.time() - beat.time < self._lease_seconds

    def _wait_out(self, found: HeartbeatRecord) -> None:
        deadline = time.monotonic() + self._lease_seconds
        while time.monotonic() < deadline:
            time.sleep(self._beat_seconds / 4)
            beat = self._read()
            if beat is None:
                return
            if beat != found:
                raise _in_use(self._store)

    def _keep_beating(self) -> None:
        with contextlib.suppress(LeaseLost, OSError):
            while not self._released.wait(self._beat_seconds):
                with contextlib.suppress(OSError):  # the checkpoints report a failing store
                    self.confirm()
                    self._write()
            self.confirm()
            self._store.delete(LEASE)

    def _is_anothers(self) -> bool:
        beat = self._read()
        return beat is not None and beat.owner != self._owner

    def _read(self) -> HeartbeatRecord | None:
        try:
            return msgspec.msgpack.decode(self._store.read(LEASE) or b"", type=HeartbeatRecord)
        except msgspec.DecodeError:
            return None

    def _write(self) -> None:
        self._store.write(LEASE, msgspec.msgpack.encode(HeartbeatRecord(self._owner, time.time())))
