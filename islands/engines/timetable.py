"""From a chromosome to the schedule that users see."""

import numpy as np

from decode.chromosome import Chromosome
from decode.decoder import timed_nodes
from decode.problem import Problem
from islands.model.instance import MEASURES, Instance
from islands.model.schedule import Schedule, ScheduledOperation


def to_schedule(instance: Instance, problem: Problem, chromosome: Chromosome) -> Schedule:
    """By job, lot and step. Not yet checked."""
    nodes, score = timed_nodes(problem, chromosome)
    jobs = problem.jobs[nodes["job"]]
    lots, steps = np.divmod(np.arange(len(nodes)) - jobs["first_operation"], jobs["steps"])
    columns = (
        nodes["job"],
        lots + 1,
        steps + 1,
        nodes["machine"],
        nodes["start"],
        nodes["end"],
        nodes["portions"],
    )
    job_ids = [job.id for job in instance.jobs]
    machine_ids = [machine.id for machine in instance.machines]
    operations = [
        ScheduledOperation(job_ids[job], lot, step, machine_ids[machine], start, end, portions)
        for job, lot, step, machine, start, end, portions in zip(*(c.tolist() for c in columns), strict=True)
    ]
    objective = MEASURES[problem.summary["objective"][0]]
    return Schedule(
        operations, instance=instance.name, objective=objective, value=score.value, feasible=score.feasible
    )
