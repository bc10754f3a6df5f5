"""A job of a schedule, with its bars."""

from dataclasses import dataclass, field
from math import floor

from islands.model import rounding
from islands.model.instance import Job
from islands.model.shop.progress import number_of
from islands.report.bar import Bar


@dataclass(slots=True)
class JobLine:
    job: Job
    release: int
    due: int | None
    lots: int
    bars: list[Bar] = field(default_factory=list)

    @property
    def completion(self) -> int | None:
        return max((bar.end for bar in self.bars), default=None)

    @property
    def late_by(self) -> int:
        return 0 if self.due is None or self.completion is None else max(0, self.completion - self.due)

    @property
    def is_late(self) -> bool:
        return self.due is not None and any(bar.end > self.due for bar in self.bars)


def job_line(job: Job) -> JobLine:
    due = None if job.due is None else floor(job.due)
    return JobLine(job, rounding.round_up(job.release), due, rounding.lot_count(job))


def step_title(job: Job, step: int) -> str:
    """`Mill`, `20 Mill` or `step 20`."""
    operation = job.operations[step - 1] if 0 < step <= len(job.operations) else None
    if operation is None or not operation.name:
        return f"step {number_of(job, step)}"
    return operation.name if operation.number is None else f"{operation.number} {operation.name}"
