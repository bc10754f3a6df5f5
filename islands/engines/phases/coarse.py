"""The coarse search: the methods that settle a schedule's outline ahead of the engine, one after another."""

import math
from typing import Any

from decode.chromosome import Score
from decode.problem import MAKESPAN
from islands.engines.annealing.annealer import Annealer, affordable_heat
from islands.engines.elite import GIVEN, Elite, IslandSnapshot
from islands.engines.local_search import Cooling
from islands.engines.phases.beams import BeamRounds
from islands.engines.phases.blocking import BlockingRounds
from islands.engines.phases.day_rounds import DayRounds
from islands.engines.phases.deadlines import DeadlineRounds
from islands.engines.phases.lines import LineRounds
from islands.engines.phases.no_wait import NoWaitRounds
from islands.engines.phases.population import PopulationRounds
from islands.engines.phases.rounds import Rounds
from islands.engines.phases.rules import RuleRounds
from islands.engines.phases.sweeps import SweepRounds
from islands.engines.saving import Resumable
from islands.engines.search_state import SearchState
from islands.engines.starts.first import promise

_METHODS = (
    RuleRounds,
    LineRounds,
    NoWaitRounds,
    BlockingRounds,
    BeamRounds,
    SweepRounds,
    DeadlineRounds,
    PopulationRounds,
    DayRounds,
)
_NAMES = [method.name for method in _METHODS]
_TRIAL_SHARE = 0.01  # of the run, at least
_PASS_MARK = 0.4  # of the annealing's gain: the methods start slowly and go on gaining for longer


class CoarseSearch(Resumable):
    """`step` until `done`, then go on at its `heat`. Each method goes on from the state's best.

    One that is on trial is dropped if its first rounds gain far less than an annealing from the same start.
    """

    _index: int
    _rounds: Rounds | None = None
    _start: Elite | None = None  # of the method on trial
    _rival: Annealer | None = None
    _reached: Score | None = None  # by that method, when its rival began
    _heat: float = math.inf

    def __init__(self, state: SearchState, index: int) -> None:
        super().__init__(state)
        self._index = index
        wanted = state.recipe.coarse and state.recipe.local_search != "none"
        self._next = 0 if wanted else len(_METHODS)

    @property
    def done(self) -> bool:
        return self._rounds is None and self._next == len(_METHODS)

    @property
    def population(self) -> PopulationRounds | None:
        return self._rounds if isinstance(self._rounds, PopulationRounds) else None

    @property
    def rules(self) -> RuleRounds | None:
        return self._rounds if isinstance(self._rounds, RuleRounds) else None

    def step(self, work: int, remaining: int) -> None:
        rounds = self._rounds
        if rounds is None:
            self._consider(_METHODS[self._next], remaining)
        elif rounds.tally.done:
            self._close(rounds)
        elif self._rival:
            self._try(rounds, self._rival, work, remaining)
        else:
            began, begun = self.state.work, rounds.tally.rounds
            rounds.step(work, remaining)
            rounds.tally.work += self.state.work - began
            if (
                self._start
                and rounds.tally.rounds > begun > 0
                and rounds.tally.work >= _TRIAL_SHARE * remaining
            ):
                self._challenge(rounds, self._start)

    @property
    def heat(self) -> float:
        """That of a `Cooling` which does not melt what the methods have settled."""
        recipe = self.state.recipe
        return min(self._heat, recipe.reheat if self._best.recipe == GIVEN else recipe.hot)

    def save(self, snapshot: IslandSnapshot) -> dict[str, Any]:
        """Methods go by name, since a later release may have others. Nothing is left once it is done."""
        if self.done:
            return {}
        return super().save(snapshot) | {"method": self._rounds.name if self._rounds else _NAMES[self._next]}

    def restore(self, saved: dict[str, Any], snapshot: IslandSnapshot) -> None:
        """If its method is unknown, as before format 3, the methods begin again from the best schedule."""
        if saved.get("method") not in _NAMES:
            self._next, saved = 1 if saved else len(_METHODS), saved and {"index": saved["index"]}
        else:
            self._next = _NAMES.index(saved["method"])
        if saved.get("rounds"):
            self._rounds, self._next = _METHODS[self._next](self.state, saved["index"]), self._next + 1
        super().restore(saved, snapshot)

    @property
    def _best(self) -> Elite:
        assert self.state.best
        return self.state.best

    def _consider(self, method: type[Rounds], remaining: int) -> None:
        self._next += 1
        if self._suits(method, remaining):
            self._rounds = method(self.state, self._index)
            self._start = self._best if self._rounds.on_trial else None
        if self.rules and self._start_will_be_lost(remaining):
            self.rules.expect_no_use()

    def _suits(self, method: type[Rounds], remaining: int) -> bool:
        is_blind = self.state.problem.summary["earliness"][0] and not method.suits_earliness
        return not is_blind and method.suits(self.state, remaining)

    def _start_will_be_lost(self, remaining: int) -> bool:
        """Sweeps for the makespan melt it. Those for a sum may well fail their trial."""
        for_makespan = self.state.problem.summary["objective"][0] == MAKESPAN
        melting = (
            method for method in _METHODS if method.starts_afresh or (method is SweepRounds and for_makespan)
        )
        return any(self._suits(method, remaining) for method in melting)

    def _challenge(self, rounds: Rounds, start: Elite) -> None:
        self._reached, self._rival = self._best.score, Annealer(self.state)
        work = rounds.tally.work
        self._rival.cooling = Cooling(work, min(self.heat, affordable_heat(self.state.problem, work)))
        self._rival.move_to(start.chromosome, start.operator)

    def _try(self, rounds: Rounds, rival: Annealer, work: int, remaining: int) -> None:
        assert self._start and self._reached
        rival.step(work, remaining)
        if rival.done:
            start, reached, annealed = (
                promise(self.state.problem, score)
                for score in (self._start.score, self._reached, rival.result.score)
            )
            self._rounds = rounds if start - reached >= _PASS_MARK * (start - annealed) else None
            self._start = self._rival = self._reached = None

    def _close(self, rounds: Rounds) -> None:
        if rounds.tally.rounds and rounds.settles_outline:
            self._heat, self._next = rounds.heat, len(_METHODS)
        self._rounds = self._start = self._rival = self._reached = None
