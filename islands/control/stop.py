"""Ending a search early, with its best schedule kept."""

import contextlib
import signal
import threading
import time
from collections.abc import Iterator

INSISTENCE_SECONDS = 1.0  # a signal sent to a process and to its group arrives twice, but at once


def stop_signals() -> list[int]:
    """With the hang-up and the warning that Slurm sends ahead of a job's end, unless `nohup` ignores it."""
    more = (getattr(signal, name, None) for name in ("SIGHUP", "SIGUSR1"))
    return [
        signal.SIGINT,
        signal.SIGTERM,
        *(each for each in more if each and signal.getsignal(each) != signal.SIG_IGN),
    ]


class Stop:
    """A request to stop. Until `defer` is called there is nothing to keep, and a signal raises at once."""

    def __init__(self) -> None:
        self.signal: int | None = None
        self._deferred = False
        self._requested_at = 0.0

    @property
    def requested(self) -> bool:
        return self.signal is not None

    def request(self, number: int = signal.SIGINT) -> None:
        if self.signal is None:
            self.signal, self._requested_at = number, time.monotonic()

    def defer(self) -> None:
        self._deferred = True

    @contextlib.contextmanager
    def on(self, *numbers: int) -> Iterator["Stop"]:
        """Handle these signals for a while. Python allows that only in the main thread."""
        with contextlib.ExitStack() as undo:
            if threading.current_thread() is threading.main_thread():
                for number in numbers:
                    undo.callback(
                        signal.signal, number, signal.signal(number, self._handle) or signal.SIG_DFL
                    )
            yield self

    def _handle(self, number: int, _frame: object) -> None:
        again = self.requested and time.monotonic() - self._requested_at > INSISTENCE_SECONDS
        self.request(number)
        if number == signal.SIGINT and (again or not self._deferred):
            raise KeyboardInterrupt
        if not self._deferred:
            raise SystemExit(128 + number)
