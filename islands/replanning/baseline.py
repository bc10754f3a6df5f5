"""What a replan is measured against: the old plan, the cost of leaving it, and what has happened since."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import islice

from islands.model.checker import Verdict, judge
from islands.model.instance import Instance
from islands.model.schedule import Schedule, ScheduledOperation

_ROWS_JUDGED = 15_000  # a third of a second; the nearest days come first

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
    keeps_turns: bool = False  # runs stored without it go on with the scores that they have

    def no_worse(self, instance: Instance, found: Schedule, verdict: Verdict) -> Schedule:
        """`found`, with the old plan back in each stretch where it still holds and the changes do not pay."""
        old = {(at.job, at.lot, at.step): at for at in self.previous.operations}
        history = {(row.job, row.lot, row.step) for row in instance.fixed if row.start < instance.now}
        keys = [(at.job, at.lot, at.step) for at in found.operations]
        pairs = [
            (at, at if key in history else old.get(key))
            for key, at in zip(keys, found.operations, strict=True)
        ]
        stretches = _stretches({row: pair for row, pair in enumerate(pairs) if keys[row] not in history})
        tries = 1 + _ROWS_JUDGED // len(pairs)
        for stretch in islice(stretches, tries):
            rows = list(found.operations)
            for row, was in stretch.items():
                rows[row] = replace(was, portions=rows[row].portions)
            kept = Schedule(rows, instance=found.instance, objective=found.objective)
            its, changes = (
                judge(instance, kept),
                _changes([(found.operations[row], was) for row, was in stretch.items()]),
            )
            if its.only_late and _rank(its, 0) <= _rank(verdict, changes * self.change_cost):
                messages = [violation.message for violation in its.violations]
                found, verdict = (
                    replace(kept, value=its.value, feasible=its.feasible, violations=messages),
                    its,
                )
        return found


def _stretches(
    pairs: dict[int, tuple[ScheduledOperation, ScheduledOperation | None]],
) -> Iterator[dict[int, ScheduledOperation]]:
    """The old rows between two moments at which no job is under way in either plan, if any have changed."""
    of_job = defaultdict(list)
    for row, (at, _) in pairs.items():
        of_job[at.job].append(row)
    spans = []
    for rows in of_job.values():
        both = [at for row in rows for at in pairs[row] if at]
        spans.append((min(at.start for at in both), max(at.end for at in both), rows))
    groups: list[list[int]] = []
    until = -math.inf
    for start, end, rows in sorted(spans):
        groups += [[]] if start >= until else []
        groups[-1] += rows
        until = max(until, end)
    for group in groups:
        old = {row: was for row in group if (was := pairs[row][1])}
        if len(old) == len(group) and any(was != pairs[row][0] for row, was in old.items()):
            yield old


def _changes(pairs: list[tuple[ScheduledOperation, ScheduledOperation]]) -> int:
    """Those of machine or team, or else one if any turn on a machine or in a team has changed."""
    if moved := sum((at.machine, at.team) != (was.machine, was.team) for at, was in pairs):
        return moved
    latest: dict[str, int] = {}
    for at, was in sorted(pairs, key=lambda pair: (pair[0].start, pair[1].start)):
        for resource in filter(None, (at.machine, at.team)):
            if was.start < latest.get(resource, was.start):
                return 1
            latest[resource] = was.start
    return 0


def _rank(verdict: Verdict, cost: int) -> tuple[int, ...]:
    return verdict.overrun, verdict.delay, verdict.lateness, not verdict.feasible, verdict.value + cost
