"""Opening hours and shifts. The last window takes whatever is left over, as if it never closed.

`near` is any guess at the answer. It changes no result, and usually spares the search.
"""

import numpy as np

from decode.jit import inline, routine, signed
from decode.nodes import Record
from decode.problem import NEVER, Array


@inline
def first_open_until(windows: Array, hours: Record, near: int, time: int) -> int:
    """The first window of a machine or team that closes no earlier than `time`."""
    low, high = signed(hours.first_window), signed(hours.last_window)
    near = max(low, min(near, high))
    if windows[np.uint32(near)].closes < time:
        low = min(near + 1, high)
        if windows[np.uint32(low)].closes >= time:
            return low
    elif near == low or windows[np.uint32(near - 1)].closes < time:
        return near
    while low < high:
        middle = (low + high) >> 1
        if windows[np.uint32(middle)].closes < time:
            low = middle + 1
        else:
            high = middle
    return low


@inline
def first_fitting(windows: Array, hours: Record, near: int, start: int, length: int) -> int:
    """The first window that holds so long a span from `start` on."""
    window = first_open_until(windows, hours, near, start + length)
    while window < hours.last_window and windows[window].closes - windows[window].opens < length:
        window += 1
    return window


@inline
def last_fitting(windows: Array, hours: Record, end: int, length: int) -> int:
    """The latest start of so long a span that ends by `end`, or else a time before the first window."""
    window = first_open_until(windows, hours, 0, end)
    while window > hours.first_window and min(end, windows[window].closes) - length < windows[window].opens:
        window -= 1
    return min(end, windows[window].closes) - length


@routine
def paused_span(
    windows: Array, one: Record, other: Record, near: tuple[int, int], start: int, work: int
) -> tuple[int, int, int, int]:
    """The start and end of work that goes on only while both are open, and their windows at its end."""
    mine = first_open_until(windows, one, near[0], start + 1)
    theirs = first_open_until(windows, other, near[1], start + 1)
    begun = NEVER
    while True:
        opens = max(start, windows[mine].opens, windows[theirs].opens)
        my_close = NEVER if mine == one.last_window else windows[mine].closes
        their_close = NEVER if theirs == other.last_window else windows[theirs].closes
        open_time = min(my_close, their_close) - opens
        if open_time > 0:
            begun = min(begun, opens)
            if work <= open_time:
                return begun, opens + work, mine, theirs
            work -= open_time
        if my_close <= their_close:
            mine += 1
        else:
            theirs += 1
