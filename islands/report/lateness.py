"""A plan's late jobs, and where they wait."""

from collections.abc import Sequence
from functools import cached_property

from islands.diagnosis.waiting import Cause, Waiting, Waits, by_cause
from islands.model.instance import Instance
from islands.model.schedule import Schedule
from islands.model.shop.spans import Span
from islands.report.job_line import JobLine

MOST_OPERATIONS = 100_000  # whose waits are traced


class Lateness:
    """`jobs` are the late ones, the latest first. Waits are traced only in a plan that `is_sound`."""

    def __init__(
        self, instance: Instance, schedule: Schedule, jobs: Sequence[JobLine], is_sound: bool
    ) -> None:
        self.jobs = sorted((line for line in jobs if line.is_late), key=lambda line: -line.late_by)
        self.is_traced = is_sound and len(schedule.operations) <= MOST_OPERATIONS
        self._instance, self._schedule = instance, schedule
        self._traced = self.jobs or [line for line in jobs if line.bars]

    @cached_property
    def waits(self) -> dict[str, Waits]:
        """Of the late jobs, or of all if none is late."""
        if not self.is_traced:
            return {}
        waiting = Waiting(self._instance, self._schedule)
        return {line.job.id: waiting.of(line.job.id) for line in self._traced}

    @cached_property
    def bottlenecks(self) -> dict[Cause, list[Span]]:
        return by_cause(list(self.waits.values()))


def cause_name(cause: Cause) -> str:
    return cause.name if cause.kind == "machines" else f"{cause.kind} {cause.name}".strip()
