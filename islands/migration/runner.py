"""An island at work: it paces its engine, trades with the coordinator and keeps account. No Ray here."""

import time
from collections.abc import Callable
from typing import Protocol

import msgspec

from decode.problem import Problem
from islands.engines.catalogue import recipe_for
from islands.engines.elite import Elite
from islands.engines.island import EPOCH_WORK, STEP_WORK, Island
from islands.engines.recipe import Recipe
from islands.migration.coordinator import event_of
from islands.migration.messages import (
    Migrants,
    Piece,
    Reply,
    Report,
    SavedEngine,
    SavedIsland,
    SearchSettings,
    Start,
    Turn,
    TurnResult,
)
from islands.migration.pace import Pace
from islands.migration.wire import EliteBatch
from islands.model.result import Event, IslandStatistics

SEARCH_PER_EXCHANGE = 40  # where exchanges are dear, as on huge instances, they are spaced to cost 1/40
REPLY_SECONDS = 1.0


class CoordinatorLink(Protocol):
    """An island's line to the coordinator."""

    def send(self, report: Report) -> None: ...

    def receive(self, timeout: float) -> Reply | None:
        """The reply to the last report, if it comes in time."""


class Runner:
    def __init__(self, problem: Problem, settings: SearchSettings, start: Start) -> None:
        self._problem, self._settings, self._index = problem, settings, start.island
        self._warnings: list[str] = []
        self._events: list[Event] = []
        self._island = self._begin(start)
        self._recorded = self._island.best.score
        saved = start.saved
        self._search_seconds = saved.statistics.search_seconds if saved else 0.0
        self._other_seconds = saved.statistics.other_seconds if saved else 0.0
        self._pace = Pace()
        self._zero = 0.0  # this process's time at the zero of the run's clock
        self._last_step_end: float | None = None
        self._traded = time.monotonic()
        self._exchange_cost = 0.0
        self._reported = self._traded
        self._has_slice = False

    @property
    def best(self) -> Elite:
        return self._island.best

    def search(
        self, turn: Turn, link: CoordinatorLink, enough: Callable[[], bool] = lambda: False
    ) -> TurnResult:
        """Search for a time. Replies are read between steps as they come, so nobody is waited for."""
        began = self._set_clock(turn)
        deadline = began + turn.left
        if self._search_seconds == 0:
            self._island.join_at(turn.now / max(turn.now + turn.left, 1e-9))
        self._obey(turn.reply)
        if self._settings.slicing and not self._has_slice:
            link.send(self._report(trading=True))
            self._obey(link.receive(REPLY_SECONDS))
        while (now := time.monotonic()) < began + turn.seconds and not (self._island.finished or enough()):
            remaining = self._pace.work_in(deadline - now)
            self._step(min(STEP_WORK, remaining), remaining)
            self._obey(link.receive(0.0))
        last = turn.last or self._island.finished
        self._exchange(link, last, turn.seconds)
        return self._outcome(save=turn.save or last)

    def epoch(self, turn: Turn, abandoned: Callable[[], bool] = lambda: False) -> TurnResult:
        """Do a fixed amount of work. No clock has a say, unless a time limit is about to end the run."""
        deadline = self._set_clock(turn) + turn.left
        self._obey(turn.reply)
        self._has_slice = self._settings.slicing
        planned = turn.epochs * EPOCH_WORK
        for done in range(0, EPOCH_WORK, STEP_WORK):
            if self._island.finished or abandoned() or (left := deadline - time.monotonic()) <= 0:
                break
            affordable = max(self._pace.work_in(left), STEP_WORK)
            self._step(
                STEP_WORK, affordable if 2 * affordable < planned - done else min(planned - done, 2**62)
            )
        report = self._report(trading=True)
        return msgspec.structs.replace(self._outcome(save=True), report=report)

    def _begin(self, start: Start) -> Island:
        elites = start.best.batch.open(self._problem)
        if start.saved:
            try:
                return Island.restore(self._problem, start.saved.engine.open(self._problem))
            except Exception as error:  # state from another release may fail in any way
                self._warn(f"its saved state cannot be restored ({error!r}), so it goes on from its elites")
                elites = self._open(start.saved.best.batch, start.saved.engine.population) or elites
        elites.sort(key=lambda elite: elite.score)
        recipe = recipe_for(self._settings.recipes, self._index)
        island = Island(self._problem, recipe, self._settings.seed, self._index, elites[0])
        if elites[1:]:
            island.receive(elites[1:], "worst")
        return island

    def _set_clock(self, turn: Turn) -> float:
        now = time.monotonic()
        self._zero = now - turn.now
        return now

    def _step(self, work: int, remaining: int) -> None:
        began = time.monotonic()
        self._island.advance(work, remaining)
        ended = time.monotonic()
        self._pace.measure(work, ended - began)
        self._search_seconds += ended - began
        self._other_seconds += began - (self._last_step_end or began)
        self._last_step_end = ended
        if self._island.best.score < self._recorded:
            self._recorded = self._island.best.score
            self._events.append(event_of(self._island.best, self._index, ended - self._zero))

    def _exchange(self, link: CoordinatorLink, last: bool, turn_seconds: float) -> None:
        began, cpu = time.monotonic(), time.thread_time()
        if not last and began - self._reported < SEARCH_PER_EXCHANGE * self._exchange_cost:
            return
        trading = last or began - self._traded >= self._settings.config.migration.interval - turn_seconds / 2
        if trading:
            self._traded = began
        elif not self._events:
            return
        self._reported = began
        link.send(self._report(trading))
        # Work on a slice that has been handed in would be lost, so the next one is worth a short wait.
        waits = last or (trading and self._settings.slicing)
        self._obey(link.receive(REPLY_SECONDS if waits else 0.0))
        self._exchange_cost = time.monotonic() - began if waits else time.thread_time() - cpu

    def _report(self, trading: bool) -> Report:
        island, migration = self._island, self._settings.config.migration
        events, self._events = self._events, []
        now, recipe = time.monotonic() - self._zero, msgspec.to_builtins(island.recipe)
        report = Report(self._index, now, Migrants.of(island.best), recipe, events, trading)
        if trading and self._settings.slicing:
            piece = island.give_slice() if self._has_slice else None
            report.piece = Piece.of(piece) if piece else None
        elif trading:
            report.stalled = island.stalled
            if migration.topology != "none":
                emigrants = island.emigrants(migration.migrants, migration.selection)
                only_best = len(emigrants) == 1 and emigrants[0] is island.best  # then it travels once
                report.emigrants = report.best if only_best else Migrants.of(*emigrants)
        return report

    def _obey(self, reply: Reply | None) -> None:
        if reply is None or self._island.finished:
            return
        for source, batch in reply.migrants:
            if migrants := self._open(batch):
                self._island.receive(migrants, self._settings.config.migration.replacement)
                best = min(migrants, key=lambda migrant: migrant.score)
                if source != self._index:
                    self._events.append(event_of(best, self._index, time.monotonic() - self._zero, source))
        if elites := self._open(*reply.renewal):
            self._island.renew(elites, _as_recipe(reply.recipe))
        if reply.piece:
            try:
                self._island.take_slice(reply.piece.open(self._problem))
                self._has_slice = True
            except ValueError as error:
                self._warn(f"a slice was dropped: {error}")
        self._recorded = min(self._recorded, self._island.best.score)  # another's find is no improvement

    def _open(self, *batches: EliteBatch) -> list[Elite]:
        elites = []
        for batch in batches:
            try:
                elites += batch.open_and_score(self._problem)
            except ValueError as error:
                self._warn(f"elites sent to it were dropped: {error}")
        return elites

    def _warn(self, text: str) -> None:
        self._warnings.append(f"island {self._index}: {text}")

    def _outcome(self, save: bool) -> TurnResult:
        island = self._island
        statistics = IslandStatistics(
            island=self._index,
            recipe=island.recipe.name,
            moves=int(island.moves),
            search_seconds=self._search_seconds,
            other_seconds=self._other_seconds,
            restarts=int(island.restarts),
            improvements={operator: int(count) for operator, count in island.improvements.items()},
        )
        saved = None
        if save:
            engine = SavedEngine.of(island.save())
            saved = SavedIsland(engine, Migrants.of(island.best), statistics, island.finished)
        warnings, self._warnings = self._warnings, []
        return TurnResult(statistics, island.finished, saved, warnings)


def _as_recipe(fields: dict[str, object] | None) -> Recipe | None:
    """None keeps the island's own, which also serves if another release wrote the fields."""
    try:
        return msgspec.convert(fields, Recipe | None)
    except msgspec.ValidationError:
        return None
