"""Opening hours and shifts. The last window takes whatever is left over, as if it never closed."""

from decode.jit import inline, signed
from decode.nodes import Record
from decode.problem import NEVER, Array


@inline
def first_holding(windows: Array, first: int, last: int, start: int, length: int) -> int:
    """The first window that holds so long a span from `start` on."""
    window, high = signed(first), signed(last)
    if windows[window].closes < start + length:
        while window < high:
            middle = (window + high) >> 1
            if windows[middle].closes < start + length:
                window = middle + 1
            else:
                high = middle
    while window < last and windows[window].closes - windows[window].opens < length:
        window += 1
    return window


@inline
def paused_span(windows: Array, one: Record, other: Record, start: int, work: int) -> tuple[int, int, int]:
    """The start and end of work that goes on only while both are open, and the first's window at its end."""
    mine = first_holding(windows, one.first_window, one.last_window, start, 1)
    theirs = first_holding(windows, other.first_window, other.last_window, start, 1)
    begun = NEVER
    while True:
        opens = max(start, windows[mine].opens, windows[theirs].opens)
        my_close = NEVER if mine == one.last_window else windows[mine].closes
        their_close = NEVER if theirs == other.last_window else windows[theirs].closes
        open_time = min(my_close, their_close) - opens
        if open_time > 0:
            begun = min(begun, opens)
            if work <= open_time:
                return begun, opens + work, mine
            work -= open_time
        if my_close <= their_close:
            mine += 1
        else:
            theirs += 1
