"""What a replan is measured against: the old plan, the cost of leaving it, and what has happened since."""

from dataclasses import dataclass, field, replace

from islands.model.checker import Verdict, judge
from islands.model.instance import Instance
from islands.model.schedule import Schedule

Key = tuple[str, int, int]
"""A job, a lot and a step."""


@dataclass(frozen=True, slots=True)
class Incident:
    """One event, the operations that it hit or added, and the machine or team that it closed."""

    text: str
    operations: list[Key] = field(default_factory=list)
    resource: str | None = None
    back_at: int | None = None


@dataclass(frozen=True, slots=True, kw_only=True)
class Baseline:
    """`previous` names its rows as the new instance does. `notes` say what was made of the started work."""

    format: int = 1
    previous: Schedule
    change_cost: int
    incidents: list[Incident] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def no_worse(self, instance: Instance, found: Schedule, verdict: Verdict) -> Schedule:
        """`found`, unless the old plan can still be carried out and the changes gain nothing on it."""
        old = {(at.job, at.lot, at.step): at for at in self.previous.operations}
        new = {(at.job, at.lot, at.step): at for at in found.operations}
        if old.keys() != new.keys():
            return found
        history = {(row.job, row.lot, row.step) for row in instance.fixed if row.start < instance.now}
        rows = [at if key in history else replace(old[key], portions=at.portions) for key, at in new.items()]
        kept = Schedule(rows, instance=found.instance, objective=found.objective)
        its = judge(instance, kept)
        changes = sum(
            (one.machine, one.team) != (other.machine, other.team)
            for one, other in zip(rows, found.operations, strict=True)
        )
        if not its.only_late or _rank(verdict, changes * self.change_cost) < _rank(its, 0):
            return found
        messages = [violation.message for violation in its.violations]
        return replace(kept, value=its.value, feasible=its.feasible, violations=messages)


def _rank(verdict: Verdict, cost: int) -> tuple[int, ...]:
    return verdict.overrun, verdict.delay, verdict.lateness, not verdict.feasible, verdict.value + cost
