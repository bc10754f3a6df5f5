"""The jobs that still have work to do, their operations, and the terms on when those may start."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from decode import problem as layout
from decode.problem import NEVER, NO_TERMS, NO_TURN, Array
from islands.model import rounding
from islands.model.arrays.history import History, LotKey
from islands.model.arrays.needs import Needs
from islands.model.arrays.options import Options
from islands.model.instance import FixedOperation, Job, Objective, Operation
from islands.model.objective import dues_are_soft, weights
from islands.model.schedule import ScheduledOperation
from islands.model.shop.progress import has_progress, lots_done, portions_at, steps_done

Row = tuple[int, ...]


class Routes:
    """`add` each job, and then ask for the arrays."""

    def __init__(
        self,
        jobs: Sequence[Job],
        options: Options,
        needs: Needs,
        history: History,
        previous: Sequence[ScheduledOperation],
        objective: Objective,
    ) -> None:
        self.jobs: list[Row] = []
        self.next_steps: dict[LotKey, int] = {}
        """The first operation of each lot that has history."""
        self._options, self._needs, self._history = options, needs, history
        self._soft_dues, self._earliness = dues_are_soft(objective), "earliness" in weights(objective)
        self._previous = {(old.job, old.lot, old.step): old for old in previous}
        self._components = {name for job in jobs for step in job.operations for name in step.after}
        self._operations: list[Row] = []
        self._lots: list[tuple[int, int]] = []  # its stated number, and its operations
        self._terms: list[Row] = [NO_TERMS]
        self._awaits: dict[int, tuple[str, ...]] = {}  # by row of the terms: the jobs that it comes after
        self._completes: dict[int, str] = {}  # by row of the terms: the component whose last step it is

    def add(self, stated: int, job: Job, ready: int) -> None:
        first, first_lot, history = len(self._operations), len(self._lots), self._history
        begun, alike = history.lots.get(job.id, {}), not (self._previous or job.id in history.pins)
        shapes: dict[object, list[Row]] = {}
        touched = has_progress(job) and lots_done(job, 1) + 1
        for lot, portions in enumerate(rounding.lot_portions(job), 1):
            shape = portions if alike and lot not in begun and lot > touched else (lot,)
            if shape not in shapes:
                shapes[shape] = self._lot(job, lot, *begun.get(lot, (steps_done(job, lot), None)))
            if rows := shapes[shape]:
                if lot in begun:
                    self.next_steps[job.id, lot] = len(self._operations)
                self._operations += rows
                self._lots.append((lot, len(rows)))
        times = rounding.round_up(job.release), ready, NEVER if job.due is None else math.floor(job.due)
        early_weight = job.early_weight if self._earliness and job.due is not None else 0
        rates = job.weight, job.weight if self._soft_dues else max(1, job.weight), early_weight
        sizes = len(self._operations) - first, len(job.operations), len(self._lots) - first_lot
        self.jobs.append((*times, *rates, history.ends.get(job.id, 0), first, *sizes, stated))

    def arrays(self) -> tuple[Array, Array, Array]:
        """The operations, the terms and the links."""
        operations, terms = np.array(self._operations, layout.OPERATION), np.array(self._terms, layout.TERMS)
        operations["stated_lot"] = np.repeat(*np.array(self._lots).T)
        return operations, terms, self._link(operations["terms"], terms)

    def _lot(self, job: Job, lot: int, begun: int, end: int | None) -> list[Row]:
        """`end` is that of the last step begun, if that is history."""
        rows: list[Row] = []
        pins = self._history.pins.get(job.id, {})
        for step in range(begun, len(job.operations)):
            pin, old = pins.get((lot, step + 1)), self._previous.get((job.id, lot, step + 1))
            portions = portions_at(job, lot, step + 1)
            options = self._options.add(job, step, portions, pin, old)
            terms = self._add_terms(job, lot, step, pin, step == begun, end if step == begun else None)
            steps = step - begun, len(job.operations) - step - 1
            rows.append((len(self.jobs), *steps, portions, *options, terms, 0, step + 1, NO_TURN, 0))
        return rows

    def _add_terms(
        self,
        job: Job,
        lot: int,
        step: int,
        pin: FixedOperation | None,
        is_first: bool,
        history_end: int | None,
    ) -> int:
        """`history_end` is that of the lot's previous step, if that is history."""
        operation, is_last = job.operations[step], step + 1 == len(job.operations)
        if step and is_first and history_end is None:  # a wait counts only from a step that is in the plan
            operation = replace(operation, min_wait=0, max_wait=None)
        may_defer = not (is_last or pin) and job.operations[step + 1].max_wait is not None
        completes = is_last and job.id in self._components
        needs = self._needs.add(job, step)
        if not (
            may_defer or completes or pin or needs[1] or history_end is not None or _has_terms(operation)
        ):
            return 0
        least = rounding.round_up(operation.min_wait)
        most = NEVER if operation.max_wait is None else math.floor(operation.max_wait)
        ended = (self._history.ends.get(name, 0) for name in operation.after)
        earliest = max(pin.start if pin else 0, rounding.round_up(operation.not_before), *ended)
        if history_end is not None:  # its waits then count from when the job is ready
            least, earliest = 0, max(earliest, history_end + least)
            most += 0 if most == NEVER else history_end - self._history.ready(job)
        row = len(self._terms)
        ends_stay = history_end is not None and (job.id, lot) in self._history.stays
        held_on = self._history.stays[job.id, lot] if ends_stay else None
        stay = ends_stay, -1 if held_on is None else self._options.machine_numbers[held_on]
        setup_start = NEVER if pin is None or pin.setup_start is None else pin.setup_start
        times = least, most, earliest, pin.start if pin else NEVER
        self._terms.append((*times, 0, 0, 0, 0, may_defer, *needs, *stay, setup_start))
        if operation.after:
            self._awaits[row] = tuple(dict.fromkeys(operation.after))
        if completes:
            self._completes[row] = job.id
        return row

    def _link(self, rows: Array, terms: Array) -> Array:
        last_steps: dict[str, list[int]] = defaultdict(list)
        dependents: dict[str, list[int]] = defaultdict(list)
        for operation in np.flatnonzero(np.isin(rows, [*self._awaits, *self._completes])).tolist():
            row = int(rows[operation])
            if row in self._completes:
                last_steps[self._completes[row]].append(operation)
            for name in self._awaits.get(row, ()):
                dependents[name].append(operation)
        links: list[int] = []
        spans: dict[object, tuple[int, int]] = {}
        for row, names in self._awaits.items():
            if names not in spans:
                spans[names] = _extend(links, [last for name in names for last in last_steps[name]])
            terms["first_awaited"][row], terms["end_awaited"][row] = spans[names]
        for row, name in self._completes.items():
            if name not in spans:
                spans[name] = _extend(links, dependents[name])
            terms["first_dependent"][row], terms["end_dependent"][row] = spans[name]
        return np.array(links, np.uint32)


def _has_terms(operation: Operation) -> bool:
    return bool(
        operation.min_wait or operation.max_wait is not None or operation.not_before or operation.after
    )


def _extend(links: list[int], operations: list[int]) -> tuple[int, int]:
    links += operations
    return len(links) - len(operations), len(links)
