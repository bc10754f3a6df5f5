"""The portions in a cell, which is equation (15) of the paper over all jobs, and the people of a team."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import combinations
from typing import NamedTuple

from islands.exact.ordering import Orders, Stay
from islands.exact.placement import Placed
from islands.exact.program import Precedence, Program, total
from islands.model.instance import Instance
from islands.model.rounding import attended_time


class Claim(NamedTuple):
    """While binary `active` is 1, the stay takes `amount`."""

    stay: Stay
    amount: int
    active: int


def cell_claims(index: int, tasks: list[Placed]) -> list[Claim]:
    return [Claim(Stay(placed, placed.end), placed.task.portions, placed.on[index]) for placed in tasks]


def team_claims(
    program: Program, instance: Instance, placed: Placed, leads: dict[int, dict[Placed, int]]
) -> Iterator[tuple[int, Claim]]:
    """A claim on each team, for each number of people that the task may need. A run's leader staffs it."""
    needs = defaultdict(list)
    for way, column in placed.ways.items():
        machine = instance.machines[way.machine]
        if way.team is not None and attended_time(machine, way.work):
            on = placed.on[way.machine]
            needs[way.team, machine.people].append((column, on, leads[way.machine].get(placed, on)))
    for (team, people), ways in needs.items():
        alone = [column for column, on, lead in ways if lead == on]
        if len(alone) == len(ways) == 1:
            active = alone[0]
        else:
            active = program.binary(f"U_{placed.task.label}_t{team + 1}_{people}")
            program.row([(active, 1), *total(alone, -1)], at_least=0)
            for column, on, lead in ways:
                if lead != on:
                    program.row([(active, 1), (column, -1), (lead, -1)], at_least=-1)
        yield team, Claim(Stay(placed, placed.leaves), int(people), active)


def limit_load(program: Program, orders: Orders, name: str, capacity: int, claims: list[Claim]) -> None:
    """The load only rises when a claim begins, so it is bounded at each beginning but those of history.

    Two claims are apart, or one finds the other under way (binary I). Of claims that begin
    together the later-listed finds the others, so the last to begin always counts the whole load.
    """
    if sum(claim.amount for claim in claims) <= capacity:
        return
    found: dict[Claim, list[tuple[int, int]]] = defaultdict(list)
    for (first, one), (second, other) in combinations(enumerate(claims), 2):
        tasks = one.stay.placed.task, other.stay.placed.task
        if tasks[0] is tasks[1] or (tasks[0].is_history and tasks[1].is_history):
            continue
        apart = orders.apart(one.stay, other.stay)
        if apart is None:
            continue
        ways = list(apart)
        if one.amount + other.amount <= capacity:
            for inside, entering, gap in (one, other, 0), (other, one, 1):
                before, after = inside.stay.placed, entering.stay.placed
                label = f"I_{before.task.label}_{after.task.label}_{name}_{first}_{second}"
                finds = program.switches(label, Precedence(before.start, after.start, gap))
                found[entering] += total(finds, inside.amount)
                ways += finds
        program.row([*total(ways), (one.active, -1), (other.active, -1)], at_least=-1)
    for claim, others in found.items():
        if others:
            program.row([*others, (claim.active, claim.amount - capacity)], at_most=0)
