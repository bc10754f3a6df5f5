"""The islands that work on one slice, or on the whole schedule, and which of their walks survive."""

import math
from dataclasses import dataclass, field

from islands.engines.annealing.walker import Reading
from islands.migration.row_wire import RowBatch
from islands.migration.slicer import Span


@dataclass
class Member:
    """An island's walk as it last reported it."""

    heard: float
    reading: Reading | None = None
    genes: RowBatch | None = None
    change: float = 0.0


@dataclass
class Crew:
    """Its slice is lent `until` then. Without a `span` it has the whole schedule, for a whole stage."""

    number: int
    span: Span | None = None
    rows: RowBatch | None = None
    until: float = math.inf
    members: dict[int, Member] = field(default_factory=dict)

    def leader(self, since: float) -> int | None:
        """Of those heard since then, or else of all."""
        ranked = self._ranked(since) or self._ranked(-math.inf)
        return ranked[0] if ranked else None

    def replacement(self, island: int, since: float) -> int | None:
        """The better half of a few islands survives. Many can afford to be stricter."""
        reading = self.members[island].reading
        if reading is None or reading.repairing:
            return None
        ranked = self._ranked(since, reading)
        survivors = min((len(ranked) + 1) // 2, int(math.sqrt(2 * len(ranked))))
        if island not in ranked or (rank := ranked.index(island)) < survivors:
            return None
        return ranked[rank % survivors]

    def _ranked(self, since: float, like: Reading | None = None) -> list[int]:
        """Those at the heat of `like`; best first."""
        readings = {
            island: reading
            for island, member in sorted(self.members.items())
            if (reading := member.reading) and member.genes and member.heard >= since
            if like is None or reading.heat == like.heat
        }
        rates = like or next(iter(readings.values()), None)
        return sorted(readings, key=lambda island: readings[island].cost(rates)) if rates else []
