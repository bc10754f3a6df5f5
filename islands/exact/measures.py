"""What a schedule is judged by: equations (1), (2) and (14) of the paper, and the other measures."""

from collections import defaultdict

from islands.exact.placement import Placed
from islands.exact.program import Precedence, Program, Terms
from islands.exact.routing import finishers
from islands.exact.tasks import due_time
from islands.model import rounding
from islands.model.instance import Instance
from islands.model.shop.calendar import usable_windows

LARGEST_COUNTED_TEAM = 100
"""A larger one hardly bounds the makespan, and its size would cost the solver precision."""


def overrun(program: Program, instance: Instance, tasks: list[Placed]) -> Terms:
    """Summed over machines and teams, how far the last work lies past the last closing time."""
    closings = {
        f"{letter}{index + 1}": windows[-1][1]
        for letter, resources in (("m", instance.machines), ("t", instance.teams))
        for index, windows in enumerate(map(usable_windows, resources))
        if windows
    }
    uses = defaultdict(list)
    for placed in tasks:
        for way, switch in () if placed.task.is_history else placed.ways.items():
            uses[f"m{way.machine + 1}"].append((placed.end, switch))
            if way.team is not None:
                uses[f"t{way.team + 1}"].append((placed.leaves, switch))
    terms = []
    for name, ends in uses.items():
        if (most := max(program.upper[end] for end, _ in ends) - closings[name]) > 0:
            past = program.continuous(f"O_{name}", 0, most)
            for end, switch in ends:
                program.require(Precedence(end, past, -closings[name], switch))
            terms.append((past, 1))
    return terms


class Completions:
    """The measures that follow from when the jobs are complete. Each call adds its columns."""

    def __init__(self, program: Program, instance: Instance, routes: list[list[Placed]]) -> None:
        self._program, self._instance, self._routes = program, instance, routes
        self._jobs, self._finishers = instance.jobs, finishers(routes)

    def flow_time(self) -> Terms:
        return [
            (self._time_past(f"flow_j{j + 1}", rounding.round_up(job.release), [j]), job.weight)
            for j, job in enumerate(self._jobs)
        ]

    def tardiness(self, name: str = "T") -> Terms:
        return [
            (self._time_past(f"{name}_j{j + 1}", due, [j]), job.weight)
            for j, job in enumerate(self._jobs)
            if (due := due_time(job)) is not None
        ]

    def late_jobs(self) -> Terms:
        program, terms = self._program, []
        for lateness, weight in self.tardiness("late"):
            is_late = program.binary(f"is_{program.names[lateness]}")
            program.row([(lateness, 1), (is_late, -program.upper[lateness])], at_most=0)
            terms.append((is_late, weight))
        return terms

    def makespan(self) -> Terms:
        makespan = self._time_past("makespan", 0, list(self._finishers))
        self._bound_by_work(makespan)
        return [(makespan, 1)]

    def _time_past(self, name: str, origin: int, jobs: list[int]) -> int:
        """A column that is at least 0, and at least how long after `origin` each of `jobs` is complete."""
        program = self._program
        ends = [placed.end for job in jobs for placed in self._finishers[job]]
        # History may have ended before the release, and then the job is complete at its release.
        floor = max(origin, *(rounding.round_up(self._jobs[job].release) for job in jobs))
        least = max(floor, *(program.lower[end] for end in ends))
        most = max(floor, *(program.upper[end] for end in ends))
        column = program.continuous(name, least - origin, most - origin)
        for end in ends:
            program.require(Precedence(end, column, -origin))
        return column

    def _bound_by_work(self, makespan: int) -> None:
        """No schedule ends before a unit machine or a team has done its work, which big Ms do not see."""
        program, instance = self._program, self._instance
        loads: dict[tuple[str, int], list[tuple[int, int, int]]] = defaultdict(list)
        for placed in (placed for route in self._routes for placed in route if not placed.task.is_history):
            for slot, column in placed.slots.items():
                machine = instance.machines[slot.machine]
                if machine.kind == "unit":
                    loads[machine.id, 1].append((column, slot.duration, slot.opens))
                if machine.kind != "batch" and slot.team is not None:
                    team = instance.teams[slot.team]
                    loads[team.id, team.size].append(
                        (column, slot.attended * int(machine.people), slot.opens)
                    )
        for (_, size), load in loads.items():
            if size <= LARGEST_COUNTED_TEAM:
                begins = min(program.lower[makespan], *(opens for _, _, opens in load))
                work = [(column, -amount) for column, amount, _ in load]
                program.row([(makespan, size), *work], at_least=size * begins)
