"""Where and when each task runs: equations (3) to (5), (12), (13), (16) and (17) of the paper."""

from collections import defaultdict
from dataclasses import dataclass
from itertools import pairwise

from islands.exact.program import Precedence, Program, total
from islands.exact.tasks import Route, Slot, Task


@dataclass(slots=True, eq=False)
class Placed:
    """A task's columns: the paper's S and C, a binary for each slot, and its X for each machine."""

    task: Task
    start: int
    end: int
    slots: dict[Slot, int]
    on: dict[int, int]
    durations: dict[int, int]

    def precedes_in_lot(self, other: "Placed") -> bool:
        mine, theirs = self.task, other.task
        return (mine.job, mine.lot) == (theirs.job, theirs.lot) and mine.step < theirs.step


def place_routes(program: Program, routes: list[Route]) -> list[list[Placed]]:
    placed = [[_place(program, task) for task in route] for route in routes]
    for route in placed:
        for before, after in pairwise(route):
            program.require(Precedence(before.end, after.start, 0))
    # Equal lots of a job can swap names, so only one of their orders needs searching.
    for (one, *_), (other, *_) in pairwise(placed):
        if (one.task.job, one.task.portions) == (other.task.job, other.task.portions):
            program.require(Precedence(one.start, other.start, 0))
    return placed


def _place(program: Program, task: Task) -> Placed:
    first = min(slot.opens for slot in task.slots)
    last = max(slot.closes for slot in task.slots)
    start = program.continuous(f"S_{task.label}", first, task.latest_start)
    end = program.continuous(f"C_{task.label}", task.earliest_end, last)
    on, slots = _choices(program, task)
    program.equation(total(on.values()), 1)
    program.equation([(end, 1), (start, -1), *((x, -slot.duration) for slot, x in slots.items())], 0)
    program.row([(start, 1), *((x, first - slot.opens) for slot, x in slots.items())], at_least=first)
    program.row([(end, 1), *((x, last - slot.closes) for slot, x in slots.items())], at_most=last)
    return Placed(task, start, end, slots, on, {slot.machine: slot.duration for slot in slots})


def _choices(program: Program, task: Task) -> tuple[dict[int, int], dict[Slot, int]]:
    """A binary for each machine, split over its windows where the task could use several."""
    by_machine = defaultdict(list)
    for slot in task.slots:
        by_machine[slot.machine].append(slot)
    on, slots = {}, {}
    for machine, windows in by_machine.items():
        name = f"{task.label}_m{machine + 1}"
        on[machine] = program.binary(f"X_{name}")
        if len(windows) == 1:
            slots[windows[0]] = on[machine]
            continue
        inside = {slot: program.binary(f"W_{name}_w{slot.window + 1}") for slot in windows}
        program.equation([(on[machine], -1), *total(inside.values())], 0)
        slots |= inside
    return on, slots
