"""A schedule: where and when every lot does every step."""

from dataclasses import KW_ONLY, dataclass, field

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
