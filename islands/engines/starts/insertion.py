"""Fitting new jobs into a schedule, step by step, each at the earliest place that harms no other job.

The others keep their machines and their order. Slack rules most places out, and the decoder judges the rest.
"""

from collections.abc import Iterator

import numpy as np

from decode.chromosome import Chromosome
from decode.decoder import decode, sort_by_start
from decode.deferrals import fit_deferrals
from decode.nodes import new_nodes
from decode.plan import new_plan
from decode.prices import load_priced
from decode.problem import NEVER, UNIT, Array, Problem, read_only
from islands.engines.workload import new_clock, working_time

_OPERATIONS_DECODED = 15_000_000  # about a second
_TRIES_A_STEP = 3, 60
_SURE_SHARE = 0.9  # of a step's duration: the shop's working time is not quite each machine's


def inserted(problem: Problem, genes: Chromosome, is_new: Array, *, goes_first: bool) -> Chromosome:
    """`is_new` marks operations. Unless they go first, no other job's lateness grows."""
    insertion = _Insertion(problem, genes, is_new, goes_first)
    waiting = insertion.genes.order[-np.count_nonzero(is_new) :].tolist()
    tries = int(np.clip(_OPERATIONS_DECODED // len(is_new) // len(waiting), *_TRIES_A_STEP))
    while waiting:
        steps = _chain(problem, waiting[0])
        insertion.place(steps, tries)
        waiting = [each for each in waiting if each not in steps]
    return insertion.genes


def _chain(problem: Problem, first: int) -> range:
    """With the following steps that cannot be left for later: their lot keeps something, or must not wait."""
    last, operations = first, problem.operations
    while operations["steps_left"][last]:
        options = problem.options[operations["first_option"][last] :][: operations["options"][last]]
        own, following = problem.terms[operations["terms"][last : last + 2]]
        if not (
            problem.machines["holds"][options["machine"]].any()
            or own["keeps"]
            or following["max_wait"] != NEVER
        ):
            break
        last += 1
    return range(first, last + 1)


class _Insertion:
    """The new operations wait at the end of the order, where they are in nobody's way."""

    def __init__(self, problem: Problem, genes: Chromosome, is_new: Array, goes_first: bool) -> None:
        self._problem, self._goes_first, self._is_waiting = problem, goes_first, is_new.copy()
        self._nodes, self._clock, self._count = new_nodes(problem), new_clock(problem), len(is_new)
        self.genes = genes.copy()
        self.genes.by_operation()[1:, is_new] = 0
        self.genes.order[:] = genes.order[np.argsort(is_new[genes.order], kind="stable")]
        self._fit(self.genes)
        sort_by_start(problem, self._nodes, self.genes)
        self.genes.order[:] = self.genes.order[np.argsort(is_new[self.genes.order], kind="stable")]
        jobs = problem.jobs.copy()
        jobs["weight"] = 0  # so that only due times limit the slack
        self._unhurried, self._plan = read_only(problem._replace(jobs=jobs)), new_plan(problem)
        self._dues = jobs["due"][problem.operations["job"]]

    def place(self, steps: range, tries: int) -> None:
        load_priced(self._unhurried, self._plan, self.genes)
        nodes, first = self._plan.nodes[: self._count], steps[0]
        self._is_waiting[steps[0] : steps[-1] + 1] = False
        others = ~self._is_waiting
        others[steps[0] : steps[-1] + 1] = False
        allowed, best = self._harm(nodes, others), (int(nodes["end"][steps[-1]]), self.genes)
        rest = self.genes.order[~np.isin(self.genes.order, steps)]
        length = int(nodes["duration"][first + 1 : steps[-1] + 1].sum())
        for _, (end, choice, position) in zip(range(tries), self._places(nodes, rest, first), strict=False):
            if end + length >= best[0]:
                break
            trial = Chromosome(np.insert(rest, position, steps), self.genes.choice.copy())
            trial.choice[first] = choice
            self._fit(trial)
            timed = self._nodes[: self._count]
            is_sound = not (timed["clash"][~self._is_waiting].any() or timed["overwait"][steps].any())
            if (
                is_sound
                and timed["end"][steps[-1]] < best[0]
                and (self._harm(timed, others) <= allowed).all()
            ):
                best = int(timed["end"][steps[-1]]), trial
        self.genes = best[1]
        self.genes.order[:] = self.genes.order[np.argsort(self._is_waiting[self.genes.order], kind="stable")]

    def _fit(self, genes: Chromosome) -> None:
        if self._problem.summary["has_deferrals"][0]:
            fit_deferrals(self._problem, self._nodes, genes, False)
        decode(self._problem, self._nodes, genes)

    def _harm(self, nodes: Array, others: Array) -> Array:
        """What must not grow: the waits beyond their limits, and unless the job goes first, all lateness."""
        harm = [nodes["overwait"] @ others]
        if not self._goes_first:
            harm += [nodes["overrun"] @ others, (nodes["end"] - self._dues).clip(0) @ others]
        return np.array(harm)

    def _places(self, nodes: Array, order: Array, operation: int) -> Iterator[tuple[int, int, int]]:
        """For each, the soonest that it could end there, its choice and its position. By that end."""
        problem, stated = self._problem, self._problem.operations[operation]
        order = order[~self._is_waiting[order]]
        ready, lowest = self._readiness(nodes, order, operation)
        machines, found = nodes["machine"][order], []
        for choice, option in enumerate(problem.options[stated["first_option"] :][: stated["options"]]):
            positions = np.flatnonzero(machines == option["machine"])
            inside = nodes[order[positions]]
            overlaps = problem.machines["kind"][option["machine"]] != UNIT
            free = np.concatenate([[ready], inside["start"] if overlaps else inside["end"]]).clip(ready)
            latest = np.append(inside["latest_start"].clip(max=2**52), 2**52)
            room = working_time(self._clock, latest) - working_time(self._clock, free)
            after, before = np.append(0, positions + 1).clip(lowest), np.append(positions, len(order))
            fits = (after <= before) & (
                self._goes_first | overlaps | (room >= _SURE_SHARE * option["duration"])
            )
            fits[:-2] &= free[2:] > ready  # of the places before it is ready, the last two will do
            by_time = np.searchsorted(np.maximum.accumulate(nodes["start"][order]), free)
            places = after if self._goes_first else by_time.clip(after, before)
            found += [
                (end, choice, at)
                for end, at in zip(
                    (free + option["duration"])[fits].tolist(), places[fits].tolist(), strict=True
                )
            ]
        return iter(sorted(found, key=lambda place: (place[0], -place[2])))

    def _readiness(self, nodes: Array, order: Array, operation: int) -> tuple[int, int]:
        """When its lot and its components let it start, and its lowest position."""
        problem, stated = self._problem, self._problem.operations[operation]
        terms = problem.terms[stated["terms"]]
        awaited = [
            *problem.links[terms["first_awaited"] : terms["end_awaited"]],
            *[operation - 1] * bool(stated["step"]),
        ]
        ready = max([problem.jobs["ready"][stated["job"]], terms["earliest"], *nodes["end"][awaited]])
        ready = max(ready, nodes["end"][operation - 1] + terms["min_wait"]) if stated["step"] else ready
        return int(ready), int(np.flatnonzero(np.isin(order, awaited)).max(initial=-1)) + 1
