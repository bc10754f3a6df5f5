"""The lots that still have work to do, gathered into routes of lots that are alike."""

import math
from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from islands.model.instance import FixedOperation, Instance, Job
from islands.model.rounding import round_up
from islands.model.shop import progress


class Jobs:
    """`history_end` is the last end of a job's history, or 0."""

    def __init__(self, jobs: Sequence[Job]) -> None:
        self.release = np.array([round_up(job.release) for job in jobs], dtype=float)
        self.due = np.array(
            [math.inf if job.due is None else math.floor(job.due) for job in jobs], dtype=float
        )
        self.weight = np.array([job.weight for job in jobs], dtype=np.int64)
        self.quantity = np.array([job.quantity for job in jobs], dtype=np.int64)
        self.lot_size = np.minimum(self.quantity, [job.lot_size or job.quantity for job in jobs])
        self.full_lots, self.rest = np.divmod(self.quantity, self.lot_size)
        self.steps = np.array([len(job.operations) for job in jobs], dtype=np.int64)
        self.has_fixed = np.zeros(len(jobs), dtype=bool)
        self.history_end = np.zeros(len(jobs))


ROUTE = np.dtype(
    [
        ("job", "i8"),
        ("count", "i8"),
        ("is_rest", "?"),
        ("lot", "i8"),
        ("steps_done", "i8"),
        ("ready", "f8"),
        ("has_history", "?"),
    ]
)
"""`count` lots of a job. One with fixed or done work has a route of its own, and a number in `lot`."""


def list_routes(instance: Instance, jobs: Jobs) -> np.ndarray:
    """The routes in the order of their jobs. What is fixed is also noted in `jobs`."""
    plain = np.zeros((len(jobs.release), 2), dtype=ROUTE)
    plain["job"] = np.arange(len(plain))[:, None]
    plain["ready"] = jobs.release[:, None]
    plain["count"] = np.column_stack((jobs.full_lots, jobs.rest > 0))
    plain["is_rest"][:, 1] = True
    now, counts, own = round_up(instance.now), plain["count"], []
    for (job, lot), entries in _fixed_by_lot(instance).items():
        is_rest = bool(lot > jobs.full_lots[job])
        counts[job, int(is_rest)] -= 1
        jobs.has_fixed[job] = True
        history = [(entry.step, entry.end or 0) for entry in entries if entry.start < now]
        jobs.history_end[job] = max([jobs.history_end[job], *(end for _, end in history)])
        done = progress.steps_done(instance.jobs[job], lot)
        steps_done, ready = max(history, default=(done, jobs.release[job]))
        if steps_done < jobs.steps[job]:
            own.append((job, 1, is_rest, lot, steps_done, ready, bool(history)))
    routes = np.concatenate((plain[counts > 0], np.array(own, dtype=ROUTE)))
    return routes[np.argsort(routes["job"], kind="stable")]


def _fixed_by_lot(instance: Instance) -> dict[tuple[int, int], list[FixedOperation]]:
    by_lot: dict[tuple[int, int], list[FixedOperation]] = defaultdict(list)
    for index, job in enumerate(instance.jobs):
        begun = -(-job.operations[0].done // (job.lot_size or job.quantity))
        by_lot.update(((index, lot), []) for lot in range(1, begun + 1))
    if instance.fixed:
        position = {job.id: index for index, job in enumerate(instance.jobs)}
        for entry in instance.fixed:
            by_lot[position[entry.job], entry.lot].append(entry)
    return by_lot
