"""Cutting a problem into days, where the whole shop closes at night and no job may last overnight."""

from typing import NamedTuple

import numpy as np

from decode.chromosome import Chromosome
from decode.problem import NEVER, SETUP, Array, Problem, read_only, without_successors

_SHORTEST_NIGHT = 4  # x the mean duration
_MOST_UNDATED = 0.1  # of the jobs, components aside; they are planned for the day of their release


class Day(NamedTuple):
    """`problem` has these `operations` of the whole, and its hours end with the day."""

    problem: Problem
    operations: Array

    def genes_of(self, whole: Chromosome) -> Chromosome:
        order = whole.order[np.isin(whole.order, self.operations, kind="table")]
        choice = whole.by_operation()[:, self.operations].ravel()
        return Chromosome(np.searchsorted(self.operations, order).astype(np.int32), choice)


def days_of(problem: Problem) -> list[Day]:
    """Those that have work, in order. None if there is only one, or if they depend on each other."""
    jobs, (mornings, evenings) = problem.jobs, _open_spans(problem)
    day = np.minimum(np.searchsorted(evenings, jobs["ready"], "right"), len(evenings) - 1)
    dated, next_morning = jobs["due"] != NEVER, np.append(mornings[1:], NEVER)[day]
    if (
        problem.summary["soft_dues"][0]
        or np.ptp(day) == 0
        or np.mean(~dated & ~_awaited(problem)) > _MOST_UNDATED
    ):
        return []
    by_operation = day[problem.operations["job"]]
    if (jobs["due"] > next_morning)[dated].any() or not _awaits_same_day(problem, by_operation):
        return []
    return [_cut(problem, day == number, int(evenings[number])) for number in np.unique(day)]


def joined(days: list[Day], parts: list[Chromosome]) -> Chromosome:
    order = np.concatenate([day.operations[part.order] for day, part in zip(days, parts, strict=True)])
    choice = np.zeros((len(parts[0].by_operation()), len(order)), np.int32)
    for day, part in zip(days, parts, strict=True):
        choice[:, day.operations] = part.by_operation()
    return Chromosome(order.astype(np.int32), choice.ravel())


def _open_spans(problem: Problem) -> tuple[Array, Array]:
    """When each day begins and ends. A machine that is always open does nothing while all teams are away."""
    machines = problem.machines[np.unique(problem.options["machine"][problem.options["team"] < 0])]
    staffed = problem.machines[np.unique(problem.options["machine"][problem.options["team"] >= 0])]
    people = np.delete(problem.teams, problem.needs["team"][problem.needs["kind"] != SETUP])
    users = [*machines, *staffed[staffed["closes"] != NEVER], *people]
    windows = np.concatenate(
        [problem.windows[each["first_window"] : each["last_window"] + 1] for each in users]
    )
    windows = windows[np.argsort(windows["opens"])]
    closes = np.maximum.accumulate(windows["closes"])
    gaps = windows["opens"][1:] - closes[:-1]
    nights = np.flatnonzero(gaps >= _SHORTEST_NIGHT * problem.summary["mean_duration"][0])
    return windows["opens"][np.append(0, nights + 1)], closes[np.append(nights, -1)]


def _awaited(problem: Problem) -> Array:
    """By job: whether another comes after it."""
    terms = problem.terms[problem.operations["terms"]]
    dependents = terms["end_dependent"] > terms["first_dependent"]
    return np.asarray(np.logical_or.reduceat(dependents, problem.jobs["first_operation"]))


def _awaits_same_day(problem: Problem, day: Array) -> bool:
    terms = problem.terms[problem.operations["terms"]]
    return all(
        (
            day[problem.links[terms["first_awaited"][waiter] : terms["end_awaited"][waiter]]] == day[waiter]
        ).all()
        for waiter in np.flatnonzero(terms["end_awaited"] > terms["first_awaited"])
    )


def _cut(problem: Problem, chosen: Array, evening: int) -> Day:
    numbers, job_numbers = np.flatnonzero(chosen[problem.operations["job"]]), np.cumsum(chosen) - 1
    operations, jobs = problem.operations[numbers], problem.jobs[chosen]
    operations["job"] = job_numbers[operations["job"]]
    jobs["first_operation"] = np.searchsorted(numbers, jobs["first_operation"])
    part = problem._replace(
        operations=operations,
        jobs=jobs,
        arrivals=job_numbers[problem.arrivals[chosen[problem.arrivals]]].astype(problem.arrivals.dtype),
        links=np.searchsorted(numbers, problem.links).astype(problem.links.dtype),
        machines=_closing_by(problem, problem.machines, evening),
        teams=_closing_by(problem, problem.teams, evening),
        running=without_successors(problem.running),
    )
    return Day(read_only(part), numbers)


def _closing_by(problem: Problem, resources: Array, evening: int) -> Array:
    resources = resources.copy()
    for each in resources:
        opens = problem.windows["opens"][each["first_window"] : each["last_window"] + 1]
        each["last_window"] = each["first_window"] + max(0, np.searchsorted(opens, evening) - 1)
        each["closes"] = problem.windows["closes"][each["last_window"]]
    return resources
