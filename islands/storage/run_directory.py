"""The files of a run directory. docs/cluster.md describes the format."""

import contextlib
import dataclasses
import hashlib
import re
from collections.abc import Callable, Sequence
from functools import partial
from typing import TYPE_CHECKING

from islands.formats import json_instance, json_schedule
from islands.model.errors import InputError
from islands.model.instance import Instance
from islands.model.result import Event
from islands.replanning.baseline import Baseline
from islands.storage import events
from islands.storage.lease import lease_for
from islands.storage.manifest import Damaged, Ending, Manifest, Record, RunStatus, pack, unpack
from islands.storage.parallel import in_parallel
from islands.storage.store import Location, open_store

if TYPE_CHECKING:
    from islands.storage.checkpoint import Checkpoint

MANIFEST = "manifest.msgpack"
INSTANCE = "instance.json"
BASELINE = "baseline.msgpack"
BEST = "best.json"
HISTORY = "history.parquet"
STATUS = "status.msgpack"
EVENTS = "events.jsonl"
FIXED_NAMES = (MANIFEST, INSTANCE, BEST, HISTORY, STATUS, EVENTS)
CHECKPOINT = re.compile(r"checkpoint-(\d+)\.(msgpack|arrow)")
REREADS = 3
DRAFT = re.compile(r"\.islands-\w+\.tmp")


class RunDirectory:
    """Reading needs nothing more. A writer first takes `lease`. A failing store raises `OSError`."""

    def __init__(self, location: Location) -> None:
        self.store = open_store(location)
        self.name = self.store.name
        self.lease = lease_for(self.store)
        self._sound: int | None = None  # the newest checkpoint known to be whole
        self._stored_manifest: Manifest | None = None
        self._newest = 0
        self._next = 0
        self._logged: events.LogEvent | None = None
        self._checkpoint_files: list[str] = []

    def read_manifest(self, warn: Callable[[str], None]) -> Manifest | None:
        """None if no run was started here. Every checkpoint has a spare copy."""
        damaged, self._stored_manifest = False, None
        try:
            if manifest := self._read_record(MANIFEST, Manifest):
                self._stored_manifest = manifest
                return manifest
        except Damaged as error:
            damaged = True
            warn(f"{self._where(MANIFEST)} is damaged ({error})")
        if self.checkpoint_numbers() and (checkpoint := self.read_checkpoint(warn)):
            return checkpoint.manifest
        if damaged:
            raise InputError(f"{self._where(MANIFEST)}: no checkpoint can replace it; start in a new folder")
        return None

    def require_manifest(self, warn: Callable[[str], None]) -> Manifest:
        manifest = self.read_manifest(warn)
        if manifest is None:
            raise InputError(f"{self.name}: no run is there; start one with islands solve INSTANCE --run-dir")
        return manifest

    def write_manifest(self, manifest: Manifest) -> None:
        if manifest != self._stored_manifest:  # a retry's search waits for each round trip
            self._stored_manifest = None
            self.lease.publish({MANIFEST: pack(manifest)}, again=True)

    def read_instance(self, manifest: Manifest) -> Instance:
        data = self.store.read(INSTANCE)
        if data is None or sha256(data) != manifest.instance_sha256:
            raise InputError(
                f"{self._where(INSTANCE)} is missing or has been changed; "
                "run the first solve --run-dir command again, which puts it back"
            )
        return json_instance.decode(data, self._where(INSTANCE))

    def write_instance(self, encoded: bytes) -> None:
        self.lease.publish({INSTANCE: encoded})

    def read_baseline(self, manifest: Manifest) -> Baseline | None:
        if not manifest.baseline_sha256:
            return None
        data = self.store.read(BASELINE)
        if data is None or sha256(data) != manifest.baseline_sha256:
            raise InputError(
                f"{self._where(BASELINE)} is missing or has been changed; "
                "run the first replan --run-dir command again, which puts it back"
            )
        return unpack(data, Baseline, self._where(BASELINE))

    def keep_baseline(self, baseline: Baseline | None, stored: Manifest | None) -> str:
        """Returns its digest. A run `stored` here must have the same, or its scores would not hold."""
        data = b"" if baseline is None else pack(baseline)
        digest = sha256(data) if data else ""
        if stored and stored.baseline_sha256 != digest:
            raise InputError(
                f"{self.name}: its run is not measured against the same old plan and change cost; "
                "continue it with islands resume, or use a new folder"
            )
        if data:
            self.lease.publish({BASELINE: data})
        return digest

    def check_unused(self, encoded: bytes) -> None:
        """Refuse to overwrite the user's own files. A start that was cut off leaves only the instance."""
        taken = set(self.store.names()).intersection(FIXED_NAMES)
        if INSTANCE in taken and self.store.read(INSTANCE) == encoded:
            taken.remove(INSTANCE)
        if taken:
            raise InputError(
                f"{self.name}: it is not a run directory, and a run would overwrite {min(taken)} there; "
                "use a new folder"
            )

    def check_instance(self, manifest: Manifest, instance: Instance, encoded: bytes) -> None:
        """Refuse another instance. One only renamed, or encoded by another release, is the same."""
        if sha256(encoded) == manifest.instance_sha256:
            if self.store.read(INSTANCE) != encoded:
                self.write_instance(encoded)
            return
        stored = dataclasses.replace(self.read_instance(manifest), name=instance.name)
        if json_instance.encode(stored) != encoded:
            raise InputError(
                f"{self.name}: it holds a run of a different instance ({manifest.instance}, as in "
                f"{INSTANCE} there); use a new folder"
            )

    def remove_drafts(self) -> None:
        """Those of a writer that was killed."""
        for name in filter(DRAFT.fullmatch, self.store.names()):
            self.store.delete(name)

    def read_status(self) -> RunStatus | None:
        try:
            return self._read_record(STATUS, RunStatus)
        except Damaged:
            return None

    def read_events(self) -> list[events.LogEvent]:
        return events.decode(self.store.read(EVENTS) or b"")

    def shows(self, ending: Ending, value: int | None, feasible: bool | None) -> bool:
        """Whether the files that people read are those of the last checkpoint, which is written first."""
        status = self.read_status()
        try:
            best = json_schedule.decode(self.store.read(BEST) or b"", BEST)
        except InputError:
            return False
        return bool(status and status.ending == ending) and (best.value, best.feasible) == (value, feasible)

    def read_checkpoint(self, warn: Callable[[str], None]) -> "Checkpoint | None":
        """The newest that is whole."""
        from islands.storage import checkpoint

        self._checkpoint_files = list(filter(CHECKPOINT.fullmatch, self.store.names()))
        numbers = _numbers(self._checkpoint_files)
        self._newest = max(numbers, default=0)
        for number in reversed(numbers):
            populations, record = _checkpoint_names(number)
            try:
                files = (self.store.read(name) or b"" for name in (populations, record))
                found = checkpoint.decode(next(files), next(files), self._where(record))
            except Damaged as error:
                warn(f"{self._where(record)} is damaged ({error}), and is skipped")
            else:
                self._sound = number
                return found
        return None

    @property
    def has_checkpoint(self) -> bool:
        return self._sound is not None

    @property
    def skipped_a_checkpoint(self) -> bool:
        return self._newest != (self._sound or 0)

    def write_checkpoint(
        self,
        content: "Checkpoint",
        status: RunStatus,
        best: bytes | None,
        log: Sequence[events.LogEvent] = (),
    ) -> None:
        """Afterwards there are two: this one, and the last sound one before it.

        A writer that has been replaced learns so before it goes on to another number. So it can add at most
        one checkpoint to those that its successor saw, and the successor's numbers begin beyond that one.
        """
        from islands.storage import checkpoint

        number = self._next or self._newest + 1 + self.lease.generation
        names = _checkpoint_names(number)
        for name, data in zip(names, checkpoint.encode(content), strict=True):
            self.store.write(name, data)
        views = {BEST: best} if best else {}
        if log and log[-1] is not self._logged:
            views[EVENTS] = events.encode(list(log))
        views |= {HISTORY: _history_table(content.run.coordinator.history), STATUS: pack(status)}
        kept = (*names, *_checkpoint_names(self._sound or 0))
        stale = [name for name in self._checkpoint_files if name not in kept]
        in_parallel(
            [
                partial(self.lease.publish, views, again=True),
                *(partial(self._discard, name) for name in stale),
            ]
        )
        self._checkpoint_files += [name for name in names if name not in self._checkpoint_files]
        self._logged = log[-1] if log else None
        self._sound, self._newest, self._next = number, number, number + 1

    def checkpoint_numbers(self) -> list[int]:
        return _numbers(self.store.names())

    def _discard(self, name: str) -> None:
        with contextlib.suppress(OSError):  # it is tried again with the next checkpoint
            self.store.delete(name)
            self._checkpoint_files.remove(name)

    def _read_record(self, name: str, kind: type[Record]) -> Record | None:
        """An object's size is asked before its bytes, so one that is replaced in between seems cut short."""

        def read() -> Record | None:
            data = self.store.read(name)
            return None if data is None else unpack(data, kind, self._where(name))

        for _ in range(REREADS):
            with contextlib.suppress(Damaged):
                return read()
        return read()

    def _where(self, name: str) -> str:
        return f"{self.name}/{name}"


def sha256(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


def _history_table(history: list[Event]) -> bytes:
    import pyarrow as pa
    from pyarrow import parquet

    whole, text = pa.int64(), pa.string()
    kinds = [pa.float64(), whole, text, whole, pa.bool_(), text, text, whole]
    columns = {
        field.name: pa.array([getattr(event, field.name) for event in history], kind)
        for field, kind in zip(dataclasses.fields(Event), kinds, strict=True)
    }
    sink = pa.BufferOutputStream()
    parquet.write_table(pa.table(columns), sink)
    return sink.getvalue().to_pybytes()


def _numbers(names: list[str]) -> list[int]:
    matches = filter(None, map(CHECKPOINT.fullmatch, names))
    return sorted(int(match[1]) for match in matches if match[2] == "msgpack")


def _checkpoint_names(number: int) -> tuple[str, str]:
    return f"checkpoint-{number:08}.arrow", f"checkpoint-{number:08}.msgpack"
