"""The operations of an instance, each with the machines, teams and times open to it."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace

from islands.exact.slots import Calendars, Slot
from islands.model import rounding
from islands.model.instance import FixedOperation, Instance, Job, Operation
from islands.model.shop.progress import portions_at, steps_done


@dataclass(slots=True, eq=False)
class Task:
    """One step of one lot. Indices count from 0. History has one slot, which is its own span."""

    job: int
    lot: int
    step: int
    portions: int
    family: str
    operation: Operation
    slots: list[Slot]
    pin: FixedOperation | None
    is_history: bool

    @property
    def label(self) -> str:
        return f"j{self.job + 1}l{self.lot + 1}s{self.step + 1}"

    @property
    def earliest_end(self) -> int:
        return min(slot.opens + slot.duration for slot in self.slots)

    @property
    def latest_start(self) -> int:
        return max(slot.closes - slot.duration for slot in self.slots)


Route = list[Task]
"""The steps of one lot, in order."""


def all_routes(instance: Instance, calendars: Calendars) -> Iterator[Route]:
    fixed = {(row.job, row.lot - 1, row.step - 1): row for row in instance.fixed}
    for number, job in enumerate(instance.jobs):
        for lot in range(rounding.lot_count(job)):
            route: Route = []
            for step in range(steps_done(job, lot + 1), len(job.operations)):
                operation, portions = job.operations[step], portions_at(job, lot + 1, step + 1)
                operation = operation if route else replace(operation, min_wait=0, max_wait=None)
                which = number, lot, step, portions, rounding.family(job, operation), operation
                row = fixed.get((job.id, lot, step))
                if row is not None and row.start < instance.now:
                    route.append(Task(*which, [calendars.past_slot(row)], pin=None, is_history=True))
                else:
                    slots = list(calendars.slots(operation, portions, row))
                    route.append(Task(*which, slots, pin=row, is_history=False))
            if route:
                yield route


def equal_lots(routes: list[Route]) -> list[list[int]]:
    """The routes' indices, in groups that can swap names. A lot with fixed work is like no other."""
    groups = defaultdict(list)
    for index, route in enumerate(routes):
        is_fixed = any(task.pin or task.is_history for task in route)
        groups[route[0].job, tuple(task.portions for task in route), index if is_fixed else None].append(
            index
        )
    return list(groups.values())


def due_time(job: Job) -> int | None:
    return None if job.due is None else math.floor(job.due)
