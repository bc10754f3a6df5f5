"""A schedule by gap filling, tightened by passes backward and forward."""

import numpy as np

from decode.chromosome import Chromosome
from decode.problem import Array, Problem
from operators.sweeps.gaps import fill_gaps, new_idle
from operators.sweeps.shop import new_shop, turned


def by_filling_gaps(problem: Problem, turns: int) -> Chromosome:
    """For a relaxed shop. Each pass begins with what the one before ended last."""
    shop, idle = new_shop(problem), new_idle(problem)
    ends = shop.near["end"][: len(shop.tasks)]
    releases = problem.jobs["release"][problem.operations["job"]]
    fill_gaps(problem, shop, idle, _by(releases - _work_left(problem)))
    best, shortest = Chromosome(_by(ends), shop.tasks["choice"].astype(np.int32)), ends.max()
    for _ in range(turns):
        fill_gaps(problem, turned(shop), idle, _by(-ends))
        fill_gaps(problem, shop, idle, _by(-shop.far["end"][: len(ends)]))
        if ends.max() >= shortest:
            break
        best, shortest = Chromosome(_by(ends), shop.tasks["choice"].astype(np.int32)), ends.max()
    return best


def _work_left(problem: Problem) -> Array:
    """In each operation's lot, itself included, on the fastest machines."""
    operations = problem.operations
    fastest = problem.options["duration"][operations["first_option"]].astype(np.int64)
    total = fastest.cumsum()
    last = np.arange(len(total)) + operations["steps_left"]
    return total[last] - total + fastest


def _by(keys: Array) -> Array:
    return np.argsort(keys, kind="stable").astype(np.int32)
