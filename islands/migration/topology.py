"""Which islands an island takes migrants from."""

import math
import random

from islands.formats.config import Topology

LARGEST_TEAM = 8


def sources(topology: Topology, island: int, count: int, seed: int, trade: int) -> list[int]:
    """The sources of `island` at its `trade`-th migration. Nothing here has state, so nothing is saved."""
    if count < 2 or topology == "none":
        return []
    if topology == "ring":
        return [(island - 1) % count]
    if topology == "torus":
        return _torus_neighbours(island, count)
    if topology == "random":
        return [(island + random.Random(f"{seed} {island} {trade}").randrange(1, count)) % count]
    return [other for other in range(count) if other != island]


def _torus_neighbours(island: int, count: int) -> list[int]:
    """The grid is the squarest that `count` fills; a prime count gives a ring that runs both ways."""
    rows = max(rows for rows in range(1, math.isqrt(count) + 1) if count % rows == 0)
    columns = count // rows
    row, column = divmod(island, columns)
    steps = ((-1, 0), (1, 0), (0, -1), (0, 1))
    around = {(row + down) % rows * columns + (column + right) % columns for down, right in steps}
    return sorted(around - {island})


def team_of(island: int, count: int, largest: int = LARGEST_TEAM) -> list[int]:
    """The islands whose offspring `island` takes: the next few, so that teams overlap round a ring."""
    return [(island + step) % count for step in range(1, min(count, largest))]
