"""One writer at a time in an object store, where a writer may wake at any moment after it was given up.

Each writer claims the next generation, in a file of its own. It never uploads to a name that others use. It
uploads a draft, sees that no later generation exists, and has the store copy the draft into place. A
successor deletes all drafts before it reads anything, so a copy that is still on its way finds no source.
That needs no conditional writes, which Arrow does not offer. It also serves folders on Windows.
"""

import contextlib
import random
import re
import secrets
import threading
import time
from collections.abc import Callable, Iterable, Mapping
from functools import partial

import msgspec

from islands.storage.parallel import in_parallel
from islands.storage.refusals import LeaseLost, in_use
from islands.storage.store import Store

CLAIM = re.compile(r"lease(?:-(\d+)-\w+)?\.msgpack")  # that of format 1 has no generation
DRAFT = re.compile(r"\.draft-(\d+)-.+")
BEAT_SECONDS = 2.0
LEASE_SECONDS = 5.0  # short, since a writer that is given up by mistake can do no harm
ALIVE_SECONDS = 20.0  # for readers, who have only the writer's clock to go by
RELEASE_SECONDS = 2.0
MOST_CLAIMS = 5


class Claim(msgspec.Struct, frozen=True):
    time: float
    released: bool = False


class Heartbeat:
    """A successor judges by whether the beat changes while it watches, so clocks need not agree."""

    def __init__(self, store: Store, beat: float = BEAT_SECONDS, lease: float = LEASE_SECONDS) -> None:
        self.generation = 0
        self._store, self._beat_seconds, self._lease_seconds = store, beat, lease
        self._claim = ""
        self._drafts: set[str] = set()
        self._released = threading.Event()
        self._thread = threading.Thread(target=self._keep_beating, name="lease", daemon=True)

    def acquire(self, note: Callable[[str], None]) -> None:
        for _ in range(MOST_CLAIMS):
            self.generation = self._wait_out(note) + 1
            self._claim = f"lease-{self.generation:08}-{secrets.token_hex(8)}.msgpack"
            self._beat()
            names = self._store.names()
            if _latest_claims(names) == [self._claim]:
                self._thread.start()
                self._delete(name for name in names if 0 <= _generation(name) < self.generation)
                return
            # Of two who claim at once, at least one sees the other. It withdraws, and looks again.
            self._store.delete(self._claim)
            time.sleep(random.uniform(0.0, self._beat_seconds / 2))
        raise in_use(self._store)

    def publish(self, files: Mapping[str, bytes], again: bool = False) -> None:
        drafts = {name: f".draft-{self.generation:08}-{name}" for name in files}
        self._drafts.update(drafts.values())
        in_parallel(partial(self._store.write, drafts[name], data) for name, data in files.items())
        self.confirm()
        try:
            in_parallel(partial(self._store.copy, draft, name) for name, draft in drafts.items())
        except OSError:
            self.confirm()  # a successor may have deleted the draft
            raise
        if not again:
            with contextlib.suppress(OSError):  # they are tried again at the end
                self._delete(drafts.values())
                self._drafts.difference_update(drafts.values())

    def confirm(self) -> None:
        if any(_generation(name) > self.generation for name in self._store.names()):
            raise LeaseLost(f"{self._store.name}: another run has taken it over, so this one has stopped")

    def release(self) -> None:
        self._released.set()
        if self._thread.is_alive():
            self._thread.join(RELEASE_SECONDS)  # a store that hangs must not hold up the exit

    def is_held(self) -> bool:
        claims = self._live_claims(self._store.names()).values()
        return any(time.time() - claim.time < ALIVE_SECONDS for claim in claims)

    def _wait_out(self, note: Callable[[str], None]) -> int:
        """The last generation, once its writer has left or fallen silent."""
        began, names = time.monotonic(), self._store.names()
        if found := self._live_claims(names):
            note(
                f"{self._store.name} is leased: waiting up to {self._lease_seconds:.0f} s for a sign of life"
            )
        deadline, look = time.monotonic() + self._lease_seconds, time.monotonic() - began
        while found and (left := deadline - time.monotonic()) > 0:
            time.sleep(min(self._beat_seconds / 4, max(left - look, 0.0)))
            names = self._store.names()
            before, found = found, self._live_claims(names)
            if found.items() - before.items():
                raise in_use(self._store)
        return max([0, *map(_generation, names)])

    def _live_claims(self, names: list[str]) -> dict[str, Claim]:
        claims = {}
        for name in _latest_claims(names):
            with contextlib.suppress(msgspec.DecodeError):
                claims[name] = msgspec.msgpack.decode(self._store.read(name) or b"", type=Claim)
        return {name: claim for name, claim in claims.items() if not claim.released}

    def _keep_beating(self) -> None:
        while not self._released.wait(self._beat_seconds):
            with contextlib.suppress(OSError):  # the writer's own files report a failing store
                self._beat()
        # The claim stays, so that no generation is given out twice.
        with contextlib.suppress(OSError):
            in_parallel([partial(self._beat, released=True), partial(self._delete, list(self._drafts))])

    def _beat(self, released: bool = False) -> None:
        self._store.write(self._claim, msgspec.msgpack.encode(Claim(time.time(), released)))

    def _delete(self, names: Iterable[str]) -> None:
        in_parallel(partial(self._store.delete, name) for name in names)


class OwnClaims:
    """A store in which claims and drafts carry a mark, and those without it are not seen."""

    def __init__(self, store: Store, mark: str) -> None:
        self.name, self.create = store.name, store.create
        self._store, self._prefix = store, f".shard{mark}."

    def names(self) -> list[str]:
        return [name.removeprefix(self._prefix) for name in self._store.names() if _generation(name) < 0]

    def read(self, name: str) -> bytes | None:
        return self._store.read(self._marked(name))

    def write(self, name: str, data: bytes) -> None:
        self._store.write(self._marked(name), data)

    def copy(self, source: str, name: str) -> None:
        self._store.copy(self._marked(source), self._marked(name))

    def delete(self, name: str) -> None:
        self._store.delete(self._marked(name))

    def _marked(self, name: str) -> str:
        return name if _generation(name) < 0 else self._prefix + name


def _generation(name: str) -> int:
    """That of a claim or a draft, and -1 for any other file."""
    match = CLAIM.fullmatch(name) or DRAFT.fullmatch(name)
    return int(match[1] or 0) if match else -1


def _latest_claims(names: list[str]) -> list[str]:
    claims = list(filter(CLAIM.fullmatch, names))
    latest = max(map(_generation, claims), default=0)
    return [name for name in claims if _generation(name) == latest]
