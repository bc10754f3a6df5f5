"""A schedule: where and when every lot does every step."""

from dataclasses import KW_ONLY, dataclass, field
from typing import Protocol

from islands.model.errors import InputError
from islands.model.instance import Objective


@dataclass(slots=True)
class ScheduledOperation:
    """One step of one lot. `lot` and `step` count from 1."""

    job: str
    lot: int
    step: int
    machine: str
    start: int
    end: int
    portions: int | None = None
    team: str | None = None


@dataclass(slots=True)
class Schedule:
    """The operations, and what their writer claims of them. A file may leave the claims out."""

    operations: list[ScheduledOperation]
    _: KW_ONLY
    instance: str | None = None
    objective: Objective | None = None
    value: int | None = None
    feasible: bool | None = None
    violations: list[str] = field(default_factory=list)


class HasSchedule(Protocol):
    """A `Result`, which is accepted wherever a schedule is wanted."""

    schedule: Schedule


def schedule_of(given: Schedule | HasSchedule) -> Schedule:
    schedule = getattr(given, "schedule", given)
    if not isinstance(schedule, Schedule):
        raise InputError(
            f"a Schedule or a Result is needed, not a {type(given).__name__}; "
            "islands.read_schedule reads one from a file"
        )
    return schedule
