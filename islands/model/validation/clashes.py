"""Finds pins that cannot all be kept, whatever else is planned."""

import heapq
from collections import defaultdict
from collections.abc import Iterable, Sequence
from decimal import Decimal
from functools import cached_property
from itertools import pairwise

from islands.model import rounding
from islands.model.clock import Clock
from islands.model.instance import Instance, Machine
from islands.model.shop.changeovers import Changeovers
from islands.model.validation.faults import Faults, shown
from islands.model.validation.fixed import row_name
from islands.model.validation.pins import Pin

_OTHERS_SHOWN = 3


class Clashes:
    def __init__(self, instance: Instance, faults: Faults) -> None:
        self._instance, self._faults, self._clock = instance, faults, Clock.of(instance)
        self._changeovers: dict[str, Changeovers] = {}

    def check(self, pins: list[Pin]) -> None:
        """`pins` are in order of start."""
        self._check_order(pins)
        on_machine: dict[str, list[Pin]] = defaultdict(list)
        for pin in pins:
            on_machine[pin.machine.id].append(pin)
        staffed: dict[str | None, list[tuple[Pin, int, int | Decimal]]] = defaultdict(list)
        for its_pins in on_machine.values():
            machine = its_pins[0].machine
            for run in self._checked_runs(machine, its_pins):
                if len(run.ends) == 1:
                    until = run.row.start + rounding.attended_time(machine, run.end - run.row.start)
                    staffed[next(iter(run.ends))].append((run, until, rounding.people(machine)))
        for team in self._instance.teams:
            self._check_load(staffed[team.id], team.size, f"people of {shown(team.id)}, who are")
        with_tool: dict[str, list[tuple[Pin, int, int | Decimal]]] = defaultdict(list)
        for pin in pins:
            for name, count in pin.operation.needs.items():
                with_tool[name].append((pin, pin.end, count))
        for tool in self._instance.tools:
            self._check_load(with_tool[tool.id], tool.count, f"of {shown(tool.id)}, of which there are")

    def _report(self, pin: Pin, others: Iterable[Pin], why: str) -> None:
        named = [
            f"{row_name(other.row)} at {self._faults.locate(('fixed', other.index))}" for other in others
        ]
        if len(named) > _OTHERS_SHOWN:
            named[_OTHERS_SHOWN:] = [f"{len(named) - _OTHERS_SHOWN:,} more"]
        self._faults.add(
            ("fixed", pin.index),
            f"the pin of {row_name(pin.row)} from {self._clock.both(pin.row.start)} clashes with that of "
            f"{' and '.join(named)}: {why}; move or remove one",
        )

    def _check_order(self, pins: list[Pin]) -> None:
        in_lots = sorted(pins, key=lambda pin: (pin.row.job, pin.row.lot, pin.row.step))
        for before, pin in pairwise(in_lots):
            ready = before.end + rounding.round_up(pin.operation.min_wait)
            if (before.row.job, before.row.lot) == (pin.row.job, pin.row.lot) and pin.row.start < ready:
                self._report(pin, [before], f"the lot is not ready before {self._clock.both(ready)}")
        last = {pin.row.job: pin for pin in sorted(pins, key=lambda pin: pin.end)}
        for pin in pins:
            for name in pin.operation.after:
                if name in last and pin.row.start < last[name].end:
                    complete = f"which is not complete before {self._clock.both(last[name].end)}"
                    self._report(pin, [last[name]], f"it comes after {shown(name)}, {complete}")

    def _checked_runs(self, machine: Machine, pins: list[Pin]) -> list[Pin]:
        """Each run as its first pin."""
        name = shown(machine.id)
        if machine.kind != "unit":
            claims = [(pin, pin.end, pin.portions) for pin in pins]
            self._check_load(claims, machine.capacity or 0, f"portions in {name}, which holds")
        if machine.kind == "shared":
            return pins
        runs = pins[:1]
        for pin in pins[1:]:
            before = runs[-1]
            if machine.kind == "batch" and pin.row.start == before.row.start:
                self._join(before, pin)
            elif pin.row.start < before.end:
                self._report(pin, [before], f"{name} is busy until {self._clock.both(before.end)}")
            else:
                if setup := self._setup_without_room(before, pin):
                    until = self._clock.both(before.end + setup)
                    self._report(pin, [before], f"the setup of {name} between them lasts until {until}")
                runs.append(pin)
        return runs

    def _join(self, run: Pin, pin: Pin) -> None:
        same_step = (run.row.job, run.row.step) == (pin.row.job, pin.row.step)
        alike = run.family == pin.family if run.machine.mix else same_step
        common = dict(run.ends.items() & pin.ends.items())
        if alike and common:
            run.ends = common
            return
        differ = "teams or durations" if alike else "families" if run.machine.mix else "jobs or steps"
        self._report(
            pin, [run], f"they cannot share a run of {shown(run.machine.id)}, as their {differ} differ"
        )

    def _setup_without_room(self, before: Pin, pin: Pin) -> int:
        """The setup between them if it does not fit, and no detour over other families could."""
        name, gap = pin.machine.setups, pin.row.start - before.end
        if name is None or gap >= (direct := self._setup(name, before.family, pin.family)):
            return 0
        others = self._families[pin.machine.id] - {before.family, pin.family}
        if others:
            leaving = min(self._setup(name, before.family, other) for other in others)
            if leaving + min(self._setup(name, other, pin.family) for other in others) < gap:
                return 0
        return direct

    def _setup(self, name: str, before: str, after: str) -> int:
        if name not in self._changeovers:
            self._changeovers[name] = Changeovers(self._instance.setups[name])
        return self._changeovers[name].between(before, after)

    @cached_property
    def _families(self) -> dict[str, set[str]]:
        families = defaultdict(set)
        for job in self._instance.jobs:
            for operation in job.operations:
                for machine in operation.times:
                    families[machine].add(rounding.family(job, operation))
        return families

    def _check_load(
        self, claims: Sequence[tuple[Pin, int, int | Decimal]], capacity: int, things: str
    ) -> None:
        """A claim is a pin, until when it counts, and its amount."""
        held: list[tuple[int, int, int | Decimal, Pin]] = []
        load: int | Decimal = 0
        for pin, until, amount in sorted(claims, key=lambda claim: claim[0].row.start):
            while held and held[0][0] <= pin.row.start:
                load -= heapq.heappop(held)[2]
            if until > pin.row.start and load + amount > capacity:
                why = f"together they need {load + amount:,} {things} only {capacity:,}"
                self._report(pin, [other for *_, other in held], why)
            else:
                heapq.heappush(held, (until, pin.index, amount, pin))
                load += amount
