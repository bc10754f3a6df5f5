"""When a machine or a team can work, as spans to draw."""

import math
from bisect import bisect_right
from collections.abc import Sequence
from operator import itemgetter

from islands.model import rounding
from islands.model.instance import Machine, Team
from islands.model.rounding import FOR_EVER, Span


class Hours:
    """Prep, cleanup and down times count as closed. `closing` is the end of the last window."""

    def __init__(self, resource: Machine | Team) -> None:
        self.windows = rounding.usable_windows(resource)
        self.down = united([(math.floor(start), rounding.round_up(end)) for start, end in resource.down])
        self.closing = self.windows[-1][1] if self.windows else FOR_EVER

    def open(self, start: int, end: int) -> list[Span]:
        return clipped(self.windows, start, end)

    def closed(self, start: int, end: int) -> list[Span]:
        return gaps(self.open(start, end), start, end)

    def breaks(self, start: int, end: int) -> list[Span]:
        """Where work that may pause does so. Past the last closing it goes on."""
        return self.closed(start, min(end, self.closing))


def clipped(spans: Sequence[Span], start: int, end: int) -> list[Span]:
    """The parts between two times of spans that are in order and apart."""
    parts = []
    for index in range(bisect_right(spans, start, key=itemgetter(1)), len(spans)):
        opens, closes = spans[index]
        if opens >= end:
            break
        parts.append((max(start, opens), min(end, closes)))
    return parts


def gaps(spans: Sequence[Span], start: int, end: int) -> list[Span]:
    """What spans that lie in order between two times leave free."""
    edges = [start, *(edge for span in spans for edge in span), end]
    return [gap for gap in zip(edges[::2], edges[1::2], strict=True) if gap[0] < gap[1]]


def united(spans: Sequence[Span]) -> list[Span]:
    joined: list[Span] = []
    for start, end in sorted(spans):
        if joined and start <= joined[-1][1]:
            joined[-1] = joined[-1][0], max(end, joined[-1][1])
        elif start < end:
            joined.append((start, end))
    return joined


def length(spans: Sequence[Span]) -> int:
    return sum(end - start for start, end in spans)
