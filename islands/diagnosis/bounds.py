"""Lower bounds on each measure. Their weighted sum bounds a weighted sum."""

import heapq
from collections import defaultdict

import numpy as np

from islands.diagnosis import preemptive
from islands.diagnosis.groups import Group
from islands.diagnosis.ragged import Floats, Ints
from islands.diagnosis.relaxation import EFFORT, Relaxation
from islands.model.instance import Measure, Objective
from islands.model.objective import weights
from islands.model.rounding import family, round_up

MOST_WEIGHT_LEVELS = 5


def best_bound(relaxation: Relaxation, objective: Objective) -> int:
    return sum(weight * _bound(relaxation, measure) for measure, weight in weights(objective).items())


def _bound(relaxation: Relaxation, measure: Measure) -> int:
    jobs, completion = relaxation.routes.jobs, relaxation.alone.completion
    match measure:
        case "makespan":
            by_groups = (_makespan(relaxation, group) for group in relaxation.affordable_groups())
            return int(max([completion.max(), *by_groups]))
        case "flow_time":
            return _weighted_delay(relaxation, targets=jobs.release)
        case "tardiness":
            return _weighted_delay(relaxation, targets=jobs.due)
        case "late_jobs":
            crowded_out = (_crowded_out(relaxation, group) for group in relaxation.affordable_groups())
            return sum(jobs.weight[completion > jobs.due].tolist()) + max(crowded_out, default=0)
        case "setup_time":
            return _changes_of_family(relaxation)
        case "earliness":  # a job can always wait
            return 0


def _weighted_delay(relaxation: Relaxation, targets: Floats) -> int:
    jobs, completion = relaxation.routes.jobs, relaxation.alone.completion
    alone = np.maximum(0, completion - targets).astype(np.int64)
    total = sum(weight * delay for weight, delay in zip(jobs.weight.tolist(), alone.tolist(), strict=True))
    levels = _weight_levels(jobs.weight)
    groups = relaxation.affordable_groups(passes=len(levels))
    return total + max((_queueing(relaxation, group, targets, levels) for group in groups), default=0)


def _makespan(relaxation: Relaxation, group: Group) -> float:
    tails = group.tails + relaxation.components.tail[relaxation.routes.task_job[group.tasks]]
    arrivals = group.supply.by(relaxation.alone.task_start[group.tasks])
    return (group.supply.time_for(preemptive.ends(arrivals, group.work, -tails)) + tails).max()


def _weight_levels(of_jobs: Ints) -> list[int]:
    """A few of the weights, rising. Weight above the nearest level counts only in the job's own bound."""
    most = min(MOST_WEIGHT_LEVELS, 1 + EFFORT // len(of_jobs))
    distinct = np.unique(of_jobs)
    if len(distinct) > most:
        distinct = np.unique(np.quantile(of_jobs, np.arange(most) / most, method="lower"))
    return distinct.tolist()


def _by_job(relaxation: Relaxation, group: Group) -> tuple[Ints, Floats, Floats, Floats]:
    """The group's jobs, each as one piece: its work, the supply gone by its first arrival, and its tail."""
    jobs, firsts = np.unique(relaxation.routes.task_job[group.tasks], return_index=True)
    arrivals = group.supply.by(np.minimum.reduceat(relaxation.alone.task_start[group.tasks], firsts))
    return jobs, np.add.reduceat(group.work, firsts), arrivals, np.minimum.reduceat(group.tails, firsts)


def _queueing(relaxation: Relaxation, group: Group, targets: Floats, levels: list[int]) -> int:
    """What the jobs must lose by queueing for this group, on top of what each takes alone.

    A weighted sum is a stack of unweighted sums, one for each level, over the jobs that weigh that much.
    """
    routes = relaxation.routes
    jobs, work, arrivals, tails = _by_job(relaxation, group)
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


def _crowded_out(relaxation: Relaxation, group: Group) -> int:
    """The least weight of jobs that are on time alone, but that this group has no time for.

    Moore and Hodgson's rule counts them: go by deadline, and drop the longest whenever one is missed.
    """
    all_jobs = relaxation.routes.jobs
    jobs, work, arrivals, tails = _by_job(relaxation, group)
    counted = np.isfinite(all_jobs.due[jobs]) & (relaxation.alone.completion[jobs] <= all_jobs.due[jobs])
    if not counted.any():
        return 0
    deadlines = group.supply.by((all_jobs.due[jobs] - tails)[counted]).tolist()
    done, dropped = arrivals[counted].min(), 0
    drift = (done + work.sum()) * (1 - preemptive.SHAVE)
    kept: list[float] = []
    for deadline, length in sorted(zip(deadlines, work[counted].tolist(), strict=True)):
        heapq.heappush(kept, -length)
        done += length
        if done > deadline + drift:
            done += heapq.heappop(kept)
            dropped += 1
    return sum(np.sort(all_jobs.weight[jobs[counted]])[:dropped].tolist())


def _changes_of_family(relaxation: Relaxation) -> int:
    """A machine that alone can take k families changes from one family to another at least k - 1 times."""
    instance, routes = relaxation.instance, relaxation.routes
    tasks = np.flatnonzero(np.diff(routes.task_offsets) == 1)
    families = defaultdict(set)
    for machine, job, operation in zip(
        routes.option_machine[routes.task_offsets[tasks]].tolist(),
        routes.task_job[tasks].tolist(),
        routes.task_operation[tasks].tolist(),
        strict=True,
    ):
        families[machine].add(family(instance.jobs[job], routes.operations[operation]))
    least_change: dict[str | None, int] = {
        name: round_up(min([table.default, *(time for one, other, time in table.pairs if one != other)]))
        for name, table in instance.setups.items()
    }
    return sum(
        (len(found) - 1) * least_change.get(instance.machines[machine].setups, 0)
        for machine, found in families.items()
        if not routes.machines.is_shared[machine]
    )
