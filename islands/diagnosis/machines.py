"""The machines as flat arrays, with the hours in which each can still work."""

import math
from collections.abc import Collection, Iterator
from functools import cache

import numpy as np

from islands.diagnosis.open_times import OpenTimes, from_time
from islands.model.instance import Instance, Machine
from islands.model.rounding import round_up
from islands.model.shop.calendar import usable_windows
from islands.model.shop.spans import FOR_EVER, Span, common_windows, joined_windows

# Past this many shifts, summed over machines, the rest count as always staffed, which is safe.
MOST_SHIFTS = 500_000


class Machines:
    """`staff` has, for each machine whose every operation needs people, all the teams that may give them."""

    def __init__(self, instance: Instance, staff: dict[int, frozenset[int]]) -> None:
        machines = instance.machines
        self.is_unit = np.array([machine.kind == "unit" for machine in machines])
        self.is_shared = np.array([machine.kind == "shared" for machine in machines])
        self.is_pooled = ~self.is_unit & (self.is_shared | [machine.mix for machine in machines])
        self.capacity = np.array([_capacity(machine) for machine in machines], dtype=float)
        self.people = np.array([machine.people for machine in machines], dtype=float)
        self.people[self.people % 1 > 0] *= 1 - 1e-12  # a float may lie just above its decimal
        self.attended = np.array(
            [math.inf if machine.attended is None else round_up(machine.attended) for machine in machines]
        )
        self.staff = staff
        self.hours = OpenTimes(list(_hours_left(instance, staff)), [machine.pauses for machine in machines])
        shortest: dict[str | None, int] = {
            name: round_up(min(table.same, table.default, *(time for _, _, time in table.pairs)))
            for name, table in instance.setups.items()
        }
        self.least_setup = np.array(
            [0 if machine.kind == "shared" else shortest.get(machine.setups, 0) for machine in machines]
        )


def shifts_left(instance: Instance) -> list[list[Span]]:
    """Each team's windows from now on."""
    return [from_time(usable_windows(team), round_up(instance.now)) for team in instance.teams]


def _capacity(machine: Machine) -> float:
    return math.inf if machine.kind == "unit" else machine.capacity or 0


def _hours_left(instance: Instance, staff: dict[int, frozenset[int]]) -> Iterator[list[Span]]:
    """Each machine's windows after now and after its history, while any of its teams is there."""
    now, shifts = round_up(instance.now), shifts_left(instance)
    busy_until: dict[str, int] = {}
    for entry in instance.fixed:
        if entry.start < now:
            busy_until[entry.machine] = max(entry.end or 0, busy_until.get(entry.machine, now))

    @cache
    def anyone(teams: Collection[int]) -> list[Span]:
        return joined_windows([span for team in teams for span in shifts[team]])

    spent = 0
    for index, machine in enumerate(instance.machines):
        free = now if machine.kind == "shared" else busy_until.get(machine.id, now)
        windows = from_time(usable_windows(machine), free)
        if index in staff and spent < MOST_SHIFTS and (present := anyone(staff[index])):
            spent += sum(len(shifts[team]) for team in staff[index])
            needed = present if machine.attended is None else [(present[0][0], FOR_EVER)]
            windows = common_windows(windows, needed, shortest=0) or windows  # a step may take no time
        yield windows
