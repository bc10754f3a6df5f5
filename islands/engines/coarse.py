"""The coarse search: the methods that settle a schedule's outline ahead of the engine, one after another."""

import math
from typing import Any

from decode.chromosome import Score
from decode.problem import MAKESPAN
from islands.engines.annealer import Annealer, affordable_heat
from islands.engines.beam_rounds import BeamRounds
from islands.engines.day_rounds import DayRounds
from islands.engines.deadline_rounds import DeadlineRounds
from islands.engines.elite import GIVEN, Elite, IslandSnapshot
from islands.engines.first import promise
from islands.engines.line_rounds import LineRounds
from islands.engines.local_search import Cooling
from islands.engines.no_wait_rounds import NoWaitRounds
from islands.engines.population_rounds import PopulationRounds
from islands.engines.rounds import Rounds
from islands.engines.rule_rounds import RuleRounds
from islands.engines.search_state import SearchState
from islands.engines.stage_rounds import StageRounds
from islands.engines.sweep_rounds import SweepRounds

_METHODS = (
    RuleRounds,
    LineRounds,
    NoWaitRounds,
    BeamRounds,
    StageRounds,
    SweepRounds,
    DeadlineRounds,
    PopulationRounds,
    DayRounds,
)
_NAMES = [method.name for method in _METHODS]
_TRIAL_SHARE = 0.01  # of the run, at least
_PASS_MARK = 0.4  # of the annealing's gain: the methods start slowly and go on gaining for longer


class CoarseSearch:
    """`step` until `done`, then go on at its `heat`. Each method goes on from the state's best.

    One that is on trial is dropped if its first rounds gain far less than an annealing from the same start.
    """

    def __init__(self, state: SearchState, index: int) -> None:
        self._state, self._index = state, index
        wanted = state.recipe.coarse and state.recipe.local_search != "none"
        self._next = 0 if wanted else len(_METHODS)
        self._rounds: Rounds | None = None
        self._start: Elite | None = None  # of the method on trial
        self._rival: Annealer | None = None
        self._reached: Score | None = None  # by that method, when its rival began
        self._heat = math.inf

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
            began, begun = self._state.work, rounds.tally.rounds
            rounds.step(work, remaining)
            rounds.tally.work += self._state.work - began
            if (
                self._start
                and rounds.tally.rounds > begun > 0
                and rounds.tally.work >= _TRIAL_SHARE * remaining
            ):
                self._challenge(rounds, self._start)

    @property
    def heat(self) -> float:
        """That of a `Cooling` which does not melt what the methods have settled."""
        recipe = self._state.recipe
        return min(self._heat, recipe.reheat if self._best.recipe == GIVEN else recipe.hot)

    def save(self, snapshot: IslandSnapshot) -> dict[str, Any] | None:
        """Nothing once it is done, so read its heat in the step that ends it."""
        if self.done:
            return None
        return {
            "method": self._rounds.name if self._rounds else _NAMES[self._next],
            "rounds": self._rounds and self._rounds.save(snapshot),
            "index": self._index,
            "start": self._start and snapshot.keep(self._start),
            "rival": self._rival and self._rival.save(snapshot),
            "reached": self._reached and list(self._reached),
            "heat": self._heat,
        }

    def restore(self, saved: dict[str, Any] | None, snapshot: IslandSnapshot) -> None:
        """Before format 3 it had one method, whose rounds begin again from the best schedule."""
        self._rounds, self._next = None, len(_METHODS)
        if saved is None:
            return
        self._index, self._heat = saved["index"], saved.get("heat", math.inf)
        self._next = _NAMES.index(saved.get("method", LineRounds.name))
        if saved.get("rounds"):
            self._rounds, self._next = _METHODS[self._next](self._state, self._index), self._next + 1
            self._rounds.restore(saved["rounds"], snapshot)
        if saved.get("start") is not None:
            self._start = snapshot.population[saved["start"]]
        if saved.get("rival"):
            self._reached, self._rival = Score(*saved["reached"]), Annealer(self._state)
            self._rival.restore(saved["rival"], snapshot)

    @property
    def _best(self) -> Elite:
        assert self._state.best
        return self._state.best

    def _consider(self, method: type[Rounds], remaining: int) -> None:
        self._next += 1
        if method.suits(self._state, remaining):
            self._rounds = method(self._state, self._index)
            self._start = self._best if self._rounds.on_trial else None
        if self.rules and self._start_will_be_lost(remaining):
            self.rules.expect_no_use()

    def _start_will_be_lost(self, remaining: int) -> bool:
        """Sweeps for the makespan melt it. Those for a sum may well fail their trial."""
        for_makespan = self._state.problem.summary["objective"][0] == MAKESPAN
        melting = (
            method for method in _METHODS if method.starts_afresh or (method is SweepRounds and for_makespan)
        )
        return any(method.suits(self._state, remaining) for method in melting)

    def _challenge(self, rounds: Rounds, start: Elite) -> None:
        self._reached, self._rival = self._best.score, Annealer(self._state)
        work = rounds.tally.work
        self._rival.cooling = Cooling(work, min(self.heat, affordable_heat(self._state.problem, work)))
        self._rival.move_to(start.chromosome, start.operator)

    def _try(self, rounds: Rounds, rival: Annealer, work: int, remaining: int) -> None:
        assert self._start and self._reached
        rival.step(work, remaining)
        if rival.done:
            start, reached, annealed = (
                promise(self._state.problem, score)
                for score in (self._start.score, self._reached, rival.result.score)
            )
            self._rounds = rounds if start - reached >= _PASS_MARK * (start - annealed) else None
            self._start = self._rival = self._reached = None

    def _close(self, rounds: Rounds) -> None:
        if rounds.tally.rounds and rounds.settles_outline:
            self._heat, self._next = rounds.heat, len(_METHODS)
        self._rounds = self._start = self._rival = self._reached = None
