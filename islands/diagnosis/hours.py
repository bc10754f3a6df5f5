"""When machines are open, answered for many questions at once."""

import math
from collections.abc import Sequence

import numpy as np

from islands.diagnosis.ragged import Floats, Ints, gather, offsets_of, owners
from islands.model.instance import Machine
from islands.model.rounding import FOR_EVER, usable_windows

# Stopping short of a window that is long enough only makes an earliest start earlier, which is safe.
MOST_WINDOWS_SKIPPED = 64


class Hours:
    """Every machine's usable windows in flat arrays. A machine that never closes has one without end."""

    def __init__(self, machines: Sequence[Machine]) -> None:
        # A machine left with no usable window gets an empty one; `longest` keeps every lot off it.
        usable = [usable_windows(machine) for machine in machines]
        windows = [
            [(opens, math.inf if closes == FOR_EVER else closes) for opens, closes in spans] or [(0, -1)]
            for spans in usable
        ]
        self.offsets = offsets_of([len(spans) for spans in windows])
        flat = np.array([span for spans in windows for span in spans], dtype=float)
        self.opens, self.closes = flat[:, 0].copy(), flat[:, 1].copy()
        self.last = self.offsets[1:] - 1
        self.last_closing = self.closes[self.last]
        self.longest = np.maximum.reduceat(self.closes - self.opens, self.offsets[:-1])
        # Windows may overlap. From `fresh` on, a window adds time that no earlier one covers.
        earlier_closing = np.roll(self.closes, 1)
        earlier_closing[self.offsets[:-1]] = 0
        self.fresh = np.maximum(self.opens, earlier_closing)
        added = self.closes - self.fresh
        added[self.last] = 0
        self._open_before = np.cumsum(added) - added
        self.horizon = int(np.where(np.isfinite(self.closes), self.closes, self.opens).max(initial=0)) + 1
        self._keys = self._key(owners(self.offsets), self.closes)

    def _key(self, machine: Ints, time: Floats) -> Ints:
        """One ordering of (machine, time), so that one search serves all machines."""
        return machine * (self.horizon + 1) + np.clip(time, 0, self.horizon).astype(np.int64)

    def _window_reaching(self, machine: Ints, time: Floats) -> Ints:
        return np.minimum(np.searchsorted(self._keys, self._key(machine, time)), self.last[machine])

    def earliest_start(self, machine: Ints, ready: Floats, length: Floats) -> Floats:
        """The first start from `ready` on inside a window; if there is none, the last window is overrun."""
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
        return self._open_before[window] + np.maximum(0, time - self.fresh[window])


class Supply:
    """The work that a group of machines can have done by each time, when all work all their hours."""

    def __init__(self, hours: Hours, machines: Ints, rates: Floats) -> None:
        windows, offsets = gather(hours.offsets, machines)
        rate = rates[machines][owners(offsets)]
        opens = hours.fresh[windows]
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
