"""What the checker finds."""

from dataclasses import dataclass
from typing import Literal

from islands.model.instance import Objective

Rule = Literal[
    "entry",
    "missing",
    "machine",
    "portions",
    "duration",
    "release",
    "order",
    "window",
    "closing",
    "overlap",
    "setup",
    "run",
    "capacity",
    "due",
    "claim",
]


@dataclass(frozen=True, slots=True)
class Violation:
    """One breach of one rule."""

    rule: Rule
    message: str

    def __str__(self) -> str:
        return self.message


@dataclass(frozen=True, slots=True)
class Verdict:
    """A schedule's value under each objective, and the rules that it breaks.

    `overrun` sums, over machines, how far the last end lies past the last closing time.
    `lateness` sums weight x lateness over jobs; it is 0 under `tardiness`, where due times are soft.
    """

    objective: Objective
    values: dict[Objective, int]
    violations: list[Violation]
    overrun: int
    lateness: int

    @property
    def value(self) -> int:
        return self.values[self.objective]

    @property
    def feasible(self) -> bool:
        return not self.violations

    @property
    def only_late(self) -> bool:
        """Whether nothing is broken but due times and last closing times; true if feasible, too."""
        return all(violation.rule in ("due", "closing") for violation in self.violations)
