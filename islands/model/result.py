"""How a search found its schedule."""

from dataclasses import dataclass, field
from typing import Literal


@dataclass(slots=True, kw_only=True)
class Event:
    """An island improved its own best schedule, or received a migrant from island `source`."""

    seconds: float
    island: int
    kind: Literal["improvement", "migration"]
    value: int
    feasible: bool
    recipe: str
    operator: str
    source: int | None = None


@dataclass(slots=True, kw_only=True)
class IslandStatistics:
    """One island's work. `improvements` counts its new best schedules by the operator that found them."""

    island: int
    recipe: str
    moves: int = 0
    search_seconds: float = 0.0
    other_seconds: float = 0.0
    restarts: int = 0
    improvements: dict[str, int] = field(default_factory=dict)


@dataclass(slots=True, kw_only=True)
class Statistics:
    """A run's wall-clock time, its islands and its history."""

    seconds: float = 0.0
    seed: int = 0
    islands: list[IslandStatistics] = field(default_factory=list)
    history: list[Event] = field(default_factory=list)
