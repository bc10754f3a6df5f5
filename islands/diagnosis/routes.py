"""An instance as flat arrays, without expanding its lots.

A job has one *route* for its full lots, and one more if its last lot is smaller. A *task* is one step of a
route, and an *option* is a machine that can take a task. Times are whole numbers held as floats, so that
"never" can be infinity.
"""

import math
from itertools import chain

import numpy as np

from islands.diagnosis.hours import Hours
from islands.diagnosis.ragged import Ints, gather, least, offsets_of, owners
from islands.model.instance import Instance, Job, Machine
from islands.model.rounding import round_up

# A float product can land just above a whole number that the exact product equals.
JUST_UNDER = 1 - 1e-14


class Machines:
    def __init__(self, instance: Instance) -> None:
        machines = instance.machines
        self.hours = Hours(machines)
        self.is_unit = np.array([machine.kind == "unit" for machine in machines])
        self.is_pooled = np.array([machine.kind == "shared" or machine.mix for machine in machines])
        self.is_pooled &= ~self.is_unit
        self.capacity = np.array([_capacity(machine) for machine in machines], dtype=float)
        shortest: dict[str | None, int] = {
            name: round_up(min(table.same, table.default, *(time for _, _, time in table.pairs)))
            for name, table in instance.setups.items()
        }
        self.least_setup = np.array(
            [0 if machine.kind == "shared" else shortest.get(machine.setups, 0) for machine in machines]
        )


def _capacity(machine: Machine) -> float:
    return math.inf if machine.kind == "unit" else machine.capacity or 0


class Jobs:
    def __init__(self, jobs: list[Job]) -> None:
        self.release = np.array([round_up(job.release) for job in jobs], dtype=float)
        self.due = np.array(
            [math.inf if job.due is None else math.floor(job.due) for job in jobs], dtype=float
        )
        self.weight = np.array([job.weight for job in jobs], dtype=np.int64)
        self.quantity = np.array([job.quantity for job in jobs], dtype=np.int64)
        self.lot_size = np.minimum(self.quantity, [job.lot_size or job.quantity for job in jobs])


class Routes:
    """Attributes named `task_...` and `option_...` have one entry for each task and each option."""

    def __init__(self, instance: Instance) -> None:
        self.machines = Machines(instance)
        self.jobs = jobs = Jobs(list(instance.jobs))
        full_lots, rest = np.divmod(jobs.quantity, jobs.lot_size)
        route_job = owners(offsets_of(1 + (rest > 0)))
        is_rest = np.diff(route_job, prepend=-1) == 0

        step_offsets = offsets_of([len(job.operations) for job in instance.jobs])
        steps, self.route_offsets = gather(step_offsets, route_job)
        self.task_route = owners(self.route_offsets)
        self.task_job = route_job[self.task_route]
        self.task_step = steps - step_offsets[self.task_job]
        self.task_is_rest = is_rest[self.task_route]
        self.task_lots = np.where(self.task_is_rest, 1, full_lots[self.task_job])
        self.task_portions = np.where(self.task_is_rest, rest[self.task_job], jobs.lot_size[self.task_job])

        self._list_options(instance, steps)
        self.task_shortest = least(self.option_length, self.task_offsets)
        done = np.cumsum(self.task_shortest.astype(np.int64))
        self.task_tail = (done[self.route_offsets[1:] - 1][self.task_route] - done).astype(float)
        """The least time that a lot needs for its later steps."""

    def _list_options(self, instance: Instance, steps: Ints) -> None:
        times = [operation.times for job in instance.jobs for operation in job.operations]
        index = {machine.id: position for position, machine in enumerate(instance.machines)}
        listed, offsets = gather(offsets_of(list(map(len, times))), steps)
        machine = np.fromiter(map(index.__getitem__, chain.from_iterable(times)), np.int64)[listed]
        time = np.fromiter(chain.from_iterable(each.values() for each in times), float)[listed]
        task = owners(offsets)
        portions = self.task_portions[task]
        length = np.ceil(time * np.where(self.machines.is_unit[machine], portions, 1) * JUST_UNDER)
        fits = (portions <= self.machines.capacity[machine]) & (
            length <= self.machines.hours.longest[machine]
        )
        self.option_task, self.option_machine = task[fits], machine[fits]
        self.option_time, self.option_length = time[fits], length[fits]
        self.task_offsets = offsets_of(np.bincount(self.option_task, minlength=len(steps)))
