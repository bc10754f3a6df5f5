"""From an earlier schedule to a chromosome, keeping whatever still fits the instance."""

from collections.abc import Iterable

import numpy as np

from decode.chromosome import Chromosome, plain_chromosome
from decode.decoder import decode, timed_nodes
from decode.deferrals import LATEST_DEFERRAL, fit_deferrals
from decode.nodes import new_nodes
from decode.problem import BATCH, NEVER, NO_TURN, Array, Problem, has_more_rules
from islands.engines.elite import GIVEN, Elite
from islands.engines.starts.first import first_elite
from islands.engines.starts.setting_aside import with_hit_lots_moved
from islands.model.instance import Instance
from islands.model.schedule import Schedule
from operators.runs import lead_with_latest

_NAMES_SHOWN = 5
_NO_CHOICE = -1


def adopt(instance: Instance, problem: Problem, schedule: Schedule) -> tuple[Elite, list[str]]:
    """The schedule as an elite, and notes on what was mended.

    If it keeps the timing rules, no operation of the elite starts later than it did there.
    """
    draft = Draft(instance, problem, schedule)
    genes = draft.chromosome()
    nodes, score = timed_nodes(problem, genes)
    delayed = nodes["job"][draft.given & (nodes["end"] > draft.ends)]
    note = _note("delayed operations that no longer fit where they were", draft.job_ids(delayed))
    return Elite(genes, score, GIVEN, GIVEN), draft.notes + note


def from_old_plan(
    instance: Instance, problem: Problem, previous: Schedule, keeps_turns: bool
) -> tuple[Problem, list[Elite]]:
    """With new work where a fresh schedule has it, after the last pin, at the very end, and in gaps.

    With `keeps_turns`, the operations that are not delayed in the best of these get turns in the problem.
    """
    draft = Draft(instance, problem, previous)
    chromosomes, new = [draft.chromosome()], ~draft.given
    chromosomes += with_hit_lots_moved(problem, chromosomes[0], draft.ends, new)
    pins = problem.terms["latest"][problem.operations["terms"]]
    if new.any() and draft.given.any():
        for after in sorted({draft.ends[pins != NEVER].max(initial=0), draft.ends[draft.given].max()} - {0}):
            shift = np.where(new & (pins == NEVER), max(0, after - draft.starts[new].min()), 0)
            draft.starts, draft.ends = draft.starts + shift, draft.ends + shift
            chromosomes.append(draft.chromosome())
    if keeps_turns:
        nodes, _ = min((timed_nodes(problem, genes) for genes in chromosomes), key=lambda pair: pair[1])
        is_reached = new | (nodes["start"] > draft.starts) | (nodes["change"] > 0)
        turns = np.unique(draft.starts, return_inverse=True)[1]
        operations = problem.operations.copy()
        operations["turn"], operations["old_machine"] = np.where(is_reached, NO_TURN, turns), nodes["machine"]
        operations.flags.writeable = False  # as the kernels were compiled for
        problem = problem._replace(operations=operations)
    return problem, [Elite(genes, timed_nodes(problem, genes)[1], GIVEN, GIVEN) for genes in chromosomes]


class Draft:
    """A time and a machine for every operation: the given schedule's, or else a fresh one's."""

    def __init__(self, instance: Instance, problem: Problem, schedule: Schedule) -> None:
        self._instance, self._problem, size = instance, problem, len(problem.operations)
        self.choice = plain_chromosome(problem).choice
        self.choice[:size] = _NO_CHOICE
        self.starts, self.ends, self.given = np.zeros(size), np.zeros(size), np.zeros(size, bool)
        self.notes = self._take(schedule)
        if (self.choice == _NO_CHOICE).any():
            self._fill_in(first_elite(problem).chromosome)
        self._follow_pins()

    def job_ids(self, indices: Array) -> list[str]:
        stated = self._problem.jobs["stated"][np.unique(indices)]
        return [self._instance.jobs[index].id for index in stated if index >= 0]

    def _take(self, schedule: Schedule) -> list[str]:
        problem, instance = self._problem, self._instance
        indices = _operation_indices(instance, problem)
        fixed = {(at.job, at.lot, at.step) for at in instance.fixed}
        machine_ids = [*(machine.id for machine in instance.machines), None]
        team_ids = [*(team.id for team in instance.teams), None]
        machines = [machine_ids[index] for index in problem.options["machine"].tolist()]
        teams = [team_ids[index] for index in problem.options["team"].tolist()]
        spans = problem.operations[["first_option", "options"]].tolist()
        dropped, reassigned = [], []
        for row in schedule.operations:
            operation = indices.pop((row.job, row.lot, row.step), None)
            if operation is None:
                dropped += [] if (row.job, row.lot, row.step) in fixed else [row.job]
                continue
            self.given[operation], self.starts[operation], self.ends[operation] = True, row.start, row.end
            first, count = spans[operation]
            same_machine = [at for at in range(first, first + count) if machines[at] == row.machine]
            if same_machine:
                self.choice[operation] = min(same_machine, key=lambda at: teams[at] != row.team) - first
            else:
                reassigned.append(row.job)
        return [
            *_note("dropped operations that are repeated or not in the instance", dropped),
            *_note(
                "added operations that were missing", self.job_ids(problem.operations["job"][~self.given])
            ),
            *_note("changed machines that can no longer do their operation", reassigned),
        ]

    def _fill_in(self, fresh: Chromosome) -> None:
        nodes, _ = timed_nodes(self._problem, fresh)
        self.choice = np.where(self.choice == _NO_CHOICE, fresh.choice, self.choice)
        self.starts = np.where(self.given, self.starts, nodes["start"])
        self.ends = np.where(self.given, self.ends, nodes["end"])

    def _follow_pins(self) -> None:
        pins = self._problem.terms["latest"][self._problem.operations["terms"]]
        shift = np.where(pins == NEVER, 0, pins - self.starts)
        self.starts, self.ends = self.starts + shift, self.ends + shift

    def chromosome(self) -> Chromosome:
        problem = self._problem
        machines = problem.options["machine"][
            problem.operations["first_option"] + self.choice[: len(self.given)]
        ]
        batched = problem.machines["kind"][machines] == BATCH
        # Only batch lots are gathered by machine: steps that take no time must stay in their order.
        keys = np.stack([np.where(batched, machines, -1), self.ends, self.starts])
        order = np.lexsort(keys)
        apart = (np.diff(keys[:, order]) != 0).any(axis=0) | ~batched[order][1:]
        order = in_lot_order(problem, order)
        lots = order - problem.operations["step"][order]
        runs = np.concatenate([[0], apart.cumsum()])
        if len(np.unique(runs * len(order) + lots)) < len(order):
            runs = np.arange(len(order))  # a run with two steps of one lot must not be reordered
        genes = Chromosome(order.astype(np.int32), self.choice.copy())
        nodes = new_nodes(problem)
        if has_more_rules(problem):
            decode(problem, nodes, genes)  # lists components ahead of what they go into
            runs = runs if np.array_equal(genes.order, order) else np.arange(len(order))
        if problem.summary["has_deferrals"][0]:
            deferred = self.given & (problem.terms["may_defer"][problem.operations["terms"]] > 0)
            deferred |= self.given & (problem.summary["earliness"][0] > 0)
            starts = self.starts.clip(0, LATEST_DEFERRAL)
            genes.by_operation()[1], genes.by_operation()[2:] = starts * deferred, starts * self.given
        lead_with_latest(problem, nodes, genes, runs)
        fit_deferrals(problem, nodes, genes, False)
        return genes


def in_lot_order(problem: Problem, order: Array) -> Array:
    """Each lot keeps its positions, and its steps take them in their own order."""
    mended = np.empty_like(order)
    mended[np.argsort(order - problem.operations["step"][order], kind="stable")] = np.arange(len(order))
    return mended


def _operation_indices(instance: Instance, problem: Problem) -> dict[tuple[str, int, int], int]:
    """By job, lot and step, as a schedule names them. History has none."""
    job_ids = [*(job.id for job in instance.jobs), ""]
    jobs = [job_ids[index] for index in problem.jobs["stated"][problem.operations["job"]].tolist()]
    keys = zip(
        jobs, *(problem.operations[name].tolist() for name in ("stated_lot", "stated_step")), strict=True
    )
    return {key: index for index, key in enumerate(keys)}


def _note(what: str, job_ids: Iterable[str]) -> list[str]:
    names = list(dict.fromkeys(job_ids))
    more = f" and {len(names) - _NAMES_SHOWN} more jobs" if len(names) > _NAMES_SHOWN else ""
    return [f"{what}: {', '.join(names[:_NAMES_SHOWN])}{more}"] if names else []
