"""What really happened, from a table like `fixed` or from the marks in a plan's workbook."""

import dataclasses
import os
import warnings
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from islands.formats.locations import named
from islands.formats.tables.plan import actual_reader
from islands.formats.tables.plan.actual_reader import Actual
from islands.formats.tables.plan.marks import Mark
from islands.model.errors import InputError, InputWarning
from islands.model.instance import FixedOperation, Instance
from islands.model.schedule import Schedule, ScheduledOperation
from islands.replanning.baseline import Key
from islands.replanning.shop import key_of

ActualSource = str | os.PathLike[str] | Iterable[FixedOperation | ScheduledOperation | Mapping[str, Any]]


@dataclass(frozen=True, slots=True)
class Pin:
    """`row` is None where a planner frees a pin that the instance has."""

    row: FixedOperation | None
    place: str


@dataclass(slots=True)
class Statements:
    """What the planner says of single operations. Each of `actuals` began before now, or has not begun."""

    actuals: dict[Key, Actual] = dataclasses.field(default_factory=dict)
    pins: dict[Key, Pin] = dataclasses.field(default_factory=dict)

    def take_marks(self, marks: Iterable[Mark], source: str, now: int) -> None:
        for mark in marks:
            at, place = mark.operation, f"{source}: {mark.place}"
            key = key_of(at)
            if mark.not_started:
                self.actuals[key] = Actual(*key, place)
            elif mark.actual_start is not None or mark.actual_end is not None:
                start = at.start if mark.actual_start is None else mark.actual_start
                self.take(Actual(*key, place, at.machine, at.team, start, mark.actual_end), at, now)
                continue
            if mark.pinned and at.start < now:
                _warn(f"{place}: the row starts before now, so it is not pinned; give it a later start")
            elif mark.pinned is not None:
                pin = FixedOperation(*key, at.machine, at.start, team=at.team)
                self.pins[key] = Pin(pin if mark.pinned else None, place)

    def take(self, actual: Actual, planned: ScheduledOperation | None, now: int) -> None:
        """As in `fixed`, a row that starts at or after now is a pin."""
        key = actual.job, actual.lot, actual.step
        if actual.start is None or actual.start < now:
            self.actuals[key] = actual
            if actual.start is not None:
                self.pins.pop(key, None)
            return
        machine = actual.machine or (planned and planned.machine)
        if not machine:
            raise InputError(f"{actual.place}: the plan does not have this operation; give its machine")
        unused = "" if actual.end is None else ", and its end follows from its duration"
        _warn(f"{actual.place}: the row does not start before now, so it is taken as a pin{unused}")
        self.actuals.pop(key, None)
        self.pins[key] = Pin(FixedOperation(*key, machine, actual.start, team=actual.team), actual.place)


def read_actuals(given: ActualSource, instance: Instance, plan: Schedule, now: int) -> list[Actual]:
    if isinstance(given, str | os.PathLike):
        return actual_reader.read_file(named(given), instance, plan, now)
    return actual_reader.read_records(given, "actual", instance, plan, now)


def _warn(message: str) -> None:
    warnings.warn(message, InputWarning, stacklevel=3)
