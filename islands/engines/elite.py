"""A scored chromosome with its origin, and the saved state that is made of them."""

from dataclasses import dataclass, field
from typing import Any

from decode.chromosome import Chromosome, Score

GIVEN = "start-from"
"""The recipe and operator of a schedule that the user gave."""


@dataclass(frozen=True, eq=False, slots=True)
class Elite:
    """Nobody changes an elite's arrays: copy them first."""

    chromosome: Chromosome
    score: Score
    recipe: str
    operator: str


@dataclass
class IslandSnapshot:
    """`values` is plain data for msgpack, and names its chromosomes by their index in `population`."""

    values: dict[str, Any] = field(default_factory=dict)
    population: list[Elite] = field(default_factory=list)

    def keep(self, elite: Elite) -> int:
        """One that several parts of a search hold is kept once."""
        if elite not in self.population:
            self.population.append(elite)
        return self.population.index(elite)
