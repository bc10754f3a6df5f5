"""Where and when each task runs: equations (3) to (5), (12), (13), (16) and (17) of the paper."""

from collections import defaultdict
from dataclasses import dataclass
from typing import NamedTuple

from islands.exact.program import Program, total
from islands.exact.slots import Slot
from islands.exact.tasks import Task


class Way(NamedTuple):
    """A machine and a team that can do a task, and the work that it is for them."""

    machine: int
    team: int | None
    work: int


@dataclass(slots=True, eq=False)
class Placed:
    """A task's columns: the paper's S and C, and a binary for each machine (X), way and slot.

    `leaves` is when its people are free again. It is `end` itself unless they may walk away.
    """

    task: Task
    start: int
    end: int
    leaves: int
    on: dict[int, int]
    ways: dict[Way, int]
    slots: dict[Slot, int]

    def precedes_in_lot(self, other: "Placed") -> bool:
        """History is not judged, so its steps may overlap."""
        mine, theirs = self.task, other.task
        in_order = (mine.job, mine.lot) == (theirs.job, theirs.lot) and mine.step < theirs.step
        return in_order and not mine.is_history


def place(program: Program, task: Task) -> Placed:
    first = min(slot.opens for slot in task.slots)
    last = max(slot.closes for slot in task.slots)
    start = program.continuous(f"S_{task.label}", first, task.latest_start)
    end = program.continuous(f"C_{task.label}", task.earliest_end, last)
    placed = Placed(task, start, end, leaves=end, on={}, ways={}, slots={})
    _offer_choices(program, placed)
    slots = placed.slots.items()
    program.equation(total(placed.on.values()), 1)
    program.equation([(end, 1), (start, -1), *((x, -slot.duration) for slot, x in slots)], 0)
    program.row([(start, 1), *((x, first - slot.opens) for slot, x in slots)], at_least=first)
    program.row([(end, 1), *((x, last - slot.closes) for slot, x in slots)], at_most=last)
    if any(slot.attended < slot.duration for slot in task.slots):
        soonest = min(slot.opens + slot.attended for slot in task.slots)
        latest = max(slot.closes - slot.duration + slot.attended for slot in task.slots)
        placed.leaves = program.continuous(f"A_{task.label}", soonest, latest)
        program.equation([(placed.leaves, 1), (start, -1), *((x, -slot.attended) for slot, x in slots)], 0)
    return placed


def _offer_choices(program: Program, placed: Placed) -> None:
    """A binary for each machine, split over its teams, and each of those over its slots."""
    choices: dict[int, dict[Way, list[Slot]]] = defaultdict(lambda: defaultdict(list))
    for slot in placed.task.slots:
        choices[slot.machine][Way(slot.machine, slot.team, slot.work)].append(slot)
    for machine, ways in choices.items():
        name = f"{placed.task.label}_m{machine + 1}"
        placed.on[machine] = program.binary(f"X_{name}")
        names = [name if way.team is None else f"{name}_t{way.team + 1}" for way in ways]
        staffed = _split(program, placed.on[machine], [f"P_{name}" for name in names])
        for (way, slots), name, column in zip(ways.items(), names, staffed, strict=True):
            placed.ways[way] = column
            windows = _split(program, column, [f"W_{name}_w{number + 1}" for number in range(len(slots))])
            placed.slots.update(zip(slots, windows, strict=True))


def _split(program: Program, whole: int, names: list[str]) -> list[int]:
    if len(names) == 1:
        return [whole]
    parts = [program.binary(name) for name in names]
    program.equation([(whole, -1), *total(parts)], 0)
    return parts
