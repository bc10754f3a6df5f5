"""A small scheduler for tests that need schedules made without the product's search."""

import random

from islands.model import rounding
from islands.model.schedule import Schedule, ScheduledOperation


def greedy_schedule(instance, seed=None):
    """Keeps every rule but due times and last closing times. Lots go by release, or shuffled by `seed`."""
    machines = {machine.id: _Timeline(instance, machine) for machine in instance.machines}
    lots = [
        {"job": job, "lot": lot, "portions": portions, "step": 0, "ready": rounding.round_up(job.release)}
        for job in sorted(instance.jobs, key=lambda job: (job.release, job.due or 0))
        for lot, portions in enumerate(rounding.lot_portions(job), start=1)
    ]
    turns = [lot for lot in lots for _ in lot["job"].operations]
    if seed is not None:
        random.Random(seed).shuffle(turns)
    return Schedule([_place(lot, machines) for lot in turns], instance=instance.name)


def _place(lot, machines):
    job, portions = lot["job"], lot["portions"]
    operation = job.operations[lot["step"]]
    lot["step"] += 1
    family = rounding.family(job, operation)
    offers = []
    for name, time in operation.times.items():
        timeline = machines[name]
        length = rounding.duration(timeline.machine, time, portions)
        if rounding.holds(timeline.machine, portions) and length <= timeline.longest:
            kin = (family, length) if timeline.machine.mix else (job.id, lot["step"])
            start = timeline.earliest(lot["ready"], length, portions, family, kin)
            offers.append((start + length, start, name, kin))
    end, start, name, kin = min(offers)
    machines[name].add(start, end, portions, family, kin)
    lot["ready"] = end
    return ScheduledOperation(job.id, lot["lot"], lot["step"], name, start, end, portions)


class _Timeline:
    def __init__(self, instance, machine):
        self.machine = machine
        self.table = instance.setups.get(machine.setups)
        self.pairs = rounding.setup_pairs(self.table) if self.table else {}
        self.windows = rounding.usable_windows(machine)
        self.longest = rounding.longest_window(machine)
        self.start = self.end = rounding.round_up(machine.prep)
        self.family = self.kin = None
        self.inside = []

    def earliest(self, ready, length, portions, family, kin):
        if self.machine.kind == "shared":
            start = max(ready, self.start)
            while self._load(start) + portions > self.machine.capacity:
                start = min(end for end, _ in self.inside if end > start)
            return self._open(start, length)
        joins = self.machine.kind == "batch" and kin == self.kin and ready <= self.start
        if joins and self._load(self.start) + portions <= self.machine.capacity:
            return self.start
        return self._open(max(ready, self.end + self._setup(family)), length)

    def add(self, start, end, portions, family, kin):
        self.start, self.end, self.family, self.kin = start, end, family, kin
        self.inside = [stay for stay in self.inside if stay[0] > start] + [(end, portions)]

    def _load(self, time):
        return sum(portions for end, portions in self.inside if end > time)

    def _setup(self, family):
        if self.table is None or self.family is None:
            return 0
        unlisted = self.table.same if family == self.family else self.table.default
        return self.pairs.get((self.family, family), rounding.round_up(unlisted))

    def _open(self, start, length):
        if self.windows is None:
            return start
        fitting = (opens for opens, closes in self.windows if max(start, opens) + length <= closes)
        return max(start, next(fitting, self.windows[-1][0]))
