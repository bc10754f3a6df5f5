"""Telling bad luck from a fault that restarting will not mend."""

import time
from collections.abc import Iterator
from typing import Generic, TypeVar

from islands.cluster.nodes import Nodes
from islands.model.errors import IslandsError

FORGIVEN_SECONDS = 60.0

Case = TypeVar("Case")


class RetryCount:
    """Failures in a row. The count is reset when the process has worked for a while."""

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


class PendingFailures(Generic[Case]):
    """A death is judged once its node has answered again, or Ray has given the node up."""

    def __init__(self, nodes: Nodes) -> None:
        self._nodes = nodes
        self._open: list[tuple[str, Case]] = []

    def __len__(self) -> int:
        return len(self._open)

    def open(self, node: str, case: Case) -> None:
        self._nodes.doubt(node)
        self._open.append((node, case))

    def verdicts(self) -> Iterator[tuple[Case, bool]]:
        """Each case that can be closed, and whether the process itself is to blame."""
        for entry in [entry for entry in self._open if not self._nodes.is_in_doubt(entry[0])]:
            self._open.remove(entry)
            yield entry[1], self._nodes.is_alive(entry[0])
