"""A batch's folder: which instances are left to solve, and where their schedules go."""

import math
import os
import time
from collections import Counter
from collections.abc import Callable, Sequence
from pathlib import Path

import msgspec
from msgspec.structs import replace

from islands import formats
from islands.batch.items import BatchItem, BatchOutcome, refused
from islands.batch.shard import Shard
from islands.batch.sources import ENDING
from islands.batch.table import Row, encode_rows, merged, read_all, summary_name
from islands.control.listener import Listener
from islands.formats import json_instance
from islands.formats.atomic import is_same_file
from islands.formats.input_warnings import gathered
from islands.formats.locations import File
from islands.model.errors import IslandsError
from islands.model.objective import objective_text
from islands.run.options import Options
from islands.storage.lease import Lease
from islands.storage.run_directory import sha256
from islands.storage.store import Store

RETRY_PAUSES = (1.0, 2.0, 4.0)
LONGEST_CELL = 32_000  # characters: a spreadsheet takes no more
SUMMARY_SECONDS = 10.0


class _Marked(msgspec.Struct):
    batch: Row | None = None


class BatchResults:
    """`rows` are this command's. The rows of instances that only earlier commands named are kept too.

    Each schedule carries its own row, so it counts from the moment that it exists, and the summary may lag.
    """

    def __init__(self, store: Store, lease: Lease, listener: Listener, shard: Shard) -> None:
        self.rows: dict[str, Row] = {}
        self._store, self._lease, self._listener, self._shard = store, lease, listener, shard
        self._present = set(store.names())
        summaries = read_all(store, sorted(self._present))
        self._stored = {row.schedule: row for row in summaries.get(summary_name(shard), ())}
        self._earlier = merged(summaries) | self._stored
        self._saved_at = self._confirmed_at = -math.inf

    def items(self, sources: Sequence[File], options: Options, strict: bool) -> list[BatchItem]:
        names, items = self._names(sources), []
        own = set(sorted(names.values())[self._shard.number :: self._shard.of])
        for source, name in (pair for pair in names.items() if pair[1] in own):
            row = self.rows[name] = Row(instance=str(source), state="unfinished", schedule=name)
            try:
                item = self._item(source, row, options, strict)
            except IslandsError as error:
                self._enter(refused(row, error))
            else:
                items += [item] if item else []
        self._save()
        return items

    def record(self, outcome: BatchOutcome) -> None:
        row, schedule = outcome.row, outcome.schedule
        if schedule and (error := self._patiently(lambda: self._write(row, schedule))):
            row = refused(row, error)
        self._enter(row)
        if time.monotonic() - self._saved_at >= SUMMARY_SECONDS:
            self._patiently(self._save)

    def finish(self) -> None:
        if error := self._patiently(self._save):
            raise IslandsError(f"{self._store.name}: the summary cannot be written ({error}); try again")

    def _write(self, row: Row, schedule: bytes) -> None:
        """Only a writer that is still the writer may replace a result, or leave one that may be replaced."""
        data = schedule.rstrip().removesuffix(b"}").rstrip() + b',\n "batch": ' + _encoded(row) + b"\n}\n"
        if row.schedule in self._present or not row.done:
            self._lease.publish({row.schedule: data})
            return
        if time.monotonic() - self._confirmed_at >= 1.0:
            self._lease.confirm()
            self._confirmed_at = time.monotonic()
        self._store.write(row.schedule, data)

    def _patiently(self, write: Callable[[], None]) -> OSError | None:
        for pause in (*RETRY_PAUSES, 0.0):
            try:
                write()
                return None
            except OSError as error:
                self._listener.warn(f"cannot write to {self._store.name} ({error})")
                last = error
                time.sleep(pause)
        return last

    def _names(self, paths: Sequence[File]) -> dict[File, str]:
        """After its file; files of one name also get a mark from their paths. A file keeps its name."""
        known = {row.instance: name for name, row in self._earlier.items()}
        stems = {path: Path(os.path.abspath(path)).stem[:60] for path in paths}
        uses = Counter(stem.casefold() for stem in stems.values())
        names = {}
        for path, stem in stems.items():
            other = self._earlier.get(stem + ENDING)
            exists = other and ("://" in other.instance or os.path.exists(other.instance))
            taken = other and exists and not is_same_file(other.instance, path)
            mark = f"-{sha256(os.fsencode(path))[:8]}" if uses[stem.casefold()] > 1 or taken else ""
            names[path] = known.get(str(path), stem + mark + ENDING)
        return names

    def _item(self, source: File, row: Row, options: Options, strict: bool) -> BatchItem | None:
        with gathered(strict, self._listener.warn) as warnings:
            instance = formats.read(source)
        row.warnings = "\n".join(warnings)[:LONGEST_CELL]
        manifest = options.manifest(instance)
        encoded = json_instance.encode(instance)
        row.objective = objective_text(manifest.objective)
        row.fingerprint = sha256(row.objective.encode() + encoded)[:16]
        earlier, stored = self._earlier.get(row.schedule), None
        if row.schedule not in self._present:
            return BatchItem(row, encoded, manifest, None)
        if not (earlier and earlier.done and earlier.fingerprint == row.fingerprint):
            stored = self._store.read(row.schedule)
            earlier = _row_in(stored) or earlier
        if not earlier or earlier.fingerprint != row.fingerprint:
            return BatchItem(row, encoded, manifest, None)
        if not earlier.done:
            return BatchItem(row, encoded, manifest, stored)
        self.rows[row.schedule] = replace(
            earlier, instance=row.instance, schedule=row.schedule, warnings=row.warnings
        )
        self._listener.note(f"{source}: skipped, already done")
        return None

    def _enter(self, row: Row) -> None:
        self.rows[row.schedule] = row
        details = [
            row.state,
            *([f"{row.objective} {row.value}"] if row.value is not None else []),
            row.message,
        ]
        self._listener.note(f"{row.instance}: {', '.join(filter(None, details))}")

    def _save(self) -> None:
        """An instance that could not be read this time keeps the row of its finished schedule."""
        rows = dict(self._stored)
        rows |= {
            name: row
            for name, row in self.rows.items()
            if row.fingerprint or not (name in rows and rows[name].done)
        }
        self._lease.publish({summary_name(self._shard): encode_rows(list(rows.values()))}, again=True)
        self._saved_at = time.monotonic()


def _encoded(row: Row) -> bytes:
    """Without the texts that may hold a file's name, which need not be valid text."""
    message = row.message.encode(errors="backslashreplace").decode()
    return msgspec.json.encode(replace(row, instance="", schedule="", warnings="", message=message))


def _row_in(schedule: bytes | None) -> Row | None:
    try:
        return msgspec.json.decode(schedule or b"", type=_Marked).batch
    except msgspec.DecodeError:
        return None
