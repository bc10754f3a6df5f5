"""How early each job could be done if it had every machine to itself."""

from typing import NamedTuple

import numpy as np

from islands.diagnosis.components import Components
from islands.diagnosis.ragged import Bools, Floats, Ints, gather, least, owners
from islands.diagnosis.routes import Routes

# Steps are timed depth by depth for all jobs at once. Past this depth, closed hours are left out.
DEEPEST_STEP = 500
JUST_OVER = 1 + 1e-12
# Each pass brings closed hours and lots into one more level of components.
MOST_PASSES = 8
PASS_EFFORT = 1_000_000


class Alone:
    """Earliest times for one lot of each route, and from them for all the lots of each job.

    `task_overruns` marks a task that cannot end on any machine before that machine's last closing time.
    `task_idle` is how long a task that is ready waits for the hours of its machines and teams.
    """

    def __init__(self, routes: Routes, components: Components) -> None:
        self._routes = routes
        self._stated = np.maximum(routes.task_pin, routes.task_not_before)
        self._time_jobs(self._stated)
        size = len(routes.option_task) + len(components.links) + 1000 * routes.jobs.steps.max()
        for _ in range(np.clip(PASS_EFFORT // size, 1, MOST_PASSES) if components.links else 0):
            starts = components.earliest_starts(self.completion)
            if (starts <= self._not_before).all():
                break
            self._time_jobs(np.maximum(starts, self._stated))
        # A job that is history from before its release counts as complete at its release.
        self.completion: Floats = np.maximum(self.completion, routes.jobs.release)

    def _time_jobs(self, not_before: Floats) -> None:
        routes, first = self._routes, self._routes.route_offsets[:-1]
        self._not_before = np.maximum(not_before, 0)
        from_start = routes.task_shortest + routes.task_tail
        route_end = routes.routes["ready"] + (routes.task_min_wait + from_start)[first]
        self.task_start: Floats = np.maximum(route_end[routes.task_route] - from_start, not_before)
        self.task_end: Floats = self.task_start + routes.task_shortest
        self.option_start = self.task_start[routes.option_task]
        self.task_overruns: Bools = np.zeros(len(from_start), dtype=bool)
        self.held_by_components: Bools = np.zeros(len(from_start), dtype=bool)
        self.task_idle: Floats = np.zeros(len(from_start))
        tasks, ready = first, routes.routes["ready"]
        for _ in range(DEEPEST_STEP):
            if not len(tasks):
                break
            ready = ready + routes.task_min_wait[tasks]
            self.held_by_components[tasks] = not_before[tasks] > np.maximum(ready, self._stated[tasks])
            self._time_tasks(tasks, np.maximum(ready, not_before[tasks]))
            tasks = tasks[tasks + 1 < routes.route_offsets[routes.task_route[tasks] + 1]]
            tasks, ready = tasks + 1, self.task_end[tasks]

        all_lots_end = self.task_end.copy()
        for slots in (_slots_for_full_lots(routes), _slots_for_all_portions(routes)):
            all_lots_end[slots.tasks] = self._time_to_fill(slots)
        self.completion = routes.jobs.history_end.copy()
        np.maximum.at(self.completion, routes.task_job, all_lots_end + routes.task_tail)

    def _time_tasks(self, tasks: Ints, ready: Floats) -> None:
        routes, hours = self._routes, self._routes.machines.hours
        options, offsets = gather(routes.task_offsets, tasks)
        machine = routes.option_machine[options]
        start, end = hours.earliest_span(machine, ready[owners(offsets)], routes.option_length[options])
        in_hours = least(np.where(end <= hours.last_closing[machine], end, np.inf), offsets)
        self.option_start[options] = start
        self.task_start[tasks] = least(start, offsets)
        self.task_idle[tasks] = self.task_start[tasks] - np.maximum(ready, routes.now)
        self.task_overruns[tasks] = np.isinf(in_hours)
        self.task_end[tasks] = np.where(np.isinf(in_hours), least(end, offsets), in_hours)

    def _time_to_fill(self, slots: "Slots") -> Floats:
        """For each task, the first time at which its machines together can have done what it needs."""
        too_early = self.task_end[slots.tasks] - 1
        enough = np.full(len(too_early), np.inf)
        stride = np.maximum(1, self._routes.task_shortest[slots.tasks])
        undecided = np.arange(len(too_early))
        while len(undecided):
            low, high = too_early[undecided], enough[undecided]
            time = np.where(np.isinf(high), low + stride[undecided], (low + np.minimum(high, 2.0**53)) // 2)
            suffices = self._done_by(slots, slots.tasks[undecided], time) >= slots.need[undecided]
            enough[undecided[suffices]] = time[suffices]
            too_early[undecided[~suffices]] = time[~suffices]
            stride[undecided] *= 2
            undecided = undecided[(enough[undecided] - too_early[undecided] > 1) & (time < 2.0**51)]
        return too_early + 1

    def _done_by(self, slots: "Slots", tasks: Ints, time: Floats) -> Floats:
        routes, hours = self._routes, self._routes.machines.hours
        options, offsets = gather(routes.task_offsets, tasks)
        machine, start = routes.option_machine[options], self.option_start[options]
        end = np.maximum(start, time[owners(offsets)])
        length, gap = slots.length[options], slots.gap[options]
        # A setup may pass while the machine is closed, so hours and setups limit the count separately.
        in_hours = (hours.meter(machine, end) - hours.meter(machine, start)) / length
        with_setups = (end - start + gap) / (length + gap)
        count = np.floor(np.minimum(in_hours, with_setups) * JUST_OVER)
        return np.add.reduceat(count * slots.amount[options], offsets[:-1])


class Slots(NamedTuple):
    """Each of `tasks` has a `need`; each option does `amount` of it in `length`, then pauses for `gap`."""

    tasks: Ints
    need: Ints
    amount: Floats
    length: Floats
    gap: Floats


def _slots_for_full_lots(routes: Routes) -> Slots:
    machines, machine = routes.machines, routes.option_machine
    tasks = np.flatnonzero((routes.task_lots > 1) & (routes.task_shortest > 0))
    lots_at_once = np.floor(machines.capacity[machine] / routes.task_portions[routes.option_task])
    amount = np.where(machines.is_unit[machine], 1, lots_at_once)
    return Slots(tasks, routes.task_lots[tasks], amount, routes.option_length, machines.least_setup[machine])


def _slots_for_all_portions(routes: Routes) -> Slots:
    """For jobs of unequal lots. The smaller lot's times and machines are the more hopeful, so they serve."""
    machines, machine = routes.machines, routes.option_machine
    all_free = ~routes.jobs.has_fixed[routes.task_job]
    tasks = np.flatnonzero(routes.task_is_rest & all_free & (routes.task_shortest > 0))
    is_unit = machines.is_unit[machine]
    lot_time_a_portion = routes.task_lot_time / routes.jobs.lot_size[routes.task_job]
    time_a_portion = routes.option_time + lot_time_a_portion[routes.option_task]
    return Slots(
        tasks,
        routes.jobs.quantity[routes.task_job[tasks]],
        amount=np.where(is_unit, 1, machines.capacity[machine]),
        length=np.where(is_unit, time_a_portion, routes.option_length),
        gap=np.where(is_unit, 0, machines.least_setup[machine]),
    )
