"""A long improvement of one chromosome, done in steps so that it can be interrupted and saved."""

from abc import ABC, abstractmethod
from typing import Any

import msgspec

from decode.chromosome import Chromosome, Score
from decode.decoder import decode
from islands.engines.elite import Elite, IslandState
from islands.engines.workshop import Workshop

WHOLE_RUN = 2**62
KNEE = 0.6  # the progress by which a schedule's outline has set, and only its detail still changes
_LATEST_ORIGIN = 0.45
_FEWEST_STEPS = 24
_SHORTEST_STEP = 24  # work an operation: each step first decodes the whole chromosome


class Course(msgspec.Struct):
    """How far an improvement has come, from 0 to 1, and what steers it."""

    length: int
    heat: float
    origin: float = 0.0  # the progress at which it began
    progress: float = 0.0
    late_rate: float = 1.0
    overrun_rate: float = 1.0
    skew: int = 0  # the seed of the job weights that it begins under; 0 for the true ones
    hopping: bool = False


class LocalSearch(ABC):
    """`begin`, then `step` until `done`; `result` is the best seen since the beginning."""

    def __init__(self, workshop: Workshop) -> None:
        self.workshop = workshop
        self.course = Course(0, 0.0, progress=1.0)
        self.current: Chromosome
        self.result: Elite

    @property
    def done(self) -> bool:
        return self.course.progress >= 1.0

    @abstractmethod
    def natural_length(self) -> int:
        """The work beyond which a second improvement pays more than a longer one."""

    @abstractmethod
    def _search(self, work: int) -> int:
        """Do about so much work at the present progress; how much it was."""

    def begin(self, genes: Chromosome, length: int, fresh: bool, operator: str = "") -> None:
        """`fresh` says that nothing in `genes` is worth preserving."""
        recipe = self.workshop.recipe
        # No one reheat suits every instance, so each improvement draws its own.
        heat = recipe.hot if fresh else recipe.reheat * 4 ** -self.workshop.random().random()
        # An island that joins late must still reach the knee together with the others.
        origin = min(self.workshop.joined_at, _LATEST_ORIGIN) if length == WHOLE_RUN else 0.0
        self.course = Course(length, heat, origin, origin)
        self.move_to(genes, operator)

    def move_to(self, genes: Chromosome, operator: str) -> None:
        """Go on from another chromosome, at the same progress."""
        self.current = genes.copy()
        self.result = self.workshop.elite(self.current, self.workshop.sort_by_start(self.current), operator)

    def step(self, work: int, remaining: int) -> None:
        """The course is shortened, if need be, to end with the run's `remaining` work."""
        course = self.course
        left = max(1.0, min(course.length * (1 - course.progress), remaining))
        if not self.done:
            # Even a short course cools in many steps.
            work = min(work, course.length // _FEWEST_STEPS, int(left) + 1)
        spent = self._search(max(work, _SHORTEST_STEP * self.workshop.size))
        self.workshop.charge(spent + 2000)
        course.progress = 1.0 if spent >= left else course.progress + (1 - course.progress) * spent / left

    def found(self, genes: Chromosome, score: Score, operator: str) -> None:
        if score < self.result.score:
            self.result = self.workshop.elite(genes, score, operator)

    def save(self, state: IslandState) -> dict[str, Any]:
        saved: dict[str, Any] = {"course": msgspec.to_builtins(self.course)}
        if self.course.length:
            # Not the workshop's own scoring, which counts as work: saving must not change a run.
            score = Score(*decode(self.workshop.problem, self.workshop.bench.nodes, self.current))
            current = Elite(self.current.copy(), score, self.result.recipe, self.result.operator)
            saved |= {"current": state.keep(current), "result": state.keep(self.result)}
        return saved

    def restore(self, saved: dict[str, Any], state: IslandState) -> None:
        self.course = msgspec.convert(saved["course"], Course)
        if self.course.length:
            self.current = state.population[saved["current"]].chromosome.copy()
            self.result = state.population[saved["result"]]
