"""When a machine or a team can work."""

import math

from islands.model.instance import Machine, Team
from islands.model.rounding import round_up
from islands.model.shop.spans import FOR_EVER, Span, clipped, common_windows, gaps, joined_windows, united


def usable_windows(resource: Machine | Team) -> list[Span]:
    """The spans that work may fill, in order and apart. The last closes at `FOR_EVER` if it never does."""
    prep = cleanup = 0
    if isinstance(resource, Machine):
        prep, cleanup = round_up(resource.prep), round_up(resource.cleanup)
    spans = [(prep, FOR_EVER)]
    if resource.windows is not None:
        spans = joined_windows([(round_up(a) + prep, math.floor(b) - cleanup) for a, b in resource.windows])
    if not resource.down:
        return spans
    down = joined_windows([(math.floor(a), round_up(b)) for a, b in resource.down])
    edges = [-FOR_EVER, *(edge for span in down for edge in span), FOR_EVER]
    return common_windows(spans, list(zip(edges[::2], edges[1::2], strict=True)))


class Calendar:
    """Prep, cleanup and down times count as closed. `closing` is the end of the last window."""

    def __init__(self, resource: Machine | Team) -> None:
        self.windows = usable_windows(resource)
        self.down = united([(math.floor(start), round_up(end)) for start, end in resource.down])
        self.closing = self.windows[-1][1] if self.windows else FOR_EVER

    def open(self, start: int, end: int) -> list[Span]:
        return clipped(self.windows, start, end)

    def closed(self, start: int, end: int) -> list[Span]:
        return gaps(self.open(start, end), start, end)

    def breaks(self, start: int, end: int) -> list[Span]:
        """Where work that may pause does so. Past the last closing it goes on."""
        return self.closed(start, min(end, self.closing))
