"""Lists of spans of time, in order and apart unless a function says otherwise."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from operator import itemgetter

FOR_EVER = 2**62
Span = tuple[int, int]


def common_windows(one: Sequence[Span], other: Sequence[Span], shortest: int = 1) -> list[Span]:
    """The spans in which both are open. With a `shortest` of 0, a single moment counts too."""
    common, left, right = [], 0, 0
    while left < len(one) and right < len(other):
        opens, closes = max(one[left][0], other[right][0]), min(one[left][1], other[right][1])
        if closes - opens >= shortest:
            common.append((opens, closes))
        if one[left][1] < other[right][1]:
            left += 1
        else:
            right += 1
    return common


def joined_windows(spans: list[Span]) -> list[Span]:
    joined: list[Span] = []
    for opens, closes in sorted(span for span in spans if span[0] <= span[1]):
        if joined and opens <= joined[-1][1]:
            joined[-1] = joined[-1][0], max(closes, joined[-1][1])
        else:
            joined.append((opens, closes))
    return joined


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
    """Joined, without those that take no time."""
    return joined_windows([span for span in spans if span[0] < span[1]])


def length(spans: Sequence[Span]) -> int:
    return sum(end - start for start, end in spans)


def lies_inside(spans: Sequence[Span], start: int, end: int) -> bool:
    index = bisect_right(spans, (start, FOR_EVER))
    return index > 0 and end <= spans[index - 1][1]


def first_room(spans: Sequence[Span], start: int, work: int) -> Span | None:
    """The earliest start from that time on with room for so much work, and when that room closes."""
    for index in range(bisect_left(spans, start + work, key=itemgetter(1)), len(spans)):
        opens, closes = spans[index]
        if max(opens, start) + work <= closes:
            return max(opens, start), closes
    return None


def paused_end(spans: Sequence[Span], start: int, work: int) -> int | None:
    """When work ends that goes on only within the spans. None if it starts in none, or they run out."""
    if not lies_inside(spans, start, start + 1):
        return None
    for index in range(bisect_right(spans, (start, FOR_EVER)) - 1, len(spans)):
        opens, closes = spans[index]
        start = max(start, opens)
        if start + work <= closes:
            return start + work
        work -= closes - start
    return None
