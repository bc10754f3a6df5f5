"""From a chromosome to the schedule that users see."""

import numpy as np

from decode.chromosome import Chromosome, Score
from decode.decoder import decode
from decode.nodes import new_nodes
from decode.problem import NEVER, Array, Problem
from islands.model import rounding
from islands.model.instance import MEASURES, Instance, Objective
from islands.model.schedule import Schedule, ScheduledOperation, origin_text
from islands.model.shop.progress import portions_at


def to_schedule(instance: Instance, problem: Problem, chromosome: Chromosome) -> Schedule:
    """By job, lot and step, with the history. Not yet checked."""
    all_nodes = new_nodes(problem)
    score, nodes = Score(*decode(problem, all_nodes, chromosome.copy())), all_nodes[: len(chromosome.order)]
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
    if problem.summary["has_setters"][0]:
        _add_setup_starts(problem, all_nodes, operations)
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


def _add_setup_starts(problem: Problem, nodes: Array, operations: list[ScheduledOperation]) -> None:
    """All lots of a run state its setup. A pin that turns out to need none keeps what it states."""
    setups = nodes[(nodes["owner"] != np.arange(len(nodes))) & (nodes["duration"] > 0)]
    runs = (operations[owner] for owner in setups["owner"].tolist())
    begins = (setups["until"] - setups["duration"]).tolist()
    by_run = {(run.machine, run.start): time for run, time in zip(runs, begins, strict=True)}
    pinned = problem.terms["setup_start"][problem.operations["terms"]].tolist()
    for at, pin in zip(operations, pinned, strict=False):
        at.setup_start = by_run.get((at.machine, at.start), None if pin == NEVER else pin)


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
            at.setup_start,
        )
        for at in instance.fixed
        if at.start < now and at.end is not None
    ]


def _objective(problem: Problem) -> Objective:
    weights = {name: weight for name in MEASURES if (weight := int(problem.summary[name][0]))}
    return next(iter(weights)) if list(weights.values()) == [1] else weights
