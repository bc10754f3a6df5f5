"""The timetable of the shared annealing: stages of doubling length, and then one that fills the run.

Times are in seconds of search. Under epochs, an epoch counts as a second.
"""

import math
from typing import NamedTuple

from msgspec import Struct
from msgspec.structs import replace

from islands.engines.annealing.annealer import natural_work
from islands.engines.search_state import EPOCH_WORK
from islands.migration.messages import SearchSettings

SHORTEST_STAGE = 0.15
SHORTEST_STAGE_WORK = 500  # an operation: less gains nothing on the first schedule
SHORT_STAGES_SHARE = (1 / 16, 1 / 4)  # of a short run, and of one that is likely to be looked at early
LONG_RUN = 2400.0  # from here on, a run has the larger share
QUICK_ENGINES = 10.0  # with a natural length below this, the engines have results soon enough by themselves
HOTTEST_SHORT_STAGE, HOTTEST_EXTENSION = 0.6, 0.35
ROUNDS_A_STAGE = 240
SHORTEST_ROUND = 1 / 30
SHORTEST_ROUND_WORK = 150  # an operation: every round begins by decoding all of them
# A few islands may meet as often as they like. Many together stay near this rate, a third of a core.
EXCHANGES_A_SECOND, FEW_ISLANDS = 250, 64
LONG_WALK = 20_000  # operations, at which an exchange costs twice as much
SEARCH_A_WAIT = 15  # over a slow network, rounds lengthen so that islands seldom wait
LONGEST_WAIT = 0.25  # a longer one is for a splice, which the turns allow for already
TURN_WORK = 1500  # an operation of the slice
WORK_A_PASS = 60  # an operation of the whole: about three times what splicing and pricing it takes
FEWEST_TURNS = 24
LOCKSTEP_PASSES, CLOCK_PASSES = 0.6, 3
SLACK = 0.5  # islands' clocks differ by less; more means that the run's limit has changed


class Crowd(NamedTuple):
    """The islands at work, and how long they usually wait for a reply."""

    islands: int
    latency: float = 0.0


class Stage(Struct, frozen=True):
    """One annealing from hot to cold. `since` is when the first of its series began, with `budget` left."""

    number: int
    since: float
    begin: float
    end: float
    final: bool
    hottest: float = math.inf
    budget: float = math.inf

    @property
    def seconds(self) -> float:
        return self.end - self.begin

    def progress(self, now: float) -> float:
        return min(max((now - self.begin) / self.seconds, 0.0), 1.0) if self.seconds > 0 else 1.0

    def fitted(self, now: float, left: float, progress: float | None = None) -> "Stage":
        """Stretched or shortened to a changed limit, at the same progress."""
        changed = abs(now + left - self.end) > SLACK if self.final else self.end > now + left + SLACK
        if progress is None and (not changed or self.progress(now) >= 1):
            return self
        progress = min(self.progress(now) if progress is None else progress, 0.99)
        return replace(self, begin=now - left * progress / (1 - progress), end=now + left, final=True)


class Timetable:
    def __init__(self, settings: SearchSettings, operations: int) -> None:
        recipes = [recipe for recipe in settings.recipes if recipe.local_search != "none"]
        efforts = [recipe.effort for recipe in recipes]
        # Only walks at one temperature can be compared, and a large population gains more than a hedge.
        self._hottest = min((recipe.hot for recipe in recipes), default=math.inf)
        self._natural = natural_work(operations) * max(efforts, default=0.0) / EPOCH_WORK
        self._shortest_stage = max(SHORTEST_STAGE, SHORTEST_STAGE_WORK * operations / EPOCH_WORK)
        self._in_lockstep = settings.in_lockstep
        self.pass_seconds = WORK_A_PASS * operations / EPOCH_WORK
        self._longest_round = settings.config.migration.interval

    def after(self, last: Stage | None, now: float, left: float) -> Stage | None:
        """None when the rest of the run is long enough for the engines, which anneal many times."""
        goes_on = last and not last.final
        since = last.since if last and goes_on else now
        seconds = 2 * last.seconds if last and goes_on else self._shortest_stage
        budget, number = now + left - since, last.number + 1 if last else 1
        if budget >= self._natural and self._natural < QUICK_ENGINES:
            return None
        # A finished run that gets a little more time has too little to melt its best and do better.
        hottest = min(self._hottest, HOTTEST_EXTENSION if last and budget < since else math.inf)
        least, most = SHORT_STAGES_SHARE
        if now + seconds - since <= budget * max(least, most * min(budget / LONG_RUN, 1.0)):
            return Stage(number, since, now, now + seconds, False, min(hottest, HOTTEST_SHORT_STAGE), budget)
        return (
            Stage(number, since, now, now + left, True, hottest, budget) if budget < self._natural else None
        )

    def round_seconds(self, stage: Stage, operations: int, crowd: Crowd) -> float:
        """Between resamplings of walks of so many operations."""
        wanted = min(stage.seconds / ROUNDS_A_STAGE, self._longest_round)
        return max(
            wanted, SHORTEST_ROUND_WORK * operations / EPOCH_WORK, self._exchange_seconds(operations, crowd)
        )

    def shortest_turn(self, crowd: Crowd) -> float:
        """For which a slice is lent. Splices take a pass over the whole, and by the clock they come apart."""
        passes = LOCKSTEP_PASSES if self._in_lockstep else CLOCK_PASSES
        return max(passes * self.pass_seconds, self._exchange_seconds(0, crowd))

    def turn_seconds(self, stage: Stage, operations: int, crowd: Crowd) -> float:
        return max(
            min(TURN_WORK * operations / EPOCH_WORK, stage.seconds / FEWEST_TURNS), self.shortest_turn(crowd)
        )

    def _exchange_seconds(self, operations: int, crowd: Crowd) -> float:
        islands = crowd.islands
        served = (
            islands / EXCHANGES_A_SECOND * islands / (islands + FEW_ISLANDS) * (1 + operations / LONG_WALK)
        )
        return max(SHORTEST_ROUND, served, SEARCH_A_WAIT * min(crowd.latency, LONGEST_WAIT))
