"""The objective's weights, and what the history has already cost."""

import math
from collections.abc import Mapping, Sequence
from itertools import pairwise

import numpy as np

from decode.problem import FLOW_TIME, MAKESPAN, SUMMARY, TARDINESS, Array
from islands.model import rounding
from islands.model.arrays.history import History
from islands.model.arrays.setups import Setups
from islands.model.instance import Job, Machine, Measure, Objective
from islands.model.objective import dues_are_soft, weights

_LATE_SHARE = 0.3  # of the jobs, in a shop whose tardiness matters


def new_summary(jobs: Sequence[Job], objective: Objective, change_cost: int) -> Array:
    summary = np.zeros(1, SUMMARY)
    counted = weights(objective)
    for measure, weight in counted.items():
        summary[measure] = weight
    summary["objective"] = _main_measure(counted, sum(job.weight for job in jobs))
    summary["changes"], summary["soft_dues"] = change_cost, dues_are_soft(objective)
    summary["more_measures"] = change_cost > 0 or "late_jobs" in counted or "setup_time" in counted
    return summary


def _main_measure(counted: Mapping[Measure, int], all_weights: int) -> int:
    """The one that changes most when the whole schedule slips, which moves half of the jobs."""
    slips = {
        FLOW_TIME: counted.get("flow_time", 0) * max(all_weights, 1) / 2,
        MAKESPAN: counted.get("makespan", 0),
        TARDINESS: counted.get("tardiness", 0) * max(all_weights, 1) / 2 * _LATE_SHARE,
    }
    # Setups and late jobs, like tardiness, stay the same under most moves.
    return max(slips, key=slips.__getitem__) if any(slips.values()) else TARDINESS


def add_finished_jobs(summary: Array, jobs: Sequence[Job], history: History) -> None:
    for job in jobs:
        release = rounding.round_up(job.release)
        completion = max(release, history.ends[job.id])
        late = 0 if job.due is None else max(0, completion - math.floor(job.due))
        shares = {"flow_time": completion - release, "tardiness": late, "late_jobs": int(late > 0)}
        summary["past_value"] += job.weight * sum(
            summary[measure] * share for measure, share in shares.items()
        )
        early = 0 if job.due is None else max(0, math.floor(job.due) - completion)
        summary["past_value"] += summary["earliness"] * job.early_weight * early
        summary["past_makespan"] = np.maximum(summary["past_makespan"], completion)


def add_past_setups(summary: Array, machines: Sequence[Machine], history: History, setups: Setups) -> None:
    for machine in machines if summary["setup_time"][0] else ():
        pairs = pairwise(run.family for run in history.runs(machine))
        summary["past_value"] += summary["setup_time"] * sum(setups.between(machine, *pair) for pair in pairs)
