"""The capacity of a shared machine: equation (15) of the paper, over everything in the cell."""

from collections import defaultdict
from itertools import combinations

from islands.exact.ordering import Orders
from islands.exact.placement import Placed
from islands.exact.program import Precedence, Program, total


def limit_load(program: Program, orders: Orders, index: int, capacity: int, tasks: list[Placed]) -> None:
    """The load only rises when a lot enters, so it is bounded at each entry.

    Two lots of a cell are apart, or one finds the other inside (binary I). Of lots that enter
    together the later-listed finds the others, so the last to enter always counts the whole load.
    """
    if sum(placed.task.portions for placed in tasks) <= capacity:
        return
    found: dict[Placed, list[tuple[int, int]]] = defaultdict(list)
    for one, other in combinations(tasks, 2):
        apart = orders.apart(one, other)
        if apart is None:
            continue
        ways = list(apart)
        if one.task.portions + other.task.portions <= capacity:
            for inside, entering, delay in (one, other, 0), (other, one, 1):
                name = f"I_{inside.task.label}_{entering.task.label}_m{index + 1}"
                finds = program.switches(name, Precedence(inside.start, entering.start, delay))
                found[entering] += total(finds, inside.task.portions)
                ways += finds
        program.row([*total(ways), (one.on[index], -1), (other.on[index], -1)], at_least=-1)
    for placed, others in found.items():
        program.row([*others, (placed.on[index], placed.task.portions - capacity)], at_most=0)
