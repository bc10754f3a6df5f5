"""A schedule: where and when every lot does every step."""

from dataclasses import KW_ONLY, dataclass, field, replace
from datetime import datetime, timedelta
from typing import Protocol

from islands.model.clock import SECONDS_IN
from islands.model.errors import InputError
from islands.model.instance import Instance, Objective


@dataclass(slots=True)
class ScheduledOperation:
    """One step of one lot. `lot` and `step` count from 1. A replan says which `persons` of the team do it.

    Where a setter sets the machine up for it, that begins at `setup_start`.
    """

    job: str
    lot: int
    step: int
    machine: str
    start: int
    end: int
    portions: int | None = None
    team: str | None = None
    setup_start: int | None = None
    persons: list[int] | None = field(default=None, compare=False, repr=False)


@dataclass(slots=True)
class Schedule:
    """The operations, and what their writer claims of them. A file may leave the claims out.

    `origin` and `now` are those of the instance that it was made for. The origin is ISO text, so that
    `dataclasses.asdict` of a schedule stays fit for JSON.
    """

    operations: list[ScheduledOperation]
    _: KW_ONLY
    instance: str | None = None
    objective: Objective | None = None
    value: int | None = None
    feasible: bool | None = None
    violations: list[str] = field(default_factory=list)
    origin: str | None = field(default=None, compare=False)
    now: int | None = field(default=None, compare=False)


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


def origin_text(origin: datetime | None) -> str | None:
    return origin.isoformat() if origin else None


def on_clock_of(instance: Instance, schedule: Schedule, source: str = "the plan") -> Schedule:
    """At the same dates, if the origin has moved since the plan was made. Its claims then no longer hold."""
    if not (schedule.origin and instance.origin):
        return schedule
    moved = datetime.fromisoformat(schedule.origin) - instance.origin
    if not moved:
        return schedule
    shift, rest = divmod(moved, timedelta(seconds=SECONDS_IN[instance.time_unit]))
    if rest:
        fault = f"its origin, {schedule.origin}, is no whole number of time units from the instance's"
        raise InputError(f"{source}: {fault}; move the instance's origin by whole units")
    rows = [_shifted(at, shift) for at in schedule.operations]
    now = None if schedule.now is None else schedule.now + shift
    origin = origin_text(instance.origin)
    return Schedule(rows, instance=schedule.instance, objective=schedule.objective, origin=origin, now=now)


def _shifted(at: ScheduledOperation, shift: int) -> ScheduledOperation:
    setup_start = None if at.setup_start is None else at.setup_start + shift
    return replace(at, start=at.start + shift, end=at.end + shift, setup_start=setup_start)
