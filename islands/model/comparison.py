"""What a comparison of scenarios has found."""

from dataclasses import dataclass, field

from islands.model.instance import Instance, Objective
from islands.model.objective import objective_text
from islands.model.schedule import Schedule

MOST_NAMED = 3


@dataclass(kw_only=True)
class Outcome:
    """One scenario's best schedule. `spread` is how far the values of its seeds lay apart.

    `difference` is from the first scenario's value. It `is_real` if chance does not explain it.
    """

    name: str
    value: int
    spread: int
    feasible: bool
    late: list[str]
    difference: int = 0
    is_real: bool = False
    newly_late: list[str] = field(default_factory=list)
    no_longer_late: list[str] = field(default_factory=list)
    instance: Instance = field(repr=False)
    schedule: Schedule = field(repr=False)

    @property
    def late_jobs(self) -> int:
        return len(self.late)


@dataclass(kw_only=True, repr=False)
class Comparison:
    """The shop as it is comes first among the `scenarios`."""

    objective: Objective
    seeds: int
    scenarios: list[Outcome]

    @property
    def header(self) -> list[str]:
        value = objective_text(self.objective)
        return [
            "scenario",
            value,
            "difference",
            "spread",
            "verdict",
            "late jobs",
            "newly late",
            "no longer late",
        ]

    @property
    def method(self) -> str:
        return (
            f"Each value is the best of {self.seeds} searches from one plan, and the spread is how far "
            "those lay apart. A difference is real if it is larger than both spreads, or if all the "
            "searches of one side beat all of the other by more than the smaller spread."
        )

    def verdict(self, outcome: Outcome) -> str:
        base = self.scenarios[0]
        if outcome is base:
            words = "as it is"
        elif not outcome.is_real:
            words = "no real difference"
        elif outcome.feasible != base.feasible:
            return "better: keeps every rule" if outcome.feasible else "worse: breaks a rule"
        elif not outcome.feasible:
            words = "differs"
        else:
            words = "better" if outcome.difference < 0 else "worse"
        return words + "; breaks a rule" * (not outcome.feasible)

    def __repr__(self) -> str:
        rows = [self.header] + [
            [
                each.name,
                f"{each.value:,}",
                "" if each is self.scenarios[0] else f"{each.difference:+,}",
                f"{each.spread:,}",
                self.verdict(each),
                f"{each.late_jobs:,}",
                _some(each.newly_late),
                _some(each.no_longer_late),
            ]
            for each in self.scenarios
        ]
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        lines = (
            "  ".join(
                f"{text:{side}{width}}" for text, side, width in zip(row, "<>>><><<", widths, strict=True)
            )
            for row in rows
        )
        return "\n".join([*map(str.rstrip, lines), self.method])


def _some(jobs: list[str]) -> str:
    return ", ".join(jobs) if len(jobs) <= MOST_NAMED else f"{len(jobs):,} jobs"
