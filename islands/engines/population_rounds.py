"""Populations of job shop schedules, bred by whole jobs and annealed in a few sweeps each."""

import math
from typing import Any, NamedTuple

import msgspec
import numpy as np

from decode.decoder import decode
from decode.problem import Array
from islands.engines.annealer import Annealer
from islands.engines.elite import Elite, IslandSnapshot
from islands.engines.job_breeding import JobBreeding
from islands.engines.job_sweeper import JobSweeper
from islands.engines.local_search import Cooling
from islands.engines.rounds import Rounds
from islands.engines.search_state import SearchState
from islands.engines.survival import by_score

_FEWEST_CHILDREN = 2500  # where a run affords fewer, one long annealing does better
_CHILDREN_A_PAIR = 100  # of jobs, in the first round
_GROWTH = 2
_PATIENCE = 2
_SHARE = 0.93  # of the run: the rest is for the detail, under true maxima
_GENERATIONS_A_MEMBER = 8
_POLISH_SHARE = 0.3  # of the work on a generation's children, for the best of them
_MOST_MEMBERS = 100
_SPACING = 0.3  # at first, of the founders' mean distance
_WORK_A_CHILD = 3000
_TIMES_A_UNIT = 20


class Member(NamedTuple):
    elite: Elite
    times: Array


class Evolution(msgspec.Struct):
    length: int = 0
    size: int = 0
    progress: float = 1.0
    spacing: float = 0.0


class PopulationRounds(Rounds):
    """A step is a generation. The spacing shrinks to nothing, so a population converges as its round ends."""

    heat = 0.15

    def __init__(self, state: SearchState, index: int) -> None:
        super().__init__(state, index)
        self._sweeper = JobSweeper(state)
        self._breeding = JobBreeding(state.problem, self._sweeper.targets)
        self._evolution = Evolution()
        self._members: list[Member] = []

    def step(self, work: int, remaining: int) -> None:
        evolution, began = self._evolution, self.state.work
        if evolution.progress >= 1:
            self._begin_round(remaining)
            return
        left = max(1.0, min(evolution.length * (1 - evolution.progress), self._allowance(remaining)))
        self._members = self._next_generation() if self._members else self._founders()
        self.state.charge(
            evolution.size * (_WORK_A_CHILD + 2 * evolution.size * self.state.size // _TIMES_A_UNIT)
        )
        spent = self.state.work - began
        self.tally.work += spent
        evolution.progress = (
            1.0 if spent >= left else evolution.progress + (1 - evolution.progress) * spent / left
        )

    def save(self, snapshot: IslandSnapshot) -> dict[str, Any]:
        members = [snapshot.keep(member.elite) for member in self._members]
        return super().save(snapshot) | {
            "evolution": msgspec.to_builtins(self._evolution),
            "members": members,
        }

    def restore(self, saved: dict[str, Any], snapshot: IslandSnapshot) -> None:
        super().restore(saved, snapshot)
        self._evolution = msgspec.convert(saved["evolution"], Evolution)
        self._members = [self._member(snapshot.population[index]) for index in saved["members"]]

    def _allowance(self, remaining: int) -> float:
        return _SHARE * (self.tally.work + remaining) - self.tally.work

    def _begin_round(self, remaining: int) -> None:
        tally, affordable = self.tally, int(self._allowance(remaining)) // self._sweeper.work
        if self._members:
            self._judge(self._members[0].elite.score)
        tally.done = tally.failures >= _PATIENCE or affordable < _FEWEST_CHILDREN
        if tally.done:
            return
        children = _CHILDREN_A_PAIR * len(self.state.problem.jobs) ** 2 * _GROWTH**tally.rounds
        if affordable < _GROWTH * children:  # no longer round would fit after it, so it fills the run
            children = affordable
        size = min(_MOST_MEMBERS, math.isqrt(children // _GENERATIONS_A_MEMBER))
        self._evolution, self._members = (
            Evolution(children * (self._sweeper.work + _WORK_A_CHILD), size, 0.0),
            [],
        )
        tally.rounds += 1

    def _founders(self) -> list[Member]:
        rng, evolution = self.state.random(), self._evolution
        elites = [self._sweeper.improve(self._breeding.founder(rng), "sweep") for _ in range(evolution.size)]
        founders = [self._member(elite) for elite in sorted(elites, key=lambda elite: elite.score)]
        times = np.array([founder.times for founder in founders])
        evolution.spacing = _SPACING * float(np.mean([_distances(times, row) for row in times]))
        return founders

    def _next_generation(self) -> list[Member]:
        rng, evolution, pool = self.state.random(), self._evolution, list(self._members)
        for one, other in rng.integers(len(pool), size=(evolution.size, 2)):
            child = self._breeding.child(pool[one].times, pool[other].times, rng)
            pool.append(self._member(self._sweeper.improve(child, "sweep")))
        pool.append(self._polished(by_score([member.elite for member in pool[evolution.size :]])[0]))
        if evolution.progress > 0.5:  # sooner, the best of other islands and rounds would take over
            pool.append(self._member(self.best))
        return _spaced(pool, evolution.size, evolution.spacing * (1 - evolution.progress))

    def _polished(self, elite: Elite) -> Member:
        """Soft maxima blur the last few time units, which the engine's annealing sees."""
        annealer, length = (
            Annealer(self.state),
            int(_POLISH_SHARE * self._evolution.size * self._sweeper.work),
        )
        annealer.cooling = Cooling(length, self.heat)
        annealer.move_to(elite.chromosome, elite.operator)
        while not annealer.done:
            annealer.step(length, length)
        return self._member(annealer.result)

    def _member(self, elite: Elite) -> Member:
        # Not the search state's scoring, which counts as work: restoring must not change a run.
        nodes, size = self.state.scratch.nodes, self.state.size
        decode(self.state.problem, nodes, elite.chromosome)
        return Member(elite, (nodes["start"][:size] + nodes["end"][:size]) / 2)


def _spaced(pool: list[Member], size: int, radius: float) -> list[Member]:
    """Again and again, the best that lies beyond `radius` from all survivors, or else the least crowded."""
    pool = sorted(pool, key=lambda member: member.elite.score)
    times, nearest = np.array([member.times for member in pool]), np.full(len(pool), np.inf)
    survivors = []
    for _ in range(size):
        chosen = int((nearest > radius).argmax() if nearest.max() > radius else nearest.argmax())
        survivors.append(pool[chosen])
        nearest = np.minimum(nearest, _distances(times, times[chosen]))
    return survivors


def _distances(times: Array, row: Array) -> Array:
    return np.abs(times - row).sum(axis=1)
