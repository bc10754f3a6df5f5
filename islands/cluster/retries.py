"""Telling bad luck from a fault that restarting will not mend."""

import time

from islands.model.errors import IslandsError

FORGIVEN_SECONDS = 60.0


class RetryCount:
    """Failures in a row. A process that works for a while wipes the slate."""

    def __init__(self, who: str, retries: int) -> None:
        self.count = 0
        self._who, self._retries = who, retries
        self._working_since: float | None = None

    def worked(self) -> None:
        now = time.monotonic()
        if self._working_since is None:
            self._working_since = now
        elif now - self._working_since > FORGIVEN_SECONDS:
            self.count = 0

    def failed(self, reason: str) -> None:
        self.count += 1
        self._working_since = None
        if self.count > self._retries:
            raise IslandsError(
                f"{self._who} failed {self.count} times in a row, which ends the run. Last time: {reason}"
            )
