"""How a run tells of itself. Display stays out of the search."""

import logging
import sys
import warnings
from dataclasses import dataclass

from islands.model.result import IslandStatistics

_log = logging.getLogger("islands")


@dataclass(frozen=True, slots=True, kw_only=True)
class Progress:
    """`done` is the share of the budget that is spent."""

    seconds: float
    done: float
    value: int
    feasible: bool
    islands: list[IslandStatistics]


class Listener:
    """The library's manners: notes go to the `islands` logger, and trouble is a Python warning."""

    def announce(self, text: str) -> None:
        """A long wait, which anyone would want explained."""
        print(text, file=sys.stderr, flush=True)

    def note(self, text: str) -> None:
        _log.info(text)

    def warn(self, text: str) -> None:
        warnings.warn(text, RuntimeWarning, stacklevel=2)

    def progress(self, progress: Progress) -> None:
        _log.debug("%s", progress)

    def close(self) -> None:
        """There will be no more progress."""
