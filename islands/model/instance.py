"""An instance as its author states it: plain classes, in the words of the JSON file."""

from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from datetime import datetime
from decimal import Decimal
from operator import attrgetter
from typing import Literal, get_args

from islands.model.keys import key, keys_of

Number = int | float | Decimal
"""A time. A float stands for the decimal that it prints as, so 0.07 is exactly seven hundredths."""

Kind = Literal["unit", "batch", "shared"]
Measure = Literal["flow_time", "makespan", "tardiness", "late_jobs", "setup_time", "earliness"]
Objective = Measure | Mapping[Measure, int]
"""One measure, or a sum of measures with whole weights."""

TimeUnit = Literal["s", "min", "h"]

MEASURES: tuple[Measure, ...] = get_args(Measure)


@dataclass(slots=True)
class Machine:
    """A bench (`unit`), an oven (`batch`) or a cooling cell (`shared`).

    Each operation needs `people` from one of `teams`: throughout, or for its first `attended` time units.
    If it `holds`, a lot stays until its next step starts. Each setup takes one person of the team `setters`.
    """

    id: str
    kind: Kind = "unit"
    _: KW_ONLY
    capacity: int | None = key("count", None)
    mix: bool = False
    windows: Sequence[tuple[Number, Number]] | None = None
    prep: Number = key("duration", 0)
    cleanup: Number = key("duration", 0)
    setups: str | None = None
    teams: Sequence[str] = field(default_factory=list)
    people: Number = key("share", 1)
    attended: Number | None = key("duration", None)
    down: Sequence[tuple[Number, Number]] = field(default_factory=list)
    pauses: bool = False
    centre: str | None = key("text", None)
    holds: bool = False
    setters: str | None = key("text", None)


@dataclass(slots=True)
class Team:
    """`size` interchangeable people. A named person is a team of one."""

    id: str
    _: KW_ONLY
    size: int = key("count", 1)
    windows: Sequence[tuple[Number, Number]] | None = None
    down: Sequence[tuple[Number, Number]] = field(default_factory=list)


@dataclass(slots=True)
class Tool:
    """A mould, a rack or a fixture. What two consecutive steps both need stays with the lot in between."""

    id: str
    _: KW_ONLY
    count: int = key("count", 1)


@dataclass(slots=True, kw_only=True)
class SetupTable:
    """Changeover times between families: a listed pair, else `same`, else `default`."""

    same: Number = key("duration", 0)
    default: Number = key("duration", 0)
    pairs: Sequence[tuple[str, str, Number]] = field(default_factory=list)


@dataclass(slots=True)
class Operation:
    """A step of a job, with its time on each machine that can do it, or there its time for each team."""

    times: Mapping[str, Number | Mapping[str, Number]]
    _: KW_ONLY
    name: str | None = key("text", None)
    family: str | None = key("text", None)
    lot_time: Number = key("duration", 0)
    min_wait: Number = key("duration", 0)
    max_wait: Number | None = key("duration", None)
    not_before: Number = key("instant", 0)
    after: Sequence[str] = key("jobs", [])
    done: int = key("amount", 0)
    number: int | None = key("amount", None)
    needs: Mapping[str, int] = key("tools", {})


@dataclass(slots=True)
class Job:
    """A quantity of portions that goes through `operations` in lots of `lot_size`."""

    id: str
    operations: Sequence[Operation]
    _: KW_ONLY
    family: str | None = key("text", None)
    quantity: int = key("count", 1)
    lot_size: int | None = key("count", None)
    release: Number = key("instant", 0)
    due: Number | None = key("due", None)
    weight: int = key("amount", 1)
    early_weight: int = key("amount", 1)
    labels: Mapping[str, str] = field(default_factory=dict)


@dataclass(slots=True)
class FixedOperation:
    """History if it starts before the instance's `now`, and then it states its `end`. Otherwise a pin."""

    job: str
    lot: int
    step: int
    machine: str
    start: int
    _: KW_ONLY
    end: int | None = None
    team: str | None = None
    setup_start: int | None = None


class _Read:
    """What a reader warned of is no part of the problem, so it is no field. Reports repeat it."""

    __slots__ = ("_warnings",)

    @property
    def warnings(self) -> list[str]:
        return getattr(self, "_warnings", [])

    @warnings.setter
    def warnings(self, warnings: Sequence[str]) -> None:
        self._warnings = list(warnings)


@dataclass(slots=True)
class Instance(_Read):
    """A scheduling problem. `origin` is the local date and time of time zero."""

    machines: Sequence[Machine]
    jobs: Sequence[Job]
    _: KW_ONLY
    setups: Mapping[str, SetupTable] = field(default_factory=dict)
    name: str = "instance"
    time_unit: TimeUnit = "min"
    origin: datetime | None = None
    objective: Objective = "flow_time"
    teams: Sequence[Team] = field(default_factory=list)
    tools: Sequence[Tool] = field(default_factory=list)
    now: Number = key("instant", 0)
    fixed: Sequence[FixedOperation] = field(default_factory=list)


def latest_named_start(instance: Instance) -> Number:
    """The latest time before which the instance, a job or a step says that it does not start."""
    steps = [step for job in instance.jobs for step in job.operations]
    groups = (Instance, [instance]), (Job, instance.jobs), (Operation, steps)
    return max(
        max(set(map(attrgetter(each.name), records)), default=0)
        for kind, records in groups
        for each in keys_of(kind, "instant")
    )
