"""Turns a valid instance into the arrays that kernels read."""

import math
from collections.abc import Sequence

import numpy as np

from decode import problem as layout
from decode.problem import NEVER, Array, Problem
from islands.model import rounding
from islands.model.instance import MEASURES, Instance, Job, Machine, Objective, Operation, SetupTable

_KINDS = {"unit": layout.UNIT, "batch": layout.BATCH, "shared": layout.SHARED}
_LARGEST_CAPACITY = 2**31 - 1


def build_problem(instance: Instance, objective: Objective | None = None) -> Problem:
    objective = objective or instance.objective
    setups = _Setups(instance)
    routes = _Routes(instance, setups)
    for index, job in enumerate(instance.jobs):
        routes.add(index, job)
    operations = np.array(routes.operations, layout.OPERATION)
    options = np.array(routes.options, layout.OPTION)
    machines, windows = _machines(instance.machines, int(operations["portions"].min()))
    jobs = _jobs(instance.jobs, objective)
    summary = (
        MEASURES.index(objective),
        max(1.0, options["duration"][operations["first_option"]].mean()),
        max(1.0, jobs["weight"].mean()),
    )
    return layout.read_only(
        Problem(
            operations=operations,
            options=options,
            machines=machines,
            windows=windows,
            setups=np.concatenate(setups.matrices),
            jobs=jobs,
            arrivals=np.argsort(jobs["release"], kind="stable").astype(np.int32),
            summary=np.array([summary], layout.SUMMARY),
        )
    )


class _Setups:
    """One square matrix a table, over the families that it lists, and index 0 for all the others."""

    def __init__(self, instance: Instance) -> None:
        self.matrices: list[Array] = []
        self._size = 0
        self._places: dict[str | None, dict[str | None, tuple[int, int, int]]] = {}
        self._add(None, SetupTable())
        for name in dict.fromkeys(machine.setups for machine in instance.machines):
            if name is not None:
                self._add(name, instance.setups[name])

    def place(self, machine: Machine, family: str) -> tuple[int, int, int]:
        """The family's row, its column, and its setup after itself."""
        places = self._places[None if machine.kind == "shared" else machine.setups]
        return places.get(family) or places[None]

    def _add(self, name: str | None, table: SetupTable) -> None:
        pairs = rounding.setup_pairs(table)
        listed = dict.fromkeys(family for pair in pairs for family in pair)
        index = {family: number for number, family in enumerate([None, *listed])}
        matrix = np.full((len(index), len(index)), rounding.round_up(table.default), np.int32)
        same = dict.fromkeys(index, rounding.round_up(table.same))
        for (before, after), time in pairs.items():
            matrix[index[before], index[after]] = time
            if before == after:
                same[before] = time
        self._places[name] = {
            family: (self._size + number * len(index), number, same[family])
            for family, number in index.items()
        }
        self.matrices.append(matrix.ravel())
        self._size += matrix.size


class _Routes:
    """Collects the rows of the operation and option arrays."""

    def __init__(self, instance: Instance, setups: _Setups) -> None:
        self.operations: list[tuple[int, ...]] = []
        self.options: list[tuple[int, ...]] = []
        self._setups = setups
        self._families: dict[str, int] = {}
        self._steps = 0
        self._machines = {
            machine.id: (index, machine, rounding.longest_window(machine))
            for index, machine in enumerate(instance.machines)
        }

    def add(self, index: int, job: Job) -> None:
        lots: dict[int, list[tuple[int, ...]]] = {}
        for portions in rounding.lot_portions(job):
            if portions not in lots:
                lots[portions] = [
                    (index, step, portions, *self._add_options(job, operation, step, portions))
                    for step, operation in enumerate(job.operations)
                ]
            self.operations += lots[portions]
        self._steps += len(job.operations)

    def _add_options(self, job: Job, operation: Operation, step: int, portions: int) -> tuple[int, int, int]:
        name = rounding.family(job, operation)
        family = self._families.setdefault(name, len(self._families))
        options = []
        for machine_id, time in operation.times.items():
            index, machine, longest = self._machines[machine_id]
            duration = rounding.duration(machine, operation, time, portions)
            if duration <= longest and rounding.holds(machine, portions):
                group = family if machine.mix else self._steps + step
                options.append((index, duration, group, *self._setups.place(machine, name)))
        if not options:
            raise ValueError(f"step {step + 1} of job {job.id!r} fits no machine")
        first = len(self.options)
        self.options += sorted(options, key=lambda option: (option[1], option[0]))
        return family, first, len(options)


def _machines(machines: Sequence[Machine], smallest_lot: int) -> tuple[Array, Array]:
    rows: list[tuple[int, ...]] = []
    windows: list[tuple[int, int]] = []
    for machine in machines:
        # A machine with no usable window is no operation's option, so any window will do for it.
        usable = rounding.usable_windows(machine) or [(rounding.round_up(machine.prep), NEVER)]
        capacity = min(machine.capacity or 0, _LARGEST_CAPACITY)
        first = len(windows)
        windows += usable
        # Where no two lots fit in a run, the moves for unit machines apply: they keep families together.
        kind = "unit" if machine.kind == "batch" and capacity < 2 * smallest_lot else machine.kind
        rows.append((_KINDS[kind], capacity, first, len(windows) - 1, usable[-1][1]))
    return np.array(rows, layout.MACHINE), np.array(windows, layout.WINDOW)


def _jobs(jobs: Sequence[Job], objective: Objective) -> Array:
    rows = []
    first = 0
    for job in jobs:
        due = NEVER if job.due is None else math.floor(job.due)
        steps, lots = len(job.operations), rounding.lot_count(job)
        late_weight = job.weight if objective == "tardiness" else max(1, job.weight)
        rows.append((rounding.round_up(job.release), due, job.weight, late_weight, first, steps, lots))
        first += steps * lots
    return np.array(rows, layout.JOB)
