"""Fitting new jobs into a schedule, step by step. The others keep their machines and their order.

Each step takes the earliest place that adds to no other job's lateness. Slack rules most places out, and the
decoder judges the rest. If there is none within the `patience`, it takes the least harmful one until then.
"""

import math
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

import numpy as np

from decode.chromosome import Chromosome
from decode.decoder import decode, sort_by_start
from decode.deferrals import fit_deferrals
from decode.nodes import new_nodes
from decode.plan import new_plan
from decode.prices import load_priced
from decode.problem import NEVER, UNIT, Array, Problem, read_only
from islands.engines.workload import new_clock, working_time

_OPERATIONS_DECODED = 4_000_000
_TRIES_A_STEP = 3, 40
_FAR = 2**52
_SURE_SHARE = 0.9  # of a step's duration: the shop's working time is not quite each machine's


class Place(NamedTuple):
    """By how much working time it lacks room, and the soonest that the step could end there."""

    lack: float
    end: int
    choice: int
    position: int


def inserted(problem: Problem, genes: Chromosome, is_new: Array, patience: float) -> Chromosome:
    """`is_new` marks operations. `patience` is in working time, and with none they simply go first."""
    insertion = _Insertion(problem, genes, is_new, patience)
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
        stays = problem.machines["holds"][options["machine"]].any() or own["keeps"]
        if not stays and following["max_wait"] == NEVER:
            break
        last += 1
    return range(first, last + 1)


def _setups(problem: Problem, nodes: Array, option: np.void, family: int) -> tuple[Array, Array]:
    """After each of the nodes to the option, and after the option to each."""
    is_alike = nodes["family"] == family
    leading = problem.setups[nodes["setup_row"] + option["setup_column"]]
    trailing = problem.setups[option["setup_row"] + nodes["setup_column"]]
    return np.where(is_alike, option["same_setup"], leading), np.where(
        is_alike, nodes["same_setup"], trailing
    )


class _Insertion:
    """The new operations wait at the end of the order, where they are in nobody's way."""

    def __init__(self, problem: Problem, genes: Chromosome, is_new: Array, patience: float) -> None:
        self._problem, self._patience, self._is_waiting = problem, patience, is_new.copy()
        self._nodes, self._clock, self._count = new_nodes(problem), new_clock(problem), len(is_new)
        self.genes = genes.copy()
        self.genes.by_operation()[1:, is_new] = 0
        self._send_waiting_back()
        self._fit(self.genes)
        sort_by_start(problem, self._nodes, self.genes)
        self._send_waiting_back()
        jobs = problem.jobs.copy()
        jobs["weight"] = 0  # so that only due times limit the slack
        self._unhurried, self._plan = read_only(problem._replace(jobs=jobs)), new_plan(problem)
        self._dues = jobs["due"][problem.operations["job"]]

    def place(self, steps: range, tries: int) -> None:
        load_priced(self._unhurried, self._plan, self.genes)
        nodes, others = self._plan.nodes[: self._count], ~self._is_waiting
        self._is_waiting[steps] = False
        rest = self.genes.order[~np.isin(self.genes.order, steps)]
        places, until = self._places(nodes, rest[~self._is_waiting[rest]], steps[0])
        before = self._harm(nodes, others)

        def rank(timed: Array) -> tuple[float, ...]:
            waits, harm = np.maximum(self._harm(timed, others) - before, 0)
            breaks = waits + timed["clash"][~self._is_waiting].sum() + timed["overwait"][steps].sum()
            is_beyond = working_time(self._clock, timed["start"][steps[:1]])[0] > until
            end = timed["end"][steps[-1]]
            return (
                (breaks, is_beyond, end if is_beyond else harm, end)
                if self._patience
                else (breaks, 0, 0, end)
            )

        best = rank(nodes), self.genes
        for place in islice(places, tries):
            if not any(best[0][:3]) and place.end >= best[0][3]:
                continue
            trial = Chromosome(np.insert(rest, place.position, steps), self.genes.choice.copy())
            trial.choice[steps[0]] = place.choice
            self._fit(trial)
            best = min(best, (rank(self._nodes[: self._count]), trial), key=lambda each: each[0])
        self.genes = best[1]
        self._send_waiting_back()

    def _send_waiting_back(self) -> None:
        self.genes.order[:] = self.genes.order[np.argsort(self._is_waiting[self.genes.order], kind="stable")]

    def _fit(self, genes: Chromosome) -> None:
        if self._problem.summary["has_deferrals"][0]:
            fit_deferrals(self._problem, self._nodes, genes, False)
        decode(self._problem, self._nodes, genes)

    def _harm(self, nodes: Array, others: Array) -> Array:
        """The waits beyond their limits, and all lateness."""
        lateness = nodes["overrun"] + (nodes["end"] - self._dues).clip(0)
        return np.array([nodes["overwait"] @ others, lateness @ others])

    def _places(self, nodes: Array, order: Array, operation: int) -> tuple[Iterator[Place], float]:
        """The most promising first, and the working time at which the patience ends."""
        problem, stated = self._problem, self._problem.operations[operation]
        ready, lowest = self._readiness(nodes, order, operation)
        until = working_time(self._clock, np.array([ready]))[0] + (self._patience or math.inf)
        machines, times = nodes["machine"][order], np.maximum.accumulate(nodes["start"][order])
        found: list[Place] = []
        for choice, option in enumerate(problem.options[stated["first_option"] :][: stated["options"]]):
            positions = np.flatnonzero(machines == option["machine"])
            inside, overlaps = nodes[order[positions]], problem.machines["kind"][option["machine"]] != UNIT
            leading, trailing = _setups(problem, inside, option, stated["family"])
            free = np.append(ready, inside["start"] if overlaps else inside["end"] + leading).clip(ready)
            latest = np.append(inside["latest_start"].clip(max=_FAR) - trailing, _FAR)
            begins = working_time(self._clock, free)
            lack = (begins + _SURE_SHARE * option["duration"] - working_time(self._clock, latest)).clip(0)
            lack *= bool(self._patience) and not overlaps
            after, before = np.append(0, positions + 1).clip(lowest), np.append(positions, len(order))
            fits = (after <= before) & (begins <= until)
            fits[:-2] &= free[2:] > ready  # of the places before it is ready, the last two will do
            places = np.searchsorted(times, free).clip(after, before) if self._patience else after
            columns = lack, free + option["duration"], np.full(len(free), choice), places
            found += map(Place, *(column[fits].tolist() for column in columns))
        return iter(sorted(found, key=lambda place: (place.lack, place.end, -place.position))), until

    def _readiness(self, nodes: Array, order: Array, operation: int) -> tuple[int, int]:
        """When its lot and its components let it start, and its lowest position."""
        problem, stated = self._problem, self._problem.operations[operation]
        terms = problem.terms[stated["terms"]]
        awaited = [*problem.links[terms["first_awaited"] : terms["end_awaited"]]]
        ready = max([problem.jobs["ready"][stated["job"]], terms["earliest"], *nodes["end"][awaited]])
        if stated["step"]:
            ready = max(ready, nodes["end"][operation - 1] + terms["min_wait"])
            awaited.append(operation - 1)
        return int(ready), int(np.flatnonzero(np.isin(order, awaited)).max(initial=-1)) + 1
