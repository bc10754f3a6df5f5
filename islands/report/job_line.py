"""A job of a schedule, with its bars."""

from dataclasses import dataclass, field
from math import floor

from islands.model import rounding
from islands.model.instance import Job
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
    def is_late(self) -> bool:
        return self.due is not None and any(bar.end > self.due for bar in self.bars)


def job_line(job: Job) -> JobLine:
    due = None if job.due is None else floor(job.due)
    return JobLine(job, rounding.round_up(job.release), due, rounding.lot_count(job))
