"""Ticks at round clock times, on an axis that counts an instance's time units."""

import math
from collections.abc import Sequence
from datetime import datetime

from matplotlib.axes import Axes
from matplotlib.ticker import Formatter, Locator, MaxNLocator

from islands.model.clock import SECONDS_IN, Clock, day_name

MINUTE, HOUR, DAY = 60, 3600, 86400
STEPS = (
    1,
    5,
    15,
    MINUTE,
    5 * MINUTE,
    15 * MINUTE,
    30 * MINUTE,
    HOUR,
    2 * HOUR,
    3 * HOUR,
    6 * HOUR,
    12 * HOUR,
)
TICK_POINTS = 52


def label_time_axis(ax: Axes, clock: Clock) -> None:
    if clock.origin is None:
        ax.xaxis.set_major_locator(MaxNLocator("auto", integer=True, steps=[1, 2, 5, 10]))
        ax.set_xlabel(f"time ({clock.unit})")
    else:
        ax.xaxis.set_major_locator(ClockLocator(ax, clock.origin, SECONDS_IN[clock.unit]))
        ax.xaxis.set_major_formatter(ClockFormatter(clock))


def size_in_points(ax: Axes) -> tuple[float, float]:
    scale = 72 / ax.figure.dpi
    return ax.bbox.width * scale, ax.bbox.height * scale


class ClockLocator(Locator):
    def __init__(self, ax: Axes, origin: datetime, seconds_a_unit: int) -> None:
        self.ax, self.unit = ax, seconds_a_unit
        self.since_midnight = origin.hour * HOUR + origin.minute * MINUTE + origin.second

    def __call__(self) -> Sequence[float]:
        first, last = (self.since_midnight + time * self.unit for time in sorted(self.ax.get_xlim()))
        least = max(self.unit, (last - first) * TICK_POINTS / max(TICK_POINTS, size_in_points(self.ax)[0]))
        step = next((step for step in STEPS if step >= least), DAY * math.ceil(least / DAY))
        counts = range(math.ceil(first / step), math.floor(last / step) + 1)
        return [(count * step - self.since_midnight) / self.unit for count in counts]


class ClockFormatter(Formatter):
    def __init__(self, clock: Clock) -> None:
        self.clock = clock

    def __call__(self, x: float, pos: int | None = None) -> str:
        moment = self.clock.moment(x)
        return "" if moment is None else f"{moment:%H:%M:%S}" if moment.second else f"{moment:%H:%M}"

    def format_ticks(self, values: list[float]) -> list[str]:
        """The day is written under the first tick that falls on it."""
        days = [day_name(moment) if (moment := self.clock.moment(x)) else "" for x in values]
        return [
            f"{self(x)}\n{day}" if day != before else self(x)
            for x, day, before in zip(values, days, ["", *days], strict=False)
        ]
