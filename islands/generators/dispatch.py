"""A first-come, first-served schedule. Due times and closings set from it can certainly be kept."""

import heapq
import math
from collections.abc import Mapping
from functools import lru_cache
from typing import NamedTuple, cast

from islands.model import rounding
from islands.model.instance import Instance, Job, Machine, Number, Operation, SetupTable
from islands.model.shop.calendar import usable_windows
from islands.model.shop.changeovers import Changeovers

_round_up = lru_cache(maxsize=1 << 18)(rounding.round_up)


class Completions(NamedTuple):
    """When each job is complete and when each machine is done, in the instance's order."""

    completions: list[int]
    machine_ends: list[int]


class _Queue:
    """A machine that takes lots in the order in which they come."""

    def __init__(self, machine: Machine, table: SetupTable, period: int) -> None:
        self.per_portion = machine.kind == "unit"
        self.capacity = machine.capacity or math.inf
        self.shared = machine.kind == "shared"
        self.period = period
        self.windows = None if machine.windows is None else usable_windows(machine)
        self.changeovers = Changeovers(table)
        self.free = self.end = rounding.round_up(machine.prep)
        self.family: str | None = None
        self.inside: list[tuple[int, int]] = []
        self.load = 0

    def take(self, ready: int, length: int, portions: int, family: str) -> int:
        """Place a lot and give its end."""
        start = self._make_room(portions) if self.shared else self._set_up(family)
        start = self._open(max(start, ready), length)
        end = start + length
        self.end = max(self.end, end)
        self.free = start if self.shared else end
        if self.shared:
            heapq.heappush(self.inside, (end, portions))
        return end

    def _set_up(self, family: str) -> int:
        before, self.family = self.family, family
        if before is None:
            return self.free
        return self.free + self.changeovers.between(before, family)

    def _make_room(self, portions: int) -> int:
        start = self.free
        self.load += portions
        while self.load > self.capacity:
            end, leaving = heapq.heappop(self.inside)
            self.load -= leaving
            start = max(start, end)
        return start

    def _open(self, start: int, length: int) -> int:
        if self.windows is None:
            return start
        midnight = start - start % self.period
        for opens, closes in self.windows:
            if (begins := max(start, midnight + opens)) + length <= midnight + closes:
                return begins
        return midnight + self.period + self.windows[0][0]


def dispatch(instance: Instance, period: int = 1) -> Completions:
    """Machines' windows, if any, repeat every `period`, and the first of them must fit any lot."""
    queues = {
        machine.id: _Queue(machine, instance.setups.get(machine.setups or "", SetupTable()), period)
        for machine in instance.machines
    }
    arrivals = sorted(
        (rounding.round_up(job.release), number, 0, portions)
        for number, job in enumerate(instance.jobs)
        for portions in rounding.lot_portions(job)
    )[::-1]
    completions = [0] * len(instance.jobs)
    started: list[tuple[int, int, int, int]] = []
    while arrivals or started:
        arrives = arrivals and (not started or arrivals[-1] < started[0])
        ready, number, step, portions = arrivals.pop() if arrives else heapq.heappop(started)
        job = instance.jobs[number]
        end = _do_step(queues, job, step, portions, ready)
        if step + 1 < len(job.operations):
            heapq.heappush(started, (end, number, step + 1, portions))
        else:
            completions[number] = max(completions[number], end)
    return Completions(completions, [queue.end for queue in queues.values()])


def _do_step(queues: dict[str, _Queue], job: Job, step: int, portions: int, ready: int) -> int:
    operation = job.operations[step]
    soonest = math.inf
    for name, time in plain_times(operation).items():
        queue = queues[name]
        if portions <= queue.capacity:
            length = _round_up(time, portions if queue.per_portion else 1)
            end = (queue.free if queue.free > ready else ready) + length
            if end < soonest:
                soonest, chosen, chosen_length = end, queue, length
    return chosen.take(ready, chosen_length, portions, rounding.family(job, operation))


def plain_times(operation: Operation) -> Mapping[str, Number]:
    """The times of a step in an instance without teams."""
    return cast("Mapping[str, Number]", operation.times)


def tightened(release: int, due: int, tightness: float) -> int:
    """The due time with the share `tightness` of the time since the release taken away."""
    return due - round((due - release) * tightness)
