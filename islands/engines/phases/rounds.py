"""A search in rounds of growing effort, so that it has good results early however long the run."""

import math
from abc import ABC, abstractmethod

import msgspec

from decode.chromosome import Score
from islands.engines.elite import Elite
from islands.engines.saving import Resumable
from islands.engines.search_state import SearchState

_SHARE_A_LOSS = 4
_GROWTH = 4
_FIRST_SHARE = 30  # the first round takes at most one part in so many


class Tally(msgspec.Struct):
    rounds: int = 0  # begun
    failures: int = 0  # rounds in a row that gained nothing
    record: Score | None = None
    work: int = 0
    loss: float = 0.0  # by the rules that the method leaves out
    done: bool = False


class Rounds(Resumable, ABC):
    """`step` until `tally.done`. If that `settles_outline`, the engine then anneals the best from `heat`."""

    name = ""
    heat = math.inf
    share = 1.0  # of the run, at most
    settles_outline = True
    starts_afresh = False  # so that it has no use for a good start
    suits_earliness = False  # which most methods do not see
    on_trial = False  # whether it must first stand up to an annealing

    index: int
    tally: Tally

    def __init__(self, state: SearchState, index: int) -> None:
        super().__init__(state)
        self.index, self.tally = index, Tally()

    @property
    def best(self) -> Elite:
        assert self.state.best
        return self.state.best

    @staticmethod
    @abstractmethod
    def suits(state: SearchState, remaining: int) -> bool: ...

    @abstractmethod
    def step(self, work: int, remaining: int) -> None: ...

    def allowance(self, remaining: int) -> int:
        """What its share leaves it. The more it leaves out, the longer an annealing needs to see to that."""
        return (
            int(self.share * (1 - _SHARE_A_LOSS * self.tally.loss) * (self.tally.work + remaining))
            - self.tally.work
        )

    def _judge(self, score: Score) -> None:
        """Against this island's earlier rounds: another's luck says nothing about what more effort brings."""
        tally = self.tally
        if tally.record is None or score < tally.record:
            tally.record, tally.failures = score, 0
        else:
            tally.failures += 1


class LengtheningRounds(Rounds):
    """Each round is one cooling, several times as long as the last, until one fills the run."""

    fewest_steps = 24  # in a round
    patience = 4  # rounds

    length: int = 0
    progress: float = 1.0

    @abstractmethod
    def _natural_length(self, factor: int) -> int:
        """Of a round that is to be so many times as long as the first."""

    @abstractmethod
    def _begin(self) -> None: ...

    @abstractmethod
    def _anneal(self, work: int) -> int:
        """Do about so much work at the present progress; how much it was."""

    def step(self, work: int, remaining: int) -> None:
        allowance = self.allowance(remaining)
        if self.progress >= 1:
            self._begin_round(allowance)
            return
        left = max(1, int(min(self.length * (1 - self.progress), allowance)))
        spent = self._anneal(min(work, left, self.length // self.fewest_steps + 1))
        self.progress += (1 - self.progress) * spent / left if spent < left else 1.0

    def _begin_round(self, allowance: int) -> None:
        tally, length = self.tally, self._natural_length(_GROWTH**self.tally.rounds)
        if tally.rounds:
            self._judge(self.best.score)
        length = length if tally.rounds else min(length, allowance // _FIRST_SHARE + 1)
        tally.done = tally.failures >= self.patience or allowance <= self.length // _GROWTH
        if not tally.done:
            # If no other round would fit after it, it fills the run.
            self.length, self.progress = allowance if allowance < 2 * length else length, 0.0
            self._begin()
            tally.rounds += 1
