"""Lists of uneven lists, held as one flat array and the offsets at which each list begins."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]
Bools = NDArray[np.bool_]


def offsets_of(counts: ArrayLike) -> Ints:
    """Where each list begins, and lastly where the last one ends."""
    return np.concatenate(([0], np.cumsum(counts, dtype=np.int64)))


def gather(offsets: Ints, chosen: Ints) -> tuple[Ints, Ints]:
    """The flat positions of the chosen lists' items, and those lists' offsets within the answer."""
    counts = offsets[chosen + 1] - offsets[chosen]
    inner = offsets_of(counts)
    return np.arange(inner[-1]) + np.repeat(offsets[chosen] - inner[:-1], counts), inner


def owners(offsets: Ints) -> Ints:
    """For each item, the list that it is in."""
    return np.repeat(np.arange(len(offsets) - 1), np.diff(offsets))


def least(values: Floats, offsets: Ints) -> Floats:
    """Each list's smallest value. No list may be empty."""
    return np.minimum.reduceat(values, offsets[:-1])
