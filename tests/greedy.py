"""A small scheduler for tests that need schedules made without the product's search."""

import math
import random
from dataclasses import dataclass

from islands.model import rounding
from islands.model.instance import Job
from islands.model.schedule import Schedule, ScheduledOperation
from islands.model.shop.changeovers import Changeovers
from islands.model.shop.eligibility import Eligibility
from islands.model.shop.spans import common_windows


def greedy_schedule(instance, seed=None):
    """Keeps every rule but those that may give: last closing times, `max_wait`, pins' starts and due times.

    Lots go by release, or shuffled by `seed`. Each operation is put after all that its machine has so far.
    """
    shop = _Shop(instance)
    lots = [
        _Lot(job, number, portions, rounding.round_up(job.release))
        for job in sorted(instance.jobs, key=lambda job: (job.release, job.due or 0))
        for number, portions in enumerate(rounding.lot_portions(job), start=1)
    ]
    by_name = {(lot.job.id, lot.number): lot for lot in lots}
    history = sorted((row for row in instance.fixed if row.start < shop.now), key=lambda row: row.step)
    entries = [shop.replay(by_name[row.job, row.lot], row) for row in history]
    turns = [lot for lot in lots for _ in lot.job.operations[lot.done :]]
    if seed is not None:
        random.Random(seed).shuffle(turns)
    while turns:
        put_off = []
        for lot in turns:
            if any(shop.left[name] for name in lot.job.operations[lot.done].after):
                put_off.append(lot)
            else:
                entries.append(shop.place(lot))
        assert len(put_off) < len(turns), "a cycle of after"
        turns = put_off
    return Schedule(entries, instance=instance.name)


@dataclass
class _Lot:
    job: Job
    number: int
    portions: int
    ready: int
    done: int = 0


class _Shop:
    def __init__(self, instance):
        self.now = rounding.round_up(instance.now)
        self.left = {job.id: rounding.lot_count(job) * len(job.operations) for job in instance.jobs}
        self._ends = dict.fromkeys(self.left, 0)
        self._eligibility = Eligibility(instance)
        self._lines = {machine.id: _Timeline(instance, machine) for machine in instance.machines}
        self._claims = {team.id: [] for team in instance.teams}
        self._pins = {(row.job, row.lot, row.step): row for row in instance.fixed}

    def replay(self, lot, row):
        return self._add(lot, row.machine, row.team, row.start, row.end, None)

    def place(self, lot):
        operation = lot.job.operations[lot.done]
        family = rounding.family(lot.job, operation)
        pin = self._pins.get((lot.job.id, lot.number, lot.done + 1))
        rested = lot.ready + rounding.round_up(operation.min_wait)
        ready = max(
            rested,
            self.now,
            rounding.round_up(operation.not_before),
            pin.start if pin else 0,
            *map(self._ends.get, operation.after),
        )
        offers = []
        for machine, team, work in self._eligibility.options(operation, lot.portions):
            name, line = team and team.id, self._lines[machine.id]
            if pin and (pin.machine != machine.id or pin.team not in (None, name)):
                continue
            kin = (family, work, name) if machine.mix else (lot.job.id, lot.done, work, name)
            if line.may_join(ready, lot.portions, kin):
                span = line.start, line.end
            else:
                span = self._first_span(machine, team, line.earliest(ready, lot.portions, family), work)
            offers.append((span[1], span[0], machine.id, name or "", kin))
        end, start, machine, team, kin = min(offers)
        return self._add(lot, machine, team or None, start, end, kin)

    def _add(self, lot, name, team, start, end, kin):
        line, job = self._lines[name], lot.job
        machine = line.machine
        joins = machine.kind == "batch" and (start, end) == (line.start, line.end)
        if team is not None and not joins:
            self._claims[team].append((start + rounding.attended_time(machine, end - start), machine.people))
        line.add(start, end, lot.portions, rounding.family(job, job.operations[lot.done]), kin)
        lot.ready, lot.done = end, lot.done + 1
        self.left[job.id] -= 1
        self._ends[job.id] = max(self._ends[job.id], end)
        return ScheduledOperation(job.id, lot.number, lot.done, name, start, end, lot.portions, team)

    def _first_span(self, machine, team, ready, work):
        hours = self._stretched(machine.id)
        shifts = [(0, math.inf)] if team is None else self._stretched(team.id)
        if team is not None:
            ready = _room_from(self._claims[team.id], ready, team.size - machine.people)
        if machine.pauses and machine.attended is None:
            hours = common_windows(hours, shifts) if work else hours
        for start in sorted({max(ready, opens) for opens, _ in hours + shifts}):
            end = _end(hours, start, work, machine.pauses)
            if end is None:
                continue
            pauses_too = machine.pauses and machine.attended is None and work
            if pauses_too or _end(shifts, start, rounding.attended_time(machine, end - start)) is not None:
                return start, end
        raise AssertionError("the last windows are stretched, so they take anything")

    def _stretched(self, name):
        *windows, (opens, _) = self._eligibility.windows(name)
        return [*windows, (opens, math.inf)]


def _end(windows, start, work, pauses=False):
    if not (pauses and work):
        return start + work if any(a <= start <= b - work for a, b in windows) else None
    if not any(a <= start < b for a, b in windows):
        return None
    for opens, closes in windows:
        start = max(start, opens)
        if start + work <= closes:
            return start + work
        work -= max(0, closes - start)
    return None


def _room_from(stays, time, most):
    """The first time at which those that have not ended hold no more than `most`."""
    while sum(amount for end, amount in stays if end > time) > most:
        time = min(end for end, _ in stays if end > time)
    return time


class _Timeline:
    def __init__(self, instance, machine):
        self.machine = machine
        self.table = instance.setups.get(machine.setups)
        self.pairs = Changeovers(self.table).pairs if self.table else {}
        self.start = self.end = -math.inf
        self.family = self.kin = None
        self.inside = []

    def may_join(self, ready, portions, kin):
        if self.machine.kind != "batch" or kin != self.kin or ready > self.start:
            return False
        return _room_from(self.inside, self.start, self.machine.capacity - portions) == self.start

    def earliest(self, ready, portions, family):
        if self.machine.kind == "shared":
            return _room_from(self.inside, max(ready, self.start), self.machine.capacity - portions)
        return max(ready, self.end + self._setup(family))

    def add(self, start, end, portions, family, kin):
        # History comes in any order, and the run that ends last decides the next setup.
        if kin is not None or (end, start) > (self.end, self.start):
            self.start, self.end, self.family, self.kin = start, end, family, kin
        self.inside = [stay for stay in self.inside if kin is None or stay[0] > start] + [(end, portions)]

    def _setup(self, family):
        if self.table is None or self.family is None:
            return 0
        unlisted = self.table.same if family == self.family else self.table.default
        return self.pairs.get((self.family, family), rounding.round_up(unlisted))
