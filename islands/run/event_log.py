"""Notes down what a run tells its listener, for the run directory."""

from islands.control.clock import RunClock
from islands.control.listener import Listener, Progress
from islands.storage.events import MOST_EVENTS, Kind, LogEvent, event

_BEST_SPACING = 1.1  # each entry for the best comes so much later in the run, so days of it stay short


class EventLog(Listener):
    """`events` begin with those of earlier commands."""

    def __init__(self, listener: Listener, clock: RunClock, earlier: list[LogEvent]) -> None:
        self._listener, self._clock = listener, clock
        self.events, self.faults = list(earlier), 0
        self._best: tuple[int, bool] | None = None
        self._best_due = 0.0
        if earlier and earlier[-1].kind != "end":
            self.add("fault", "the command before this one was killed or lost")
        self.add("start")

    def add(self, kind: Kind, text: str = "", value: int | None = None, feasible: bool | None = None) -> None:
        self.events.append(event(self._clock.now(), kind, text, value, feasible))
        self.faults += kind == "fault"
        del self.events[:-MOST_EVENTS]

    def announce(self, text: str) -> None:
        self.add("note", text)
        self._listener.announce(text)

    def note(self, text: str) -> None:
        self.add("note", text)
        self._listener.note(text)

    def warn(self, text: str) -> None:
        self.add("fault", text)
        self._listener.warn(text)

    def progress(self, progress: Progress) -> None:
        if (progress.value, progress.feasible) != self._best and progress.seconds >= self._best_due:
            self._best, self._best_due = (
                (progress.value, progress.feasible),
                1 + _BEST_SPACING * progress.seconds,
            )
            self.add("best", "", *self._best)
        self._listener.progress(progress)

    def close(self) -> None:
        self._listener.close()
