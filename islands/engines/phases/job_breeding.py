"""Breeding by whole jobs. Parents are given as the middle of each operation's time."""

import numpy as np

from decode.chromosome import Chromosome
from decode.problem import Array, Problem

_CROSSED, _BLENDED = 0.3, 0.3  # of the children; the others are mutants of one parent
_MUTATION_RATE = 0.5
_QUEUEING = 0.3  # a founder's jobs start within about this share of a machine's load


class JobBreeding:
    """For a job shop. `targets` are the times from which jobs cost."""

    def __init__(self, problem: Problem, targets: Array) -> None:
        self._problem, self._targets = problem, targets
        self._job, first = problem.operations["job"], problem.jobs["first_operation"]
        self._last = first + problem.jobs["operations"] - 1
        durations = problem.options["duration"].astype(float)
        earlier = durations.cumsum() - durations
        self._work = np.add.reduceat(durations, first)
        self._alone = earlier - earlier[first][self._job] + durations / 2

    def founder(self, rng: np.random.Generator) -> Chromosome:
        """Short and heavy jobs tend to go first."""
        jobs = self._problem.jobs
        crowding = _QUEUEING * len(jobs) / len(self._problem.machines)
        waits = crowding * self._work / np.maximum(jobs["weight"], 0.5) * rng.uniform(0.5, 1.5, len(jobs))
        return _ordered((jobs["release"] + waits)[self._job] + self._alone)

    def child(self, one: Array, other: Array, rng: np.random.Generator) -> Chromosome:
        kind = rng.random()
        if kind < _CROSSED:
            times = np.where((rng.random(len(self._work)) < 0.5)[self._job], one, other)
        else:
            times = (one + other) / 2 if kind < _CROSSED + _BLENDED else one.copy()
        if kind >= _CROSSED + _BLENDED or rng.random() < _MUTATION_RATE:
            (self._move_job if rng.random() < 0.5 else self._trade_ends)(times, rng)
        return _ordered(times)

    def _move_job(self, times: Array, rng: np.random.Generator) -> None:
        """Spread a job evenly, to end on time or at a random time."""
        job = rng.integers(len(self._work))
        release, own, latest = self._problem.jobs["release"][job], self._job == job, 1.1 * times.max()
        soonest = release + self._work[job]
        end = (
            min(self._targets[job], latest)
            if rng.random() < 0.5
            else soonest + rng.random() * (latest - soonest)
        )
        times[own] = release + self._alone[own] * (max(end, soonest) - release) / self._work[job]

    def _trade_ends(self, times: Array, rng: np.random.Generator) -> None:
        one, other = rng.integers(len(self._work), size=2)
        ratio = times[self._last[other]] / times[self._last[one]]
        times[self._job == one] *= ratio
        times[self._job == other] /= ratio


def _ordered(times: Array) -> Chromosome:
    """Times never fall within a job, so a stable sort keeps its steps in order."""
    return Chromosome(np.argsort(times, kind="stable").astype(np.int32), np.zeros(len(times), np.int32))
