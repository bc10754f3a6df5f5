"""From an earlier schedule to a chromosome, keeping whatever still fits the instance."""

from collections.abc import Iterable

import numpy as np

from decode.chromosome import Chromosome
from decode.decoder import timed_nodes
from decode.nodes import new_nodes
from decode.problem import BATCH, Array, Problem
from islands.engines.elite import GIVEN, Elite
from islands.engines.first import first_elite
from islands.model.instance import Instance
from islands.model.schedule import Schedule
from operators.runs import lead_with_latest

_NAMES_SHOWN = 5


def adopt(instance: Instance, problem: Problem, schedule: Schedule) -> tuple[Elite, list[str]]:
    """The schedule as an elite, and notes on what was mended.

    If it keeps the timing rules, no operation of the elite starts later than it did there.
    """
    draft = _Draft(instance, problem)
    notes = draft.take(schedule)
    genes = draft.chromosome()
    nodes, score = timed_nodes(problem, genes)
    delayed = nodes["job"][draft.given & (nodes["end"] > draft.ends)]
    notes += _note("delayed operations that no longer fit where they were", draft.job_ids(delayed))
    return Elite(genes, score, GIVEN, GIVEN), notes


class _Draft:
    """A time and a machine for every operation: a fresh schedule's, until `take` overwrites them."""

    def __init__(self, instance: Instance, problem: Problem) -> None:
        self._instance, self._problem = instance, problem
        fresh = first_elite(problem).chromosome
        nodes, _ = timed_nodes(problem, fresh)
        self.choice = fresh.choice
        self.starts, self.ends = nodes["start"].astype(float), nodes["end"].astype(float)
        self.given = np.zeros(len(nodes), bool)

    def job_ids(self, indices: Array) -> list[str]:
        return [self._instance.jobs[index].id for index in np.unique(indices)]

    def take(self, schedule: Schedule) -> list[str]:
        problem = self._problem
        shapes = problem.jobs[["first_operation", "steps", "lots"]].tolist()
        jobs = {job.id: shape for job, shape in zip(self._instance.jobs, shapes, strict=True)}
        machine_ids = [machine.id for machine in self._instance.machines]
        option_ids = [machine_ids[index] for index in problem.options["machine"].tolist()]
        spans = problem.operations[["first_option", "options"]].tolist()
        dropped, reassigned = [], []
        for row in schedule.operations:
            first, steps, lots = jobs.get(row.job, (0, 0, 0))
            operation = first + (row.lot - 1) * steps + row.step - 1
            if not (1 <= row.lot <= lots and 1 <= row.step <= steps) or self.given[operation]:
                dropped.append(row.job)
                continue
            self.given[operation], self.starts[operation], self.ends[operation] = True, row.start, row.end
            first_option, options = spans[operation]
            eligible = option_ids[first_option : first_option + options]
            if row.machine in eligible:
                self.choice[operation] = eligible.index(row.machine)
            else:
                reassigned.append(row.job)
        return [
            *_note("dropped operations that are repeated or not in the instance", dropped),
            *_note(
                "added operations that were missing", self.job_ids(problem.operations["job"][~self.given])
            ),
            *_note("changed machines that can no longer do their operation", reassigned),
        ]

    def chromosome(self) -> Chromosome:
        problem = self._problem
        machines = problem.options["machine"][problem.operations["first_option"] + self.choice]
        batched = problem.machines["kind"][machines] == BATCH
        # Only batch lots are gathered by machine: steps that take no time must stay in their order.
        keys = np.stack([np.where(batched, machines, -1), self.ends, self.starts])
        order = np.lexsort(keys)
        apart = (np.diff(keys[:, order]) != 0).any(axis=0) | ~batched[order][1:]
        # Whatever times were given, a lot's steps take its positions in their own order.
        lots = order - problem.operations["step"][order]
        order[np.argsort(lots, kind="stable")] = np.arange(len(order))
        runs = np.concatenate([[0], apart.cumsum()])
        if len(np.unique(runs * len(order) + lots)) < len(order):
            runs = np.arange(len(order))  # a run with two steps of one lot must not be reordered
        genes = Chromosome(order.astype(np.int32), self.choice)
        lead_with_latest(problem, new_nodes(problem), genes, runs)
        return genes


def _note(what: str, job_ids: Iterable[str]) -> list[str]:
    names = list(dict.fromkeys(job_ids))
    more = f" and {len(names) - _NAMES_SHOWN} more jobs" if len(names) > _NAMES_SHOWN else ""
    return [f"{what}: {', '.join(names[:_NAMES_SHOWN])}{more}"] if names else []
