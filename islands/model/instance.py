"""An instance as its author states it: plain classes, in the words of the JSON file."""

from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from datetime import datetime
from decimal import Decimal
from typing import Literal, get_args

Number = int | float | Decimal
"""A time. A float stands for the decimal that it prints as, so 0.07 is exactly seven hundredths."""

Kind = Literal["unit", "batch", "shared"]
Objective = Literal["flow_time", "makespan", "tardiness"]
TimeUnit = Literal["s", "min", "h"]

OBJECTIVES: tuple[Objective, ...] = get_args(Objective)


@dataclass(slots=True)
class Machine:
    """A bench (`unit`), an oven (`batch`) or a cooling cell (`shared`)."""

    id: str
    kind: Kind = "unit"
    _: KW_ONLY
    capacity: int | None = None
    mix: bool = False
    windows: Sequence[tuple[Number, Number]] | None = None
    prep: Number = 0
    cleanup: Number = 0
    setups: str | None = None


@dataclass(slots=True, kw_only=True)
class SetupTable:
    """Changeover times between families: a listed pair, else `same`, else `default`."""

    same: Number = 0
    default: Number = 0
    pairs: Sequence[tuple[str, str, Number]] = field(default_factory=list)


@dataclass(slots=True)
class Operation:
    """A step of a job, with its time on each machine that can do it."""

    times: Mapping[str, Number]
    _: KW_ONLY
    name: str | None = None
    family: str | None = None


@dataclass(slots=True)
class Job:
    """A quantity of portions that goes through `operations` in lots of `lot_size`."""

    id: str
    operations: Sequence[Operation]
    _: KW_ONLY
    family: str | None = None
    quantity: int = 1
    lot_size: int | None = None
    release: Number = 0
    due: Number | None = None
    weight: int = 1


@dataclass(slots=True)
class Instance:
    """A scheduling problem. `origin` is the local date and time of time zero."""

    machines: Sequence[Machine]
    jobs: Sequence[Job]
    _: KW_ONLY
    setups: Mapping[str, SetupTable] = field(default_factory=dict)
    name: str = "instance"
    time_unit: TimeUnit = "min"
    origin: datetime | None = None
    objective: Objective = "flow_time"
