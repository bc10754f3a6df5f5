"""A group of machines as one fast machine that may interrupt its work: no real schedule does better."""

import heapq
import math

import numpy as np

from islands.diagnosis.ragged import Floats

# Sums of floats drift. Ends are shaved by far more than they can, so that every bound errs downwards.
SHAVE = 1 - 1e-9


def ends(arrivals: Floats, work: Floats, deadlines: Floats | None = None) -> Floats:
    """When each piece of work ends, on a scale that counts the work that could have been done.

    The earliest deadline goes first, which meets all deadlines if anything does. With no deadlines the
    least remaining work goes first, which has the most pieces ended at every moment.
    """
    order = np.argsort(arrivals, kind="stable")
    left = work[order].tolist()
    keys = left if deadlines is None else deadlines[order].tolist()
    finished = [0.0] * len(left)
    waiting: list[tuple[float, int]] = []
    now = 0.0
    for newcomer, arrival in enumerate([*arrivals[order].tolist(), math.inf]):
        while waiting:
            piece = waiting[0][1]
            if now + left[piece] > arrival:
                left[piece] -= arrival - now
                waiting[0] = keys[piece], piece
                break
            finished[piece] = now = now + left[piece]
            heapq.heappop(waiting)
        if newcomer < len(left):
            now = arrival
            heapq.heappush(waiting, (keys[newcomer], newcomer))
    result = np.empty(len(left))
    result[order] = finished
    return result * SHAVE
