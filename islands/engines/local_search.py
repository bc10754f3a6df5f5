"""A long improvement of one chromosome, done in steps so that it can be interrupted and saved."""

from abc import ABC, abstractmethod

import msgspec

from decode.chromosome import Chromosome, Score
from islands.engines.elite import Elite
from islands.engines.saving import Resumable
from islands.engines.search_state import SearchState

WHOLE_RUN = 2**62
KNEE = 0.6  # the progress by which a schedule's outline has set, and only its detail still changes
PAUSE = 0.37  # where single jobs' penalties can still rearrange a schedule
_FEWEST_STEPS = 24
_SHORTEST_STEP = 24  # work an operation: each step first decodes the whole chromosome


class Cooling(msgspec.Struct):
    """How far an improvement has come, from 0 to 1, and what steers it."""

    length: int
    heat: float
    progress: float = 0.0
    late_rate: float = 1.0
    overrun_rate: float = 1.0
    overwait_rate: float = 1.0
    surcharges: dict[str, float] = {}  # by job: see decode.plan
    pulls: dict[str, float] = {}  # by machine and then team: see decode.prices
    patience: float = 0.0
    paused_until: float = 0.0  # the progress up to which it has stayed at `PAUSE`, to get rules kept

    @property
    def cooled(self) -> float:
        """The progress that temperature and penalties follow. After a pause it catches up evenly."""
        if self.progress <= PAUSE or not self.paused_until:
            return self.progress
        return PAUSE + (1 - PAUSE) * max(0.0, self.progress - self.paused_until) / (1 - self.paused_until)


class LocalSearch(Resumable, ABC):
    """`begin`, then `step` until `done`; `result` is the best seen since the beginning."""

    cooling: Cooling
    current: Chromosome
    result: Elite

    def __init__(self, state: SearchState) -> None:
        super().__init__(state)
        self.cooling = Cooling(0, 0.0, progress=1.0)

    @property
    def done(self) -> bool:
        return self.cooling.progress >= 1.0

    @abstractmethod
    def natural_length(self) -> int:
        """The work beyond which a second improvement pays more than a longer one."""

    @abstractmethod
    def _search(self, work: int) -> int:
        """Do about so much work at the present progress; how much it was."""

    def begin(self, genes: Chromosome, length: int, fresh: bool, operator: str = "") -> None:
        """`fresh` says that nothing in `genes` is worth preserving."""
        recipe = self.state.recipe
        # No one reheat suits every instance, so each improvement draws its own.
        heat = recipe.hot if fresh else recipe.reheat * 4 ** -self.state.random().random()
        self.cooling = Cooling(length, heat)
        self.move_to(genes, operator)

    def move_to(self, genes: Chromosome, operator: str) -> None:
        """Go on from another chromosome, at the same progress."""
        self.current = genes.copy()
        self.result = self.state.elite(self.current, self.state.sort_by_start(self.current), operator)

    def step(self, work: int, remaining: int) -> None:
        """The cooling is shortened, if need be, to end with the run's `remaining` work."""
        cooling = self.cooling
        left = max(1.0, min(cooling.length * (1 - cooling.progress), remaining))
        if not self.done:
            # Even a short search cools in many steps.
            work = min(work, cooling.length // _FEWEST_STEPS, int(left) + 1)
        spent = self._search(max(work, _SHORTEST_STEP * self.state.size))
        self.state.charge(spent + 2000)
        cooling.progress = 1.0 if spent >= left else cooling.progress + (1 - cooling.progress) * spent / left

    def found(self, genes: Chromosome, score: Score, operator: str) -> None:
        if score < self.result.score:
            self.result = self.state.elite(genes, score, operator)
