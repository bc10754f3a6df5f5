"""What a task waits for: its lot's step before, and its components. And what it may not wait beyond."""

import math
from collections import defaultdict
from itertools import pairwise

from islands.exact.placement import Placed
from islands.exact.program import Precedence, Program, Terms
from islands.exact.tasks import equal_lots
from islands.model.instance import Instance
from islands.model.rounding import round_up


def finishers(routes: list[list[Placed]]) -> dict[int, list[Placed]]:
    """For each job, the tasks that may be its last to end. History may outlast the steps after it."""
    found: dict[int, list[Placed]] = defaultdict(list)
    for *earlier, last in routes:
        found[last.task.job] += [*(placed for placed in earlier if placed.task.is_history), last]
    return found


def keep_order(program: Program, instance: Instance, routes: list[list[Placed]]) -> None:
    ends = {instance.jobs[job].id: tasks for job, tasks in finishers(routes).items()}
    for route in routes:
        for step, placed in enumerate(route):
            operation = placed.task.operation
            if placed.task.is_history:
                continue
            if step:
                program.require(Precedence(route[step - 1].end, placed.start, round_up(operation.min_wait)))
            for name in dict.fromkeys(operation.after):
                for component in ends[name]:
                    program.require(Precedence(component.end, placed.start, 0))
    # Equal lots of a job can swap names, so only one of their orders needs searching.
    for group in equal_lots([[placed.task for placed in route] for route in routes]):
        for one, other in pairwise(group):
            program.require(Precedence(routes[one][0].start, routes[other][0].start, 0))


def delay(program: Program, routes: list[list[Placed]], most: int | None) -> Terms:
    """The waits beyond `max_wait` and the delays of pins. None of them need be more than `most`."""
    columns = []
    for route in routes:
        for step, placed in enumerate(route):
            task = placed.task
            if task.pin is not None:
                late = program.continuous(f"B_{task.label}", 0, program.upper[placed.start] - task.pin.start)
                program.require(Precedence(placed.start, late, -task.pin.start))
                columns.append(late)
            if step and task.operation.max_wait is not None and not task.is_history:
                link = Precedence(placed.start, route[step - 1].end, -math.floor(task.operation.max_wait))
                excess = program.shortfall(link) if most is None else min(most, program.shortfall(link))
                if excess:
                    columns.append(program.integer(f"E_{task.label}", excess))
                    link = link._replace(slack=columns[-1])
                program.require(link)
    return [(column, 1) for column in columns]
