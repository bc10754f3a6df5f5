"""Lots that share a run of a batch machine: equations (7) to (9) and (15) of the paper, corrected."""

from collections import defaultdict
from itertools import combinations

from islands.exact.placement import Placed
from islands.exact.program import Precedence, Program, total
from islands.model.instance import Machine


def form_runs(program: Program, machine: Machine, index: int, tasks: list[Placed]) -> dict[Placed, int]:
    """For each task, the binary that says it leads a run here. A run is led by its first-listed lot."""
    compatible = defaultdict(list)
    for placed in tasks:
        task = placed.task
        compatible[task.family if machine.mix else (task.job, task.step)].append(placed)
    leads: dict[Placed, int] = {}
    for group in compatible.values():
        leads |= _share_runs(program, machine.capacity or 0, index, group)
    return {placed: leads[placed] for placed in tasks}


def _share_runs(program: Program, capacity: int, index: int, group: list[Placed]) -> dict[Placed, int]:
    followers = defaultdict(list)
    joins = defaultdict(list)
    for leader, lot in combinations(group, 2):
        together = [Precedence(leader.start, lot.start, 0), Precedence(lot.start, leader.start, 0)]
        fits = leader.task.portions + lot.task.portions <= capacity
        alike = any(way.machine == index and way in leader.ways for way in lot.ways)
        if fits and alike and not leader.precedes_in_lot(lot) and all(map(program.can_hold, together)):
            join = program.binary(f"Z_{leader.task.label}_{lot.task.label}_m{index + 1}")
            for link in together:
                program.require(link._replace(switch=join))
            _same_way(program, index, leader, lot, join)
            followers[leader].append((join, lot.task.portions))
            joins[lot].append(join)
    leads = {}
    for placed in group:
        lead = placed.on[index]
        if joins[placed]:
            lead = program.binary(f"L_{placed.task.label}_m{index + 1}")
            program.equation([(placed.on[index], -1), *total([lead, *joins[placed]])], 0)
        for join, _ in followers[placed]:
            program.row([(join, 1), (lead, -1)], at_most=0)
        room = capacity - placed.task.portions
        if sum(portions for _, portions in followers[placed]) > room:
            program.row([*followers[placed], (lead, -room)], at_most=0)
        leads[placed] = lead
    return leads


def _same_way(program: Program, index: int, leader: Placed, lot: Placed, join: int) -> None:
    """The lots of a run have one team and one amount of work, and so they end together."""
    for way, column in lot.ways.items():
        if way.machine == index and leader.ways.get(way) != leader.on[index]:
            shared = [(leader.ways[way], -1)] if way in leader.ways else []
            program.row([(join, 1), (column, 1), *shared], at_most=1)
