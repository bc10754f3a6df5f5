"""A run's wall-clock time."""

import time


class RunClock:
    """Seconds since the command began, with those of earlier attempts and without a first compilation."""

    def __init__(self) -> None:
        self._zero = time.monotonic()
        self._held_at: float | None = None

    def now(self) -> float:
        return (self._held_at or time.monotonic()) - self._zero

    def add(self, seconds: float) -> None:
        self._zero -= seconds

    def hold(self, held: bool) -> None:
        """Stop the clock, or let it go on."""
        if held and self._held_at is None:
            self._held_at = time.monotonic()
        elif not held and self._held_at is not None:
            self._zero += time.monotonic() - self._held_at
            self._held_at = None
