"""The work that is left, as flat arrays, without expanding its lots.

A job has one *route* for its full lots, one more if its last lot is smaller, and one for each lot with fixed
work. A *task* is one step of a route that is not history, and an *option* is a machine that can take a task.
Times are whole numbers held as floats, so that "never" can be infinity.
"""

from collections.abc import Sequence

import numpy as np

from islands.diagnosis.crews import Crews
from islands.diagnosis.lots import Jobs, list_routes
from islands.diagnosis.machines import Machines
from islands.diagnosis.ragged import Floats, Ints, gather, least, offsets_of, owners
from islands.model.instance import Instance, Operation
from islands.model.rounding import round_up

# A float product can land just above a whole number that the exact product equals.
JUST_UNDER = 1 - 1e-14


class Routes:
    """Attributes named `task_...` and `option_...` have one entry for each task and each option."""

    def __init__(self, instance: Instance) -> None:
        self.operations = operations = [step for job in instance.jobs for step in job.operations]
        self.now = round_up(instance.now)
        self.crews = Crews(instance, operations)
        self.machines = Machines(instance, self.crews.staff())
        self.jobs = jobs = Jobs(instance.jobs)
        self.routes = routes = list_routes(instance, jobs)

        self.route_offsets = offsets_of(jobs.steps[routes["job"]] - routes["steps_done"])
        self.task_route = route = owners(self.route_offsets)
        self.task_job = routes["job"][route]
        self.task_step = np.arange(len(route)) - self.route_offsets[route] + routes["steps_done"][route]
        self.task_operation = offsets_of(jobs.steps)[self.task_job] + self.task_step
        self.task_is_rest = routes["is_rest"][route]
        self.task_lots = routes["count"][route]
        self.task_portions = np.where(
            self.task_is_rest, jobs.rest[self.task_job], jobs.lot_size[self.task_job]
        )
        before = (routes["lot"][route] - 1).clip(0) * jobs.lot_size[self.task_job]
        made = (self._of_tasks([operation.done for operation in operations]) - before).astype(np.int64)
        self.task_is_partly_done = (made > 0) & (routes["lot"][route] > 0)
        self.task_portions -= made * self.task_is_partly_done
        self.task_lot_time = self._of_tasks([operation.lot_time for operation in operations])
        self.task_min_wait = np.ceil(self._of_tasks([operation.min_wait for operation in operations]))
        self.task_min_wait[self.route_offsets[:-1][~routes["has_history"]]] = 0
        self.task_not_before = np.ceil(self._of_tasks([operation.not_before for operation in operations]))
        self.task_pin = np.full(len(route), -np.inf)
        """The start that a task is pinned to."""

        self._list_options(operations, pinned_machine=self._pin(instance))
        self.task_shortest = least(self.option_length, self.task_offsets)
        done = np.cumsum((self.task_min_wait + self.task_shortest).astype(np.int64))
        self.task_tail = (done[self.route_offsets[1:] - 1][route] - done).astype(float)
        """The least time that a lot needs for its later steps and the waits before them."""

    def number_of(self, task: int) -> int:
        """What the planner calls its step."""
        number = self.operations[self.task_operation[task]].number
        return int(self.task_step[task]) + 1 if number is None else number

    def _of_tasks(self, of_operations: Sequence[object]) -> Floats:
        return np.array(of_operations, dtype=float)[self.task_operation]

    def _pin(self, instance: Instance) -> Ints:
        """Note the pins' starts, and give each task's pinned machine or -1."""
        pinned_machine = np.full(len(self.task_job), -1)
        if pins := [entry for entry in instance.fixed if entry.start >= self.now]:
            index = {machine.id: position for position, machine in enumerate(instance.machines)}
            lots = self.routes["lot"][self.task_route]
            tasks = {
                (instance.jobs[self.task_job[task]].id, lots[task], self.task_step[task] + 1): task
                for task in np.flatnonzero(lots).tolist()
            }
            for pin in pins:
                if (task := tasks.get((pin.job, pin.lot, pin.step))) is not None:
                    self.task_pin[task], pinned_machine[task] = pin.start, index[pin.machine]
        return pinned_machine

    def _list_options(self, operations: list[Operation], pinned_machine: Ints) -> None:
        step_offsets = offsets_of([len(operation.times) for operation in operations])
        listed, offsets = gather(step_offsets, self.task_operation)
        machine, time, task = self.crews.machine[listed], self.crews.time[listed], owners(offsets)
        portions = self.task_portions[task]
        length = self.task_lot_time[task] + time * np.where(self.machines.is_unit[machine], portions, 1)
        length = np.ceil(length * JUST_UNDER)
        fits = np.ones(len(task), dtype=bool)
        for narrower in (
            portions <= self.machines.capacity[machine],
            machine == pinned_machine[task],
            length <= self.machines.hours.longest[machine],
        ):
            # A task keeps its options if none would be left. It then shows as past closing time.
            fits &= narrower | ~np.logical_or.reduceat(fits & narrower, offsets[:-1])[task]
        self.option_task, self.option_machine = task[fits], machine[fits]
        self.option_time, self.option_length = time[fits], length[fits]
        self.option_crew = self.crews.crew[listed[fits]]
        self.task_offsets = offsets_of(np.bincount(self.option_task, minlength=len(self.task_job)))
