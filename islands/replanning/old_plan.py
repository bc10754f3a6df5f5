"""The plan that is replanned, with the place of each row for messages."""

import os
from dataclasses import dataclass

from islands import formats
from islands.formats.locations import named
from islands.formats.tables.plan.marks import Mark
from islands.model.errors import InputError
from islands.model.instance import Instance
from islands.model.schedule import Schedule, ScheduledOperation, on_clock_of
from islands.model.validation.faults import Faults
from islands.model.validation.types import check_types
from islands.replanning import persons
from islands.replanning.baseline import Key
from islands.replanning.shop import Shop, key_of, name_of


@dataclass(frozen=True, slots=True)
class OldPlan:
    """`marks` are the real times and pins that a planner typed into it."""

    source: str
    schedule: Schedule
    rows: dict[Key, ScheduledOperation]
    marks: list[Mark]

    @classmethod
    def open(cls, given: Schedule | str | os.PathLike[str], instance: Instance) -> "OldPlan":
        if isinstance(given, Schedule):
            source, schedule, marks = "the plan", given, list[Mark]()
            check_types(schedule, Schedule, faults := Faults(source))
            faults.raise_any()
            schedule = on_clock_of(instance, schedule)
        else:
            source = named(given)
            schedule, marks = formats.read_marked_schedule(source, instance)
        return cls(source, schedule, _checked_rows(schedule, instance, source), marks)

    def place(self, key: Key) -> str:
        return f"{self.source}: {name_of(key)}"

    def as_previous(self, instance: Instance) -> Schedule:
        """To set a plan of that instance against: without the steps that are done."""
        shop = Shop(instance)
        return Schedule(
            [at for at in persons.as_told(shop, list(self.rows.values())) if not shop.is_done(key_of(at))]
        )

    def span(self) -> tuple[int, int]:
        return min(at.start for at in self.rows.values()), max(at.end for at in self.rows.values())


def _checked_rows(schedule: Schedule, instance: Instance, source: str) -> dict[Key, ScheduledOperation]:
    if {job.id for job in instance.jobs}.isdisjoint(at.job for at in schedule.operations):
        used = {at.machine for at in schedule.operations}
        if used.isdisjoint(machine.id for machine in instance.machines):
            fault = f"it names no job and no machine of {instance.name}"
            raise InputError(f"{source}: {fault}; give the plan that was made for this instance")
    faults, rows = Faults(source), {}
    for at in schedule.operations:
        key = key_of(at)
        if key in rows:
            faults.add(name_of(key), "the plan has two rows for it; remove one")
        elif min(at.lot, at.step) < 1:
            faults.add(name_of(key), "lots and steps count from 1; mend the row")
        elif at.end < at.start:
            faults.add(name_of(key), "it ends before it starts; mend the row")
        rows[key] = at
    faults.raise_any()
    return rows
