"""Writing checkpoints from a thread, so that a slow or failing store never holds up the search."""

import math
import threading
import time
from typing import NamedTuple

from islands.engines.elite import Elite
from islands.formats import json_schedule
from islands.model.errors import IslandsError
from islands.run.event_log import EventLog
from islands.run.finishing import ScheduleChecker
from islands.run.state import Run
from islands.storage.checkpoint import Checkpoint
from islands.storage.events import LogEvent
from islands.storage.manifest import Ending, RunStatus
from islands.storage.refusals import LeaseLost
from islands.storage.run_directory import RunDirectory
from islands.storage.store import as_bad_input

RETRY_SECONDS = 0.5
REMINDER_SECONDS = 60.0
REST_PER_SCHEDULE = 20  # checking a huge schedule takes seconds, so best.json gets at most 1/20 of the time


class Snapshot(NamedTuple):
    checkpoint: Checkpoint
    status: RunStatus
    best: Elite
    log: list[LogEvent]


class Checkpointer:
    """A snapshot that is still waiting when the next comes is dropped. The listener is only ever called
    from the run's own thread."""

    def __init__(self, run: Run, directory: RunDirectory, checker: ScheduleChecker) -> None:
        self._run, self._directory, self._checker = run, directory, checker
        with as_bad_input(directory.store):
            run.listener = self._log = EventLog(run.listener, run.clock, directory.read_events())
        self._has_seen_stop = False
        self._change = threading.Condition()
        self._waiting: Snapshot | None = None
        self._closed = False
        self._trouble: OSError | None = None
        self._unreported: OSError | None = None
        self._fatal: Exception | None = None
        self._taken_at = self._warned_at = self._best_due = -math.inf
        self._written_best: Elite | None = None
        self._thread = threading.Thread(target=self._work, name="checkpoints", daemon=True)
        self._thread.start()

    def tick(self) -> None:
        if self._fatal:
            raise self._fatal
        now = time.monotonic()
        self._report(now)
        # Whoever sent the signal may not wait for the last quench.
        is_stopping = self._run.stop.requested and not self._has_seen_stop
        if is_stopping or now - self._taken_at >= self._run.checkpoint_spacing():
            self._taken_at, self._has_seen_stop = now, self._run.stop.requested
            self.submit(None)

    def submit(self, ending: Ending | None) -> None:
        run, progress = self._run, self._run.progress()
        if ending:
            self._log.add("end", ending, progress.value, progress.feasible)
        status = RunStatus(
            updated=time.time(),
            ending=ending,
            seconds=progress.seconds,
            epochs=run.epochs,
            value=progress.value,
            feasible=progress.feasible,
            lower_bound=run.bound,
            islands=progress.islands,
            nodes=run.nodes,
        )
        with self._change:
            self._waiting = Snapshot(
                Checkpoint(run.manifest, ending, run.save()), status, run.best, list(self._log.events)
            )
            self._change.notify_all()

    def confirm(self, patience: float) -> None:
        """Raise `LeaseLost` if what was submitted has met a successor, whose outputs must not be replaced."""
        with self._change:  # a store that fails cannot tell of one
            self._change.wait_for(lambda: self._waiting is None or self._fatal or self._trouble, patience)
        if isinstance(self._fatal, LeaseLost):
            raise self._fatal

    def finish(self, patience: float) -> IslandsError | None:
        """Wait for what was submitted, and say why it was not written."""
        self._wait(patience)
        if self._waiting is None:
            return None
        reason = self._fatal or self._trouble or "it does not answer"
        return IslandsError(f"the last checkpoint could not be written to {self._directory.name}: {reason}")

    def close(self) -> None:
        with self._change:
            self._closed = True
            self._change.notify_all()

    def _wait(self, patience: float) -> None:
        with self._change:
            self._change.wait_for(lambda: self._waiting is None or self._fatal, patience)

    def _report(self, now: float) -> None:
        name, trouble = self._directory.name, self._unreported
        self._unreported = None
        if trouble and now - self._warned_at >= REMINDER_SECONDS:
            self._warned_at = now
            self._run.listener.warn(
                f"cannot write a checkpoint to {name} ({trouble}); searching on, and retrying"
            )
        elif not self._trouble and self._warned_at > -math.inf:
            self._warned_at = -math.inf
            self._run.listener.note(f"checkpoints are being written to {name} again")

    def _work(self) -> None:
        while snapshot := self._next():
            try:
                self._write(snapshot)
                self._trouble = None
            except OSError as error:
                self._trouble = self._unreported = error.with_traceback(None)
                time.sleep(RETRY_SECONDS)
            except Exception as error:  # raised again in the run's own thread
                self._fatal = error
            with self._change:
                if self._waiting is snapshot and not (self._trouble or self._fatal):
                    self._waiting = None
                self._change.notify_all()

    def _next(self) -> Snapshot | None:
        with self._change:
            self._change.wait_for(lambda: self._waiting or self._closed)
            return None if self._closed or self._fatal else self._waiting

    def _write(self, snapshot: Snapshot) -> None:
        best, rest = None, 0.0
        if snapshot.best is not self._written_best and (
            snapshot.checkpoint.ending or self._has_seen_stop or time.monotonic() >= self._best_due
        ):
            began = time.thread_time()
            best = json_schedule.encode(self._checker.schedule(snapshot.best))
            rest = REST_PER_SCHEDULE * (time.thread_time() - began)
        self._directory.write_checkpoint(snapshot.checkpoint, snapshot.status, best, snapshot.log)
        if best:
            self._written_best, self._best_due = snapshot.best, time.monotonic() + rest
