"""A batch's folder: which instances are left to solve, and where their schedules go."""

import os
import time
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from msgspec.structs import replace

from islands import formats
from islands.batch.items import BatchItem, BatchOutcome, refused
from islands.batch.table import SUMMARY, Row, encode_rows, read_rows
from islands.control.listener import Listener
from islands.formats import json_instance
from islands.formats.atomic import is_same_file
from islands.formats.input_warnings import gathered
from islands.model.errors import IslandsError
from islands.model.objective import objective_text
from islands.run.options import Options
from islands.storage.lease import Lease
from islands.storage.run_directory import sha256
from islands.storage.store import Store

RETRY_PAUSES = (1.0, 2.0, 4.0)
ENDING = ".schedule.json"
LONGEST_CELL = 32_000  # characters: a spreadsheet takes no more


class BatchResults:
    """`rows` are this command's. The rows of instances that only earlier commands named are kept too."""

    def __init__(self, store: Store, lease: Lease, listener: Listener) -> None:
        self.rows: dict[str, Row] = {}
        self._store, self._lease, self._listener = store, lease, listener
        self._earlier = {row.schedule: row for row in read_rows(store)}
        self._present = set(store.names())

    def items(self, sources: Sequence[Path], options: Options, strict: bool) -> list[BatchItem]:
        items = []
        for source, name in self._names(sources).items():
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
        """The schedule goes first, so that the table never claims one that is not there."""
        row = outcome.row
        for pause in (*RETRY_PAUSES, None):
            try:
                if outcome.schedule:
                    self._lease.publish({row.schedule: outcome.schedule})
                self.rows[row.schedule] = row
                self._save()
                break
            except OSError as error:
                self._listener.warn(f"cannot write to {self._store.name} ({error})")
                if pause is None:
                    row = refused(row, error)
                time.sleep(pause or 0.0)
        self._enter(row)

    def _names(self, sources: Sequence[Path]) -> dict[Path, str]:
        """After its file; files of one name also get a mark from their paths. A file keeps its name."""
        paths = list({os.path.realpath(source): source for source in sources}.values())
        known = {row.instance: name for name, row in self._earlier.items()}
        stems = {path: Path(os.path.abspath(path)).stem[:60] for path in paths}
        uses = Counter(stem.casefold() for stem in stems.values())
        names = {}
        for path, stem in stems.items():
            other = self._earlier.get(stem + ENDING)
            taken = other and os.path.exists(other.instance) and not is_same_file(other.instance, path)
            mark = f"-{sha256(os.fsencode(path))[:8]}" if uses[stem.casefold()] > 1 or taken else ""
            names[path] = known.get(str(path), stem + mark + ENDING)
        return names

    def _item(self, source: Path, row: Row, options: Options, strict: bool) -> BatchItem | None:
        with gathered(strict, self._listener.warn) as warnings:
            instance = formats.read(source)
        row.warnings = "\n".join(warnings)[:LONGEST_CELL]
        manifest = options.manifest(instance)
        encoded = json_instance.encode(instance)
        row.objective = objective_text(manifest.objective)
        row.fingerprint = sha256(row.objective.encode() + encoded)[:16]
        earlier = self._earlier.get(row.schedule)
        if not (earlier and earlier.fingerprint == row.fingerprint and row.schedule in self._present):
            if earlier and row.schedule in self._present:
                self._lease.confirm()
                self._store.delete(row.schedule)  # it is for an instance that is no more
            return BatchItem(row, encoded, manifest, None)
        if not earlier.done:
            return BatchItem(row, encoded, manifest, self._store.read(row.schedule))
        self.rows[row.schedule] = replace(earlier, instance=row.instance, warnings=row.warnings)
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
        rows = list({**self._earlier, **self.rows}.values())
        self._lease.publish({SUMMARY: encode_rows(rows)}, again=True)
