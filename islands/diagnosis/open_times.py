"""When machines or teams are open, answered for many questions at once."""

import math
from collections.abc import Sequence

import numpy as np

from islands.diagnosis.ragged import Floats, Ints, gather, offsets_of, owners
from islands.model.shop.spans import FOR_EVER, Span

# Stopping short of a window that is long enough only makes an earliest start earlier, which is safe.
MOST_WINDOWS_SKIPPED = 64


def from_time(windows: list[Span], time: int) -> list[Span]:
    """What is left of the windows. If nothing is, one that closes before it opens keeps the last closing."""
    if not windows or time <= windows[0][0]:
        return windows
    return [(max(opens, time), closes) for opens, closes in windows if closes >= time] or [
        (time, windows[-1][1])
    ]


class OpenTimes:
    """Every machine's, or every team's, windows in flat arrays. One that never closes has one without end."""

    def __init__(self, usable: Sequence[list[Span]], pauses: Sequence[bool] | None = None) -> None:
        # A machine left with no usable window gets an empty one; `longest` keeps every lot off it.
        windows = [
            [(opens, math.inf if closes == FOR_EVER else closes) for opens, closes in spans] or [(0, -1)]
            for spans in usable
        ]
        self.pauses = np.array(pauses or [False] * len(usable), dtype=bool)
        self.offsets = offsets_of([len(spans) for spans in windows])
        flat = np.array([span for spans in windows for span in spans], dtype=float)
        self.opens, self.closes = flat[:, 0].copy(), flat[:, 1].copy()
        self.last = self.offsets[1:] - 1
        self.last_closing = self.closes[self.last]
        added = self.closes - self.opens
        self.longest = np.where(
            self.pauses,
            np.add.reduceat(added, self.offsets[:-1]),
            np.maximum.reduceat(added, self.offsets[:-1]),
        )
        added[self.last] = 0
        self._open_before = np.cumsum(added) - added
        self.horizon = int(np.where(np.isfinite(self.closes), self.closes, self.opens).max(initial=0)) + 1
        self._keys = self._key(owners(self.offsets), self.closes)

    def _key(self, machine: Ints, time: Floats) -> Ints:
        """One ordering of (machine, time), so that one search serves all machines."""
        return machine * (self.horizon + 1) + np.clip(time, 0, self.horizon).astype(np.int64)

    def _window_reaching(self, machine: Ints, time: Floats) -> Ints:
        return np.minimum(np.searchsorted(self._keys, self._key(machine, time)), self.last[machine])

    def earliest_span(self, machine: Ints, ready: Floats, length: Floats) -> tuple[Floats, Floats]:
        """The first start and end of so much work from `ready` on. The last window may be overrun."""
        pausing = np.flatnonzero(self.pauses[machine] & (length > 0))
        unbroken = length.copy()
        unbroken[pausing] = 1
        start = self._earliest_start(machine, ready, unbroken)
        end = start + length
        if len(pausing):
            reading = self.meter(machine[pausing], start[pausing]) + length[pausing]
            window = np.minimum(np.searchsorted(self._open_before, reading) - 1, self.last[machine[pausing]])
            end[pausing] = self.opens[window] + reading - self._open_before[window]
        return start, end

    def _earliest_start(self, machine: Ints, ready: Floats, length: Floats) -> Floats:
        window = self._window_reaching(machine, ready + length)
        moving = np.arange(len(window))
        for _ in range(MOST_WINDOWS_SKIPPED):
            tried = window[moving]
            too_short = self.opens[tried] + length[moving] > self.closes[tried]
            moving = moving[too_short & (tried < self.last[machine[moving]])]
            if not len(moving):
                break
            window[moving] += 1
        return np.maximum(ready, self.opens[window])

    def meter(self, machine: Ints, time: Floats) -> Floats:
        """A reading that grows while the machine is open, and for ever once its last window has begun."""
        window = self._window_reaching(machine, time)
        return self._open_before[window] + np.maximum(0, time - self.opens[window])


class Supply:
    """The work that a group of machines or teams can have done by each time, if none is ever idle."""

    def __init__(self, hours: OpenTimes, machines: Ints, rates: Floats) -> None:
        windows, offsets = gather(hours.offsets, machines)
        rate = rates[machines][owners(offsets)]
        opens = hours.opens[windows]
        times = np.concatenate(([0], opens, np.maximum(opens, hours.closes[windows])))
        changes = np.concatenate(([0], rate, -rate))
        order = np.argsort(times, kind="stable")[: np.isfinite(times).sum()]
        self._times, self._rates = times[order], np.cumsum(changes[order])
        self._done = np.concatenate(([0], np.cumsum(np.diff(self._times) * self._rates[:-1])))

    def by(self, time: Floats) -> Floats:
        time = np.maximum(time, 0)
        piece = np.searchsorted(self._times, time, side="right") - 1
        rate = self._rates[piece]
        return self._done[piece] + rate * np.where(rate > 0, time - self._times[piece], 0)

    def time_for(self, work: Floats) -> Floats:
        """The first whole time by which so much is done, or the last closing time if it never is."""
        piece = np.maximum(np.searchsorted(self._done, work) - 1, 0)
        rate = self._rates[piece]
        return self._times[piece] + np.ceil((work - self._done[piece]) / np.where(rate > 0, rate, np.inf))
