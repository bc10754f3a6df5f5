"""Lengths of wall-clock time, as people write them: 90, 10m, 2d."""

import math
import re
from datetime import timedelta
from numbers import Real

from islands.model.errors import InputError

UNIT_SECONDS = {"": 1, "s": 1, "m": 60, "min": 60, "h": 3600, "d": 86400}
_WRITTEN = re.compile(r"\s*(\d+\.?\d*|\.\d+)\s*([a-z]*)\s*", re.ASCII)


def to_seconds(duration: float | str | timedelta) -> float:
    """The seconds in a number of seconds, or in a text such as `10m`. They must be above zero."""
    seconds = math.nan
    if isinstance(duration, str):
        match = _WRITTEN.fullmatch(duration.lower())
        if match and match[2] in UNIT_SECONDS:
            seconds = float(match[1]) * UNIT_SECONDS[match[2]]
    elif isinstance(duration, timedelta):
        seconds = duration.total_seconds()
    elif isinstance(duration, Real | float) and not isinstance(duration, bool):
        seconds = float(duration)
    if not 0 < seconds < math.inf:
        raise InputError(f"{duration!r} is not a time above zero: write it like 90, 1.5s, 10m, 3h or 2d")
    return seconds


def describe(seconds: float) -> str:
    """A short text for people."""
    if seconds < 120:
        return f"{seconds:.1f} s"
    minutes = round(seconds / 60)
    if minutes < 120:
        return f"{int(seconds // 60)} min {int(seconds % 60)} s"
    hours = minutes // 60
    return f"{hours} h {minutes % 60} min" if hours < 48 else f"{hours // 24} d {hours % 24} h"
