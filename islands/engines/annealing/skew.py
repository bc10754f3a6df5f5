"""The same problem with other job weights. Annealing it for a while makes other jobs give way."""

from typing import NamedTuple

import numpy as np

from decode.problem import Problem, read_only

_RESOLUTION = 16  # what the mean weight becomes, since weights stay whole


class Skewed(NamedTuple):
    problem: Problem
    unit: float  # what one of its weights is worth in the true ones


def skewed(problem: Problem, seed: int) -> Skewed:
    """Each job's weight gets a log-normal factor."""
    jobs, unit = problem.jobs.copy(), float(problem.summary["mean_weight"][0]) / _RESOLUTION
    factors = np.random.default_rng(seed).lognormal(size=len(jobs))
    for name in ("weight", "late_weight"):
        jobs[name] = np.ceil(jobs[name] * factors / unit)
    return Skewed(read_only(problem._replace(jobs=jobs)), unit)
