"""An island at work: it paces its engine, trades with the coordinator and keeps account. No Ray here."""

import math
import time
from collections.abc import Callable
from typing import Protocol

import msgspec

from decode.chromosome import Score
from decode.decoder import score
from decode.problem import Problem
from islands.engines.elite import Elite
from islands.engines.island import EPOCH_WORK, STEP_WORK, Island
from islands.engines.recipes.catalogue import recipe_for
from islands.engines.recipes.recipe import Recipe
from islands.migration.coordinator import event_of
from islands.migration.messages import (
    Migrants,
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
from islands.migration.rule_wire import decode_rules, encode_rules
from islands.migration.stages import EXCHANGES_A_SECOND
from islands.migration.topology import team_of
from islands.migration.walk_exchange import WalkExchange
from islands.migration.wire import EliteBatch
from islands.model.result import Event, IslandStatistics

SEARCH_PER_EXCHANGE = 40  # where exchanges are dear, as on huge instances, they are spaced to cost 1/40
REPLY_SECONDS, REPLY_SECONDS_AN_OPERATION = 1.0, 1e-5  # a reply may follow a pass over the whole schedule
BREEDING_SECONDS = 0.15  # between exchanges of offspring
QUENCH_MARGIN = 0.9  # a quench that the clock cuts short would lose its best part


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
        apart = settings.config.migration.topology == "none"
        self._team = 1 if apart else 1 + len(team_of(start.island, start.count))
        self._island.join_team(
            self._team, 1 if apart or settings.config.slicing.mode == "off" else start.count
        )
        self._breeding_seconds = max(BREEDING_SECONDS, start.count / EXCHANGES_A_SECOND)
        self._recorded = self._island.best.score
        saved = start.saved
        self._search_seconds = saved.statistics.search_seconds if saved else 0.0
        self._other_seconds = saved.statistics.other_seconds if saved else 0.0
        self._pace = Pace()
        self._zero = 0.0  # this process's time at the zero of the run's clock
        self._last_step_end: float | None = None
        self._traded = self._round_end = time.monotonic()
        self._noted = -math.inf
        self._exchange_cost = 0.0
        self._answered = True
        self._record: Score | None = None  # the run's best, as last heard
        self._walk = WalkExchange(problem, settings, self._island)
        # Tabu search and the paper's recipes take no part in the shared annealing, but trade with it.
        self._mixed = any(recipe.local_search != "anneal" for recipe in settings.recipes)

    @property
    def best(self) -> Elite:
        return self._island.best

    def search(
        self, turn: Turn, link: CoordinatorLink, enough: Callable[[], bool] = lambda: False
    ) -> TurnResult:
        """Search for a time. An island waits for the reply to a round, but for no other island."""
        began = self._set_clock(turn)
        deadline, end = began + turn.left, began + turn.seconds
        self._obey(turn.reply)
        if turn.quench:
            self._quench(link, end, deadline)
        while (now := time.monotonic()) < end and not (self._island.finished or turn.quench or enough()):
            if self._round_is_over(now):
                self._exchange(link, deadline, self._trade_is_due(0.0))
                now = time.monotonic()
            stop, cold = deadline, deadline
            if self._island.walker:
                stop, cold = min(self._round_end, deadline), min(self._zero + self._walk.stage_end, deadline)
            self._step(min(STEP_WORK, self._pace.work_in(stop - now)), self._pace.work_in(cold - now))
            self._obey(link.receive(0.0))
        last = turn.last or self._island.finished
        if last or (not self._island.wants_to_walk and self._report_is_due(turn.seconds / 2)):
            self._exchange(link, deadline, last or self._trade_is_due(turn.seconds / 2), last)
        return self._outcome(save=turn.save or last)

    def work_round(self, turn: Turn, abandoned: Callable[[], bool] = lambda: False) -> TurnResult:
        """Do a fixed amount of work. No clock has a say, unless a time limit is about to end the run."""
        assert turn.round
        deadline, (work, done, planned) = (
            self._set_clock(turn) + turn.left,
            msgspec.structs.astuple(turn.round),
        )
        self._obey(turn.reply)
        for offset in range(0, work, STEP_WORK):
            if self._island.finished or abandoned() or time.monotonic() >= deadline:
                break
            remaining = planned - offset
            if self._island.walker:
                remaining = min(remaining, round(self._walk.stage_end * EPOCH_WORK) - done - offset)
            self._step(min(STEP_WORK, work - offset), max(remaining, 1))
        report = self._report((done + work) / EPOCH_WORK, (planned - work) / EPOCH_WORK, turn.last)
        return msgspec.structs.replace(self._outcome(save=turn.last), report=report)

    def _begin(self, start: Start) -> Island:
        elites = start.best.batch.open(self._problem)
        if start.saved:
            try:
                return Island.of(self._problem, start.saved.engine.open(self._problem))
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

    def _quench(self, link: CoordinatorLink, end: float, deadline: float) -> None:
        if (walker := self._island.walker) and not walker.done:
            self._walk.is_stopping = True
            if walker.is_in_slice:
                self._exchange(link, deadline, False)
            left = int(QUENCH_MARGIN * self._pace.work_in(end - time.monotonic()))
            self._walk.quench(left)
            while walker.is_quenching:
                left = min(left, self._pace.work_in(end - time.monotonic()))
                self._step(min(STEP_WORK, left), left)

    def _round_is_over(self, now: float) -> bool:
        if self._island.wants_to_walk:
            return now >= self._round_end
        return self._team > 1 and self._island.is_breeding and now >= self._round_end + self._breeding_seconds

    def _trade_is_due(self, early: float) -> bool:
        return time.monotonic() - self._traded >= self._settings.config.migration.interval - early

    def _report_is_due(self, early: float) -> bool:
        rested = time.monotonic() - self._round_end >= SEARCH_PER_EXCHANGE * self._exchange_cost
        return rested and (bool(self._events) or self._trade_is_due(early))

    def _exchange(self, link: CoordinatorLink, deadline: float, trading: bool, last: bool = False) -> None:
        began, cpu = time.monotonic(), time.thread_time()
        if trading:
            self._traded = began
        link.send(self._report(began - self._zero, deadline - began, trading))
        # Work on a walk that is about to be replaced would be lost. A silent coordinator is waited for once.
        waits = last or (self._island.wants_to_walk and self._answered)
        self._answered = False
        patience = REPLY_SECONDS + REPLY_SECONDS_AN_OPERATION * len(self._problem.operations) * (not last)
        sent, reply = time.monotonic(), link.receive(patience if waits else 0.0)
        if waits:
            self._walk.note_wait(time.monotonic() - sent)
        self._obey(reply)
        self._exchange_cost, self._round_end = time.thread_time() - cpu, time.monotonic()
        if self._island.wants_to_walk:
            self._round_end += self._walk.round_seconds(self._round_end - self._zero)

    def _report(self, spent: float, left: float, trading: bool) -> Report:
        island, migration = self._island, self._settings.config.migration
        events, self._events = self._events, []
        report = Report(self._index, time.monotonic() - self._zero, events=events)
        report.walk = self._walk.report(spent, left)
        report.walks_soon = island.will_walk and not report.walk
        if self._team > 1 and (population := island.coarse.population):
            report.offspring = EliteBatch(population.take_offspring())
        if self._team > 1 and (rules := island.coarse.rules):
            report.rules = encode_rules(rules.take_rules())
        report.trading = trading and (self._mixed or not island.wants_to_walk)
        is_news = self._record is None or island.best.score < self._record
        if report.trading or (
            is_news and (trading or not island.walker or spent >= self._walk.stage_end - 1e-6)
        ):
            report.best = Migrants.of(island.best)
        if report.trading:
            report.recipe, report.stalled = msgspec.to_builtins(island.recipe), island.stalled
            if migration.topology != "none":
                emigrants = island.emigrants(migration.migrants, migration.selection)
                only_best = len(emigrants) == 1 and emigrants[0] is island.best  # then it travels once
                report.emigrants = report.best if only_best else Migrants.of(*emigrants)
        return report

    def _obey(self, reply: Reply | None) -> None:
        if reply is None or self._island.finished:
            return
        self._answered, self._record = True, reply.record
        if elites := self._open(*reply.spliced):
            self._island.receive(elites, "worst")
        try:
            self._follow(reply)
        except ValueError as error:
            self._warn(f"a walk sent to it was dropped: {error}")
        if population := self._island.coarse.population:
            population.add_offspring(self._open(*reply.offspring))
        self._take_rules(reply)
        for source, batch in reply.migrants:
            if migrants := self._open(batch):
                self._island.receive(migrants, self._settings.config.migration.replacement)
                self._note_migration(min(migrants, key=lambda migrant: migrant.score), source)
        if elites := self._open(*reply.renewal):
            self._island.renew(elites, _as_recipe(reply.recipe))

    def _take_rules(self, reply: Reply) -> None:
        if rules := self._island.coarse.rules:
            # A better rule would come too late for the others.
            rules.tally.done |= reply.annealing_has_begun
            try:
                rules.add_rules([rule for batch in reply.rules for rule in decode_rules(batch)])
            except ValueError as error:
                self._warn(f"rules sent to it were dropped: {error}")

    def _follow(self, reply: Reply) -> None:
        if reply.annealing_is_over:
            self._island.stop_walking()
        elif reply.walk:
            adopted, source = self._walk.follow(reply.walk), reply.walk.assignment.source
            # The history shows a walk's migrations as often as those of elites, not round by round.
            is_due = time.monotonic() - self._noted >= self._settings.config.migration.interval
            if adopted and source is not None and is_due:
                self._noted, worth = time.monotonic(), score(self._problem, adopted)
                self._note_migration(Elite(adopted, worth, self._island.recipe.name, "resampling"), source)

    def _note_migration(self, migrant: Elite, source: int) -> None:
        if source != self._index:
            self._events.append(event_of(migrant, self._index, time.monotonic() - self._zero, source))
        self._recorded = min(self._recorded, migrant.score)  # another's find is no improvement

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
            engine = SavedEngine.of(island.snapshot())
            saved = SavedIsland(engine, Migrants.of(island.best), statistics, island.finished)
        warnings, self._warnings = self._warnings, []
        return TurnResult(statistics, island.finished, saved, warnings)


def _as_recipe(fields: dict[str, object] | None) -> Recipe | None:
    """None keeps the island's own, which also serves if another release wrote the fields."""
    try:
        return msgspec.convert(fields, Recipe | None)
    except msgspec.ValidationError:
        return None
