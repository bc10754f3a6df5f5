"""From a chromosome to the schedule that users see."""

import numpy as np

from decode.chromosome import Chromosome
from decode.decoder import timed_nodes
from decode.problem import Problem
from islands.model import rounding
from islands.model.instance import MEASURES, Instance, Objective
from islands.model.schedule import Schedule, ScheduledOperation, origin_text
from islands.model.shop.progress import portions_at


def to_schedule(instance: Instance, problem: Problem, chromosome: Chromosome) -> Schedule:
    """By job, lot and step, with the history. Not yet checked."""
    nodes, score = timed_nodes(problem, chromosome)
    jobs = problem.jobs["stated"][nodes["job"]]
    columns = (
        jobs,
        problem.operations["stated_lot"],
        problem.operations["stated_step"],
        *(nodes[name] for name in ("machine", "start", "end", "portions", "team")),
    )
    job_ids = [job.id for job in instance.jobs]
    machine_ids = [machine.id for machine in instance.machines]
    team_ids = [*(team.id for team in instance.teams), None]
    rows = zip(*(column[jobs >= 0].tolist() for column in columns), strict=True)
    operations = [
        ScheduledOperation(
            job_ids[job], lot, step, machine_ids[machine], start, end, portions, team_ids[team]
        )
        for job, lot, step, machine, start, end, portions, team in rows
    ]
    if history := _history(instance):
        rank = {name: index for index, name in enumerate(job_ids)}
        operations = sorted(operations + history, key=lambda row: (rank[row.job], row.lot, row.step))
    value = score.value - int(problem.summary["changes"][0]) * int(np.count_nonzero(nodes["change"]))
    return Schedule(
        operations,
        instance=instance.name,
        objective=_objective(problem),
        value=value,
        feasible=score.feasible,
        origin=origin_text(instance.origin),
        now=rounding.round_up(instance.now) or None,
    )


def _history(instance: Instance) -> list[ScheduledOperation]:
    now = rounding.round_up(instance.now)
    jobs = {job.id: job for job in instance.jobs} if instance.fixed else {}
    return [
        ScheduledOperation(
            at.job,
            at.lot,
            at.step,
            at.machine,
            at.start,
            at.end,
            portions_at(jobs[at.job], at.lot, at.step),
            at.team,
        )
        for at in instance.fixed
        if at.start < now and at.end is not None
    ]


def _objective(problem: Problem) -> Objective:
    weights = {name: weight for name in MEASURES if (weight := int(problem.summary[name][0]))}
    return next(iter(weights)) if list(weights.values()) == [1] else weights
