"""When a machine or a team works, as the checker reckons it."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Iterable
from itertools import accumulate

from islands.model.checker.arithmetic import down, up
from islands.model.instance import Machine, Team

_Span = tuple[int, float]


class Hours:
    """Windows in order and apart. The last is stretched for ever, as only its `closing` may be overrun."""

    def __init__(self, windows: list[_Span]) -> None:
        self.closing = windows[-1][1] if windows else math.inf
        self._windows = [*windows[:-1], (windows[-1][0], math.inf)] if windows else []
        self._openings = [opens for opens, _ in windows]
        self._open_before = [0, *accumulate(int(closes) - opens for opens, closes in windows[:-1])]

    @classmethod
    def of(cls, resource: Machine | Team) -> "Hours":
        prep, cleanup = (up(resource.prep), up(resource.cleanup)) if isinstance(resource, Machine) else (0, 0)
        windows: list[_Span] = [(prep, math.inf)]
        if resource.windows is not None:
            windows = _united(
                (up(opens) + prep, down(closes) - cleanup) for opens, closes in resource.windows
            )
        if resource.down:
            stops = _united((down(start), up(end)) for start, end in resource.down)
            restarts = [0, *(int(end) for _, end in stops)]
            failures = [*(start for start, _ in stops), math.inf]
            windows = _overlaps(windows, list(zip(restarts, failures, strict=True)))
        return cls(windows)

    def shared_with(self, other: "Hours") -> "Hours":
        return Hours(_overlaps(self._windows, other._windows))

    def hold(self, start: int, end: int) -> bool:
        opened = bisect_right(self._openings, start)
        return opened > 0 and end <= self._windows[opened - 1][1]

    def end_with_pauses(self, start: int, work: int) -> int | None:
        """When so much open time has passed since `start`; None if it is closed then."""
        if not self.hold(start, start + 1):
            return None
        first = bisect_right(self._openings, start) - 1
        open_at_end = self._open_before[first] + start - self._openings[first] + work
        last = bisect_left(self._open_before, open_at_end) - 1
        return self._openings[last] + open_at_end - self._open_before[last]

    def first_break(self, start: int) -> tuple[int | None, int | None]:
        """The closed span that work from `start` runs into. None stands for no bound."""
        opened = bisect_right(self._openings, start)
        closes = int(self._windows[opened - 1][1]) if 0 < opened < len(self._openings) else None
        return closes, self._openings[opened] if opened < len(self._openings) else None


def _united(spans: Iterable[_Span]) -> list[_Span]:
    united: list[_Span] = []
    for start, end in sorted(spans):
        if start > end:
            continue
        if not united or united[-1][1] < start:
            united.append((start, end))
        elif united[-1][1] < end:
            united[-1] = (united[-1][0], end)
    return united


def _overlaps(spans: list[_Span], others: list[_Span]) -> list[_Span]:
    """The parts of some length that both lists cover."""
    ends = [end for _, end in others]
    found: list[_Span] = []
    for start, end in spans:
        index = bisect_right(ends, start)
        while index < len(others) and others[index][0] < end:
            part = max(start, others[index][0]), min(end, others[index][1])
            if part[0] < part[1]:
                found.append(part)
            index += 1
    return found
