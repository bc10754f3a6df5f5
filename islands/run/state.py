"""The driver's own record of a run. Islands and the coordinator can all be rebuilt from it."""

import math
from collections.abc import Callable

from decode.chromosome import Score
from decode.problem import Problem
from islands.control.context import RunContext
from islands.control.listener import Progress
from islands.engines.elite import Elite
from islands.migration.coordinator import Coordinator
from islands.migration.messages import (
    CoordinatorUpdate,
    Migrants,
    Reply,
    SavedRun,
    SearchSettings,
    Start,
    Turn,
    TurnResult,
)
from islands.storage.manifest import Ending, Manifest

TURN_SECONDS = 1.0
QUENCH_SECONDS = 0.8
SEARCH_A_FETCH, LONGEST_SPACING = 15, 10.0
PROGRESS_SECONDS = 0.2
CHECKPOINT_SHARE, LONGEST_CHECKPOINT_SPACING = 1 / 200, 300.0
LONGEST_TURN = 1.3  # turns: the last one stretches rather than leave a sliver


class Run:
    def __init__(
        self,
        problem: Problem,
        settings: SearchSettings,
        manifest: Manifest,
        saved: SavedRun,
        bound: int,
        context: RunContext,
    ) -> None:
        self.problem, self.settings, self.manifest, self.bound = problem, settings, manifest, bound
        self.clock, self.stop, self.listener = context.clock, context.stop, context.listener
        (self.best,) = saved.best.batch.open_and_score(problem)
        self.coordinator = saved.coordinator
        self.islands = dict(saved.islands)
        self.replies = dict(saved.replies)
        self.count, self.epochs = saved.count, saved.epochs
        self.statistics = {index: island.statistics for index, island in saved.islands.items()}
        self.finished = {index for index, island in saved.islands.items() if island.finished}
        self.reserve = 0.0  # seconds kept back for checking and writing
        self.overtime = 0.0
        self.nodes = 1
        self._improved_at = self.clock.now()
        self.on_tick: list[Callable[[], None]] = []
        self._packed_best = self._origin = Migrants.of(self.best)
        self._saved_at: dict[int, float] = {}
        self._fetch_seconds: dict[int, float] = {}  # by which each island's last state prolonged its turn
        self._shown_at = -math.inf

    def left(self) -> float:
        """Seconds of search."""
        limit = self.manifest.time_limit
        return math.inf if limit is None else limit + self.overtime - self.reserve - self.clock.now()

    def ending(self) -> Ending | None:
        if self.is_optimal(self.best.score):
            return "optimal"
        if self.manifest.epochs is not None and self.epochs >= self.manifest.epochs:
            return "epochs"
        if self.finished.issuperset(range(self.count)):
            return "recipes"
        if self.left() <= 0:
            return "time"
        return "interrupted" if self.stop.requested else "patience" if self._is_stalled() else None

    def _is_stalled(self) -> bool:
        """The closing quench may yet end this, and then the search goes on."""
        return self.clock.now() - self._improved_at >= (self.manifest.patience or math.inf)

    def is_optimal(self, score: Score) -> bool:
        return score.feasible and score.value <= self.bound

    def packed_best(self) -> Migrants:
        return self._packed_best

    def start(self, island: int) -> Start:
        """New islands all begin alike, however late; one that has lost its state begins from the best."""
        elite = self._packed_best if island in self.statistics else self._origin
        return Start(island, self.islands.get(island), elite, self.count)

    def new_coordinator(self, count: int) -> Coordinator:
        return Coordinator(self.problem, self.settings, count, self.best, self.coordinator)

    def timed_turn(self, island: int, closing: bool = False) -> Turn:
        """With `closing` the island only hands in what it has, after a quench if the run is stopped."""
        now, left = self.clock.now(), self.left()
        usual = min(TURN_SECONDS, self.settings.config.migration.interval)
        last = closing or left < LONGEST_TURN * usual
        quench = closing and (self.stop.requested or self._is_stalled()) and left > 0
        seconds = min(QUENCH_SECONDS, left) if quench else 0.0 if closing else left if last else usual
        return Turn(
            now,
            left,
            seconds,
            last=last,
            quench=quench,
            save=self.save_due(island),
            reply=self.replies.pop(island, None),
        )

    def checkpoint_spacing(self) -> float:
        """A long run risks a small share of its time, and so saves most of its requests to the store."""
        by_age = min(self.clock.now() * CHECKPOINT_SHARE, LONGEST_CHECKPOINT_SPACING)
        return max(self.settings.config.checkpoints.interval, by_age)

    def save_due(self, whose: int) -> bool:
        """States are fetched twice as often as checkpoints are written, unless islands wait for it."""
        now, spacing = (
            self.clock.now(),
            min(SEARCH_A_FETCH * self._fetch_seconds.get(whose, 0.0), LONGEST_SPACING),
        )
        spacing = max(spacing, self.checkpoint_spacing() / 2)
        due = now - self._saved_at.get(whose, -math.inf) >= spacing
        if due:
            self._saved_at[whose] = now
        return due

    def absorb(self, island: int, outcome: TurnResult) -> None:
        self.statistics[island] = outcome.statistics
        if outcome.finished:
            self.finished.add(island)
        if outcome.saved:
            self.islands[island] = outcome.saved
            self._fetch_seconds[island] = (
                self.clock.now() - self._saved_at.get(island, math.inf) - TURN_SECONDS
            )
        for warning in outcome.warnings:
            self.listener.warn(warning)

    def hear(self, news: CoordinatorUpdate) -> None:
        if news.best:
            self.consider(news.best)
        if news.saved:
            self.coordinator = news.saved
        for warning in news.warnings:
            self.listener.warn(warning)

    def end_epoch(
        self, outcomes: dict[int, TurnResult], replies: dict[int, Reply], news: CoordinatorUpdate
    ) -> None:
        """The record moves from one epoch's end to the next in one go, so any checkpoint resumes exactly."""
        for island, outcome in outcomes.items():
            self.absorb(island, outcome)
        self.hear(news)
        self.replies = replies
        if self.left() > 0:  # or else the time limit cut it short
            self.epochs += 1
        self.tick()

    def consider(self, migrants: Migrants) -> None:
        if migrants.score < self.best.score:
            try:
                self.keep(*migrants.batch.open_and_score(self.problem))
            except ValueError as error:
                self.listener.warn(f"a schedule was dropped: {error}")

    def keep(self, elite: Elite) -> bool:
        better = elite.score < self.best.score
        if better:
            self._improved_at = self.clock.now()
            self.replace_best(elite)
        return better

    def replace_best(self, elite: Elite) -> None:
        self.best, self._packed_best = elite, Migrants.of(elite)

    def save(self) -> SavedRun:
        islands, replies = dict(self.islands), dict(self.replies)
        progress = self.count, self.epochs, self.clock.now()
        return SavedRun(self._packed_best, self.coordinator, islands, replies, *progress)

    def tick(self) -> None:
        """Called often, and only when the record is consistent."""
        for hook in self.on_tick:
            hook()
        now = self.clock.now()
        if now - self._shown_at >= PROGRESS_SECONDS:
            self._shown_at = now
            self.listener.progress(self.progress())

    def progress(self) -> Progress:
        now, manifest, score = self.clock.now(), self.manifest, self.best.score
        done = max(now / (manifest.time_limit or math.inf), self.epochs / (manifest.epochs or math.inf))
        islands = [self.statistics[index] for index in sorted(self.statistics)]
        return Progress(
            seconds=now,
            done=min(done, 1.0),
            value=int(score.value),
            feasible=bool(score.feasible),
            islands=islands,
        )
