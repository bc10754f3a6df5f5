"""What the checker finds."""

from dataclasses import dataclass
from typing import Literal

from islands.model.instance import Measure, Objective
from islands.model.objective import weights

Rule = Literal[
    "entry",
    "missing",
    "machine",
    "team",
    "portions",
    "duration",
    "release",
    "order",
    "min_wait",
    "max_wait",
    "not_before",
    "after",
    "now",
    "fixed",
    "pin",
    "window",
    "shift",
    "closing",
    "overlap",
    "setup",
    "run",
    "capacity",
    "people",
    "holds",
    "setter",
    "tool",
    "due",
    "claim",
]

_MAY_GIVE: tuple[Rule, ...] = ("closing", "max_wait", "pin", "due")


@dataclass(frozen=True, slots=True)
class Violation:
    """One breach of one rule."""

    rule: Rule
    message: str

    def __str__(self) -> str:
        return self.message


@dataclass(frozen=True, slots=True)
class Verdict:
    """A schedule's value by each measure, and the rules that it breaks.

    `overrun` sums, over machines and teams, how far their last work ends past their last closing time.
    `delay` sums the waits beyond `max_wait` and the delays of pins.
    `lateness` sums weight x lateness over jobs that are not all history; it is 0 where due times are soft.
    """

    objective: Objective
    values: dict[Measure, int]
    violations: list[Violation]
    overrun: int
    lateness: int
    delay: int = 0

    @property
    def value(self) -> int:
        return sum(weight * self.values[measure] for measure, weight in weights(self.objective).items())

    @property
    def feasible(self) -> bool:
        return not self.violations

    @property
    def only_late(self) -> bool:
        """Whether nothing is broken but last closing times, `max_wait`, pins' starts and due times.

        True if feasible, too.
        """
        return all(violation.rule in _MAY_GIVE for violation in self.violations)
