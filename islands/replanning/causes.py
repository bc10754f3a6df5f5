"""Traces what a new plan breaks back to the incidents that led to it."""

import math
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator, Sequence

from islands.model.instance import Instance
from islands.model.objective import dues_are_soft
from islands.model.schedule import Schedule, ScheduledOperation
from islands.replanning.baseline import Incident, Key
from islands.replanning.shop import Shop, key_of, step_before


def causes(instance: Instance, schedule: Schedule, incidents: Sequence[Incident]) -> list[str]:
    """The incidents that touch a row which breaks a rule, or one that it waited for. Failing that, all."""
    if schedule.feasible:
        return []
    trace = _Trace(instance, schedule)
    chain = trace.back_from(trace.troubled())
    keys, stranded = set(map(key_of, chain)), list(filter(trace.overruns, chain))

    def touches(incident: Incident) -> bool:
        on_it = (at for at in chain if incident.resource and incident.resource in (at.machine, at.team))
        waited = (at.start == incident.back_at or trace.overruns(at) for at in on_it)
        missed = (
            at.start < (incident.back_at or 0) and incident.resource in trace.could_do(at) for at in stranded
        )
        return not keys.isdisjoint(incident.operations) or any(waited) or any(missed)

    return [incident.text for incident in [*filter(touches, incidents)] or incidents]


class _Trace:
    def __init__(self, instance: Instance, schedule: Schedule) -> None:
        self._instance, self._shop = instance, Shop(instance)
        self._soft_dues = dues_are_soft(schedule.objective or instance.objective)
        self._rows = {key_of(at): at for at in schedule.operations}
        self._using: dict[str, list[ScheduledOperation]] = defaultdict(list)
        for at in sorted(schedule.operations, key=lambda at: at.end):
            for resource in filter(None, (at.machine, at.team)):
                self._using[resource].append(at)

    def overruns(self, at: ScheduledOperation) -> bool:
        return at.start >= self._instance.now and self._shop.end(at) is None

    def could_do(self, at: ScheduledOperation) -> set[str]:
        """The machines and teams that its step may use."""
        step = self._shop.step(key_of(at))
        machines = list(step.times) if step else []
        return {
            *machines,
            *(team for name in machines for team in self._shop.teams_for(key_of(at), name) if team),
        }

    def troubled(self) -> Iterator[ScheduledOperation]:
        pins = {key_of(pin): pin.start for pin in self._instance.fixed}
        for key, at in self._rows.items():
            job, step = self._shop.jobs[at.job], self._shop.step(key)
            late = not self._soft_dues and job.due is not None and at.end > job.due
            before = self._rows.get(step_before(key)) if at.start >= self._instance.now else None
            longest = math.inf if step is None or step.max_wait is None else step.max_wait
            spoilt = before is not None and at.start - before.end > longest
            if late or spoilt or self.overruns(at) or pins.get(key, at.start) != at.start:
                yield at

    def back_from(self, rows: Iterator[ScheduledOperation]) -> list[ScheduledOperation]:
        seen: dict[Key, ScheduledOperation] = {}
        waiting = list(rows)
        while waiting:
            at = waiting.pop()
            if key_of(at) not in seen:
                seen[key_of(at)] = at
                waiting += self._awaited(at) if at.start >= self._instance.now else []
        return list(seen.values())

    def _awaited(self, at: ScheduledOperation) -> list[ScheduledOperation]:
        """The lot's previous step, and whatever else ended no sooner than that and made way for it."""
        step, before = self._shop.step(key_of(at)), self._rows.get(step_before(key_of(at)))
        others = [
            self._rows[key] for job in (step.after if step else ()) for key in self._shop.last_steps(job)
        ]
        for resource in filter(None, (at.machine, at.team)):
            rows = self._using[resource]
            index = bisect_right(rows, at.start, key=lambda row: row.end)
            others += rows[max(index - 1, 0) : index]
        ready = max(before.end if before else 0, self._instance.now)
        latest = max((row.end + self._setup(row, at) for row in others), default=0)
        last = [row for row in others if row.end + self._setup(row, at) == latest > ready]
        return [*last, before] if before else last

    def _setup(self, before: ScheduledOperation, at: ScheduledOperation) -> int:
        return self._shop.setup(before, at) if before.machine == at.machine else 0
