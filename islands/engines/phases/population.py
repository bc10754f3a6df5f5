"""Populations of job shop schedules, bred by whole jobs and annealed in a few sweeps each."""

import math
from typing import NamedTuple

import msgspec
import numpy as np

from decode.problem import Array
from islands.engines.annealing.annealer import Annealer
from islands.engines.elite import Elite
from islands.engines.local_search import Cooling
from islands.engines.phases.job_breeding import JobBreeding
from islands.engines.phases.job_sweeper import JobSweeper, improving_work, is_job_shop
from islands.engines.phases.rounds import Rounds
from islands.engines.relaxation import LIGHT
from islands.engines.search_state import SearchState
from islands.engines.survival import by_score

_FEWEST_CHILDREN = 2500  # where a run affords fewer, one long annealing does better
_CHILDREN_A_PAIR = 100  # of jobs, in a round of natural length
_PREVIEW_SHARE = 1 / 32  # of the run, at most, for a shorter round that only gives an early result
_SMALLEST_BROOD = 6
_GROWTH = 2
_PATIENCE = 2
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
    children: int = 0  # of all islands
    length: int = 0
    size: int = 0
    progress: float = 1.0
    spacing: float = 0.0


class PopulationRounds(Rounds):
    """A step is a generation. The spacing shrinks to nothing, so a population converges as its round ends.

    Islands breed a share of each generation, and pass each other the children that survive.
    """

    name = "population"
    heat = 0.15
    starts_afresh = True
    share = 0.93  # the rest is for the detail, under true maxima and all rules

    _evolution: Evolution
    _members: list[Member]

    def __init__(self, state: SearchState, index: int) -> None:
        super().__init__(state, index)
        self._sweeper = JobSweeper(state)
        self._breeding = JobBreeding(self._sweeper.relaxation.problem, self._sweeper.targets)
        self.tally.loss = state.relaxed_loss()
        self._evolution = Evolution()
        self._members = []
        self._unsent: list[Elite] = []

    @staticmethod
    def suits(state: SearchState, remaining: int) -> bool:
        """Rules give way early to a population, so it must not be expected where it cannot be afforded."""
        is_affordable = state.team * remaining >= _FEWEST_CHILDREN * improving_work(state.problem)
        return is_affordable and is_job_shop(state.problem) and state.relaxed_loss() <= LIGHT

    def step(self, work: int, remaining: int) -> None:
        evolution, began = self._evolution, self.state.work
        if evolution.progress >= 1:
            self._begin_round(remaining)
            return
        left = max(1.0, min(evolution.length * (1 - evolution.progress), self.allowance(remaining)))
        if self._members:
            self._breed()
        else:
            self._found()
        self.state.charge(self._brood() * _WORK_A_CHILD)
        spent = self.state.work - began
        evolution.progress = (
            1.0 if spent >= left else evolution.progress + (1 - evolution.progress) * spent / left
        )

    def take_offspring(self) -> list[Elite]:
        offspring, self._unsent = self._unsent, []
        return offspring

    def add_offspring(self, offspring: list[Elite]) -> None:
        if self._members and self._evolution.progress < 1:
            self._select(offspring)

    def _begin_round(self, remaining: int) -> None:
        tally, team, last = self.tally, self.state.team, self._evolution.children
        affordable = team * self.allowance(remaining) // self._sweeper.work
        natural = _CHILDREN_A_PAIR * len(self.state.problem.jobs) ** 2
        if self._members and last >= natural:
            self._judge(self._members[0].elite.score)
        tally.done = tally.failures >= _PATIENCE or affordable < _FEWEST_CHILDREN
        if tally.done:
            return
        children = max(_GROWTH * last, _FEWEST_CHILDREN)
        if children > _PREVIEW_SHARE * affordable:
            children = max(children, natural)
        if affordable < _GROWTH * children:  # no longer round would fit after it, so it fills the run
            children = affordable
        size = min(_MOST_MEMBERS, math.isqrt(children // _GENERATIONS_A_MEMBER))
        length = children * (self._sweeper.work + _WORK_A_CHILD) // team
        self._evolution, self._members = Evolution(children, length, size, 0.0), []
        tally.rounds += 1

    def _found(self) -> None:
        rng, evolution = self.state.random(), self._evolution
        elites = [self._sweeper.improve(self._breeding.founder(rng), "sweep") for _ in range(self._brood())]
        self._members = [self._member(elite) for elite in sorted(elites, key=lambda elite: elite.score)]
        times = np.array([founder.times for founder in self._members])
        evolution.spacing = _SPACING * float(np.mean([_distances(times, row) for row in times]))
        self._unsent = elites

    def _breed(self) -> None:
        rng, members, children = self.state.random(), self._members, []
        for one, other in rng.integers(len(members), size=(self._brood(), 2)):
            child = self._breeding.child(members[one].times, members[other].times, rng)
            children.append(self._sweeper.improve(child, "sweep"))
        if rng.random() * self._evolution.size < len(children):  # once for each whole generation
            children.append(self._polished(by_score(children)[0]))
        # Sooner, the best of earlier rounds would take over.
        self._select([*children, self.best] if self._evolution.progress > 0.5 else children)
        survivors = {member.elite for member in self._members}
        self._unsent = [elite for elite in (*self._unsent, *children) if elite in survivors]

    def _brood(self) -> int:
        """This island's share of a generation."""
        size = self._evolution.size
        return max(size // self.state.team, min(size, _SMALLEST_BROOD))

    def _select(self, newcomers: list[Elite]) -> None:
        evolution, pool = self._evolution, [*self._members, *map(self._member, newcomers)]
        size = min(evolution.size, len(pool))
        self._members = _spaced(pool, size, evolution.spacing * (1 - evolution.progress))
        self.state.charge(size * len(pool) * self.state.size // _TIMES_A_UNIT)

    def _polished(self, elite: Elite) -> Elite:
        """Soft maxima blur the last few time units, which the engine's annealing sees."""
        annealer = Annealer(self.state)
        length = int(_POLISH_SHARE * self._evolution.size * self._sweeper.work)
        annealer.cooling = Cooling(length, self.heat)
        annealer.move_to(elite.chromosome, elite.operator)
        while not annealer.done:
            annealer.step(length, length)
        return annealer.result

    def _member(self, elite: Elite) -> Member:
        relaxation = self._sweeper.relaxation
        nodes = relaxation.timed(relaxation.relaxed(elite.chromosome))
        return Member(elite, (nodes["start"] + nodes["end"]) / 2)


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
