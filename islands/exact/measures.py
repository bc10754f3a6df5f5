"""What a schedule is judged by: equations (1), (2) and (14) of the paper, and the other objectives."""

from islands.exact.placement import Placed
from islands.exact.program import Precedence, Program, Terms
from islands.exact.tasks import due_time
from islands.model import rounding
from islands.model.instance import Instance, Objective


def overrun(program: Program, instance: Instance, by_machine: dict[int, list[Placed]]) -> Terms:
    """Summed over machines, how far the last end lies past the last closing time."""
    terms = []
    for index, tasks in by_machine.items():
        windows = rounding.usable_windows(instance.machines[index])
        if not windows:
            continue
        closes = windows[-1][1]
        latest = max(slot.closes for placed in tasks for slot in placed.slots if slot.machine == index)
        if latest > closes:
            past = program.continuous(f"O_m{index + 1}", 0, latest - closes)
            for placed in tasks:
                program.require(Precedence(placed.end, past, -closes, placed.on[index]))
            terms.append((past, 1))
    return terms


def lateness(program: Program, instance: Instance, last_steps: dict[int, list[Placed]]) -> Terms:
    return [
        (_time_past(program, f"T_j{index + 1}", due, last_steps[index]), job.weight)
        for index, job in enumerate(instance.jobs)
        if (due := due_time(job)) is not None
    ]


def value(
    program: Program, instance: Instance, objective: Objective, last_steps: dict[int, list[Placed]]
) -> Terms:
    if objective == "tardiness":
        return lateness(program, instance, last_steps)
    if objective == "makespan":
        everything = [placed for lots in last_steps.values() for placed in lots]
        return [(_time_past(program, "makespan", 0, everything), 1)]
    return [
        (_time_past(program, f"flow_j{j + 1}", rounding.round_up(job.release), last_steps[j]), job.weight)
        for j, job in enumerate(instance.jobs)
    ]


def _time_past(program: Program, name: str, origin: int, tasks: list[Placed]) -> int:
    """A column that is at least 0, and at least how long after `origin` each of `tasks` ends."""
    least = max(0, *(program.lower[placed.end] - origin for placed in tasks))
    most = max(0, *(program.upper[placed.end] - origin for placed in tasks))
    column = program.continuous(name, least, most)
    for placed in tasks:
        program.require(Precedence(placed.end, column, -origin))
    return column
