"""Lower bounds on each objective."""

import numpy as np

from islands.diagnosis import preemptive
from islands.diagnosis.groups import Group
from islands.diagnosis.ragged import Floats, Ints
from islands.diagnosis.relaxation import EFFORT, Relaxation
from islands.model.instance import Objective

MOST_WEIGHT_LEVELS = 5


def best_bound(relaxation: Relaxation, objective: Objective) -> int:
    jobs, completion = relaxation.routes.jobs, relaxation.alone.completion
    if objective == "makespan":
        by_groups = (_makespan(relaxation, group) for group in relaxation.affordable_groups())
        return int(max([completion.max(), *by_groups]))
    # Flow time is tardiness with every job due at its release.
    targets = jobs.release if objective == "flow_time" else jobs.due
    alone = np.maximum(0, completion - targets).astype(np.int64)
    total = sum(weight * delay for weight, delay in zip(jobs.weight.tolist(), alone.tolist(), strict=True))
    levels = _weight_levels(jobs.weight)
    groups = relaxation.affordable_groups(passes=len(levels))
    return total + max((_queueing(relaxation, group, targets, levels) for group in groups), default=0)


def _makespan(relaxation: Relaxation, group: Group) -> float:
    tails = relaxation.routes.task_tail[group.tasks]
    arrivals = group.supply.by(relaxation.alone.task_start[group.tasks])
    return (group.supply.time_for(preemptive.ends(arrivals, group.work, -tails)) + tails).max()


def _weight_levels(weights: Ints) -> list[int]:
    """A few of the weights, rising. Weight above the nearest level counts only in the job's own bound."""
    most = min(MOST_WEIGHT_LEVELS, 1 + EFFORT // len(weights))
    distinct = np.unique(weights)
    if len(distinct) > most:
        distinct = np.unique(np.quantile(weights, np.arange(most) / most, method="lower"))
    return distinct.tolist()


def _queueing(relaxation: Relaxation, group: Group, targets: Floats, levels: list[int]) -> int:
    """What the jobs must lose by queueing for this group, on top of what each takes alone.

    A weighted sum is a stack of unweighted sums, one for each level, over the jobs that weigh that much.
    """
    routes = relaxation.routes
    jobs, firsts = np.unique(routes.task_job[group.tasks], return_index=True)
    work = np.add.reduceat(group.work, firsts)
    arrivals = group.supply.by(np.minimum.reduceat(relaxation.alone.task_start[group.tasks], firsts))
    tails = np.minimum.reduceat(routes.task_tail[group.tasks], firsts)
    leaves_alone, should_leave = relaxation.alone.completion[jobs] - tails, targets[jobs] - tails
    loss = 0
    for below, level in zip([0, *levels], levels, strict=False):
        counted = (routes.jobs.weight[jobs] >= level) & np.isfinite(should_leave)
        queued = group.supply.time_for(preemptive.ends(arrivals[counted], work[counted]))
        # Whichever job is the k-th to leave the group, it leaves no earlier than the k-th of either list.
        leaves = np.maximum(np.sort(queued), np.sort(leaves_alone[counted]))
        together = _delay(leaves, np.sort(should_leave[counted]))
        loss += (level - below) * max(0, together - _delay(leaves_alone[counted], should_leave[counted]))
    return loss


def _delay(times: Floats, targets: Floats) -> int:
    return sum(np.maximum(0, times - targets).astype(np.int64).tolist())
