"""The coordinator's logic, as a plain object: it keeps the best schedule and routes elites and walks."""

import msgspec

from decode.chromosome import Score
from decode.problem import Problem
from islands.engines.elite import Elite
from islands.migration import thinning
from islands.migration.messages import (
    CoordinatorUpdate,
    Mailbox,
    Migrants,
    Reply,
    Report,
    SavedCoordinator,
    SavedEngine,
    SearchSettings,
)
from islands.migration.relay import Relay, RuleRelay
from islands.migration.shared_annealing import SharedAnnealing
from islands.migration.slicer import SPLICE
from islands.migration.topology import sources
from islands.migration.wire import EliteBatch
from islands.model.result import Event

MOST_SOURCES = 4  # a torus has four; of more, the best four deliver, so a trade costs the same at any size
RENEWAL_ELITES = 4


class Coordinator:
    def __init__(
        self, problem: Problem, settings: SearchSettings, count: int, best: Elite, saved: SavedCoordinator
    ) -> None:
        self.best = best
        self._warnings: list[str] = []
        self._problem, self._settings, self._count = problem, settings, count
        self._mailboxes = _copy_mailboxes(saved.mailboxes)
        self._history = list(saved.history)
        self._last_heard = Report(0, 0.0)
        self._annealing = self._restore_annealing(saved.annealing)
        # In lockstep all is delivered in the same meeting, so none of it is saved.
        self._offspring, self._rules = Relay[EliteBatch](), RuleRelay(problem)

    def exchange(self, report: Report) -> Reply:
        """Serve one island at once, with whatever the others last left for it."""
        return self.meet([report])[report.island]

    def meet(self, reports: list[Report]) -> dict[int, Reply]:
        """Serve all islands together. The replies do not depend on who came first."""
        reports = sorted(reports, key=lambda report: report.island)
        for report in reports:
            self._take(report)
        walks = [(report, report.walk) for report in reports if report.walk]
        if walks:
            report, walk = walks[0]
            self._last_heard = report
            self._keep_splice(self._annealing.advance(walk.spent + walk.left, self.best, self._count))
        return {report.island: self._answer(report) for report in reports}

    def resize(self, count: int) -> None:
        self._count = count

    def news(self, known: Score, save: bool) -> CoordinatorUpdate:
        if save:
            self._keep_splice(self._annealing.settle())
        warnings, self._warnings = self._warnings + self._annealing.take_warnings(), []
        best = Migrants.of(self.best) if self.best.score < known else None
        return CoordinatorUpdate(best, self._save() if save else None, warnings)

    def _save(self) -> SavedCoordinator:
        mailboxes, annealing = _copy_mailboxes(self._mailboxes), SavedEngine.of(self._annealing.save())
        return SavedCoordinator(self.best.score, mailboxes, list(self._history), annealing)

    def _restore_annealing(self, saved: SavedEngine | None) -> SharedAnnealing:
        annealing = SharedAnnealing(self._problem, self._settings, self.best)
        try:
            if saved:
                annealing.restore(saved.open(self._problem))
        except Exception as error:  # state from another release may fail in any way
            self._warnings.append(f"the saved annealing cannot be restored ({error!r}); it begins anew")
            return self._restore_annealing(None)
        return annealing

    def _take(self, report: Report) -> None:
        self._record(report.events)
        if report.offspring:
            self._offspring.post(report.island, report.offspring)
        if report.trading and report.best:
            mailbox = self._mailboxes.setdefault(report.island, Mailbox(report.best, report.recipe))
            mailbox.best, mailbox.recipe = report.best, report.recipe
            if report.emigrants:
                mailbox.emigrants = report.emigrants
                mailbox.trades += 1
        try:
            if report.rules:
                self._rules.post(report.island, report.rules)
            if report.walk:
                self._annealing.take(report.island, report.walk)
            if report.best and report.best.score < self.best.score:
                for elite in report.best.batch.open_and_score(self._problem):
                    if self._keep(elite):
                        self._annealing.consider(elite)
        except ValueError as error:
            self._warnings.append(f"what island {report.island} sent was dropped: {error}")

    def _keep(self, elite: Elite) -> bool:
        better = elite.score < self.best.score
        if better:
            self.best = elite
        return better

    def _keep_splice(self, spliced: Elite | None) -> None:
        if spliced and self._keep(spliced):
            self._record([event_of(spliced, self._last_heard.island, self._last_heard.now)])

    def _record(self, events: list[Event]) -> None:
        self._history += events
        if len(self._history) > thinning.MOST_EVENTS:
            self._history = thinning.thin(self._history)

    def _answer(self, report: Report) -> Reply:
        reply = Reply()
        if report.trading and report.stalled:
            reply = self._renewal(report.island)
        elif report.trading:
            reply.migrants = self._migrants(report.island)
        if report.walk:
            reply.walk = self._annealing.answer(report.island)
            reply.annealing_is_over = reply.walk is None
            if reply.annealing_is_over and self.best.operator == SPLICE:
                reply.spliced = [EliteBatch([self.best])]
        if report.offspring:
            reply.offspring = self._offspring.collect(report.island, self._count)
        if report.rules:
            reply.rules = self._rules.collect(report.island, self._count)
            reply.annealing_has_begun = self._annealing.has_begun
        reply.record, reply.meet_soon = self.best.score, report.walks_soon
        return reply

    def _migrants(self, island: int) -> list[tuple[int, EliteBatch]]:
        mailbox = self._mailboxes[island]
        topology = self._settings.config.migration.topology
        waiting: list[tuple[Score, int, EliteBatch]] = []
        for source in sources(topology, island, self._count, self._settings.seed, mailbox.trades):
            other = self._mailboxes.get(source)
            if other and other.emigrants and other.trades != mailbox.seen.get(source):
                waiting.append((other.emigrants.score, source, other.emigrants.batch))
        chosen = [(source, batch) for _, source, batch in sorted(waiting)[:MOST_SOURCES]]
        mailbox.seen.update((source, self._mailboxes[source].trades) for source, _ in chosen)
        return chosen

    def _renewal(self, island: int) -> Reply:
        """Distinct elites and the leader's recipe; but without migration, islands stay on their own."""
        if self._settings.config.migration.topology == "none":
            return Reply(renewal=[self._mailboxes[island].best.batch])
        ranked = sorted(self._mailboxes.items(), key=lambda item: (item[1].best.score, item[0]))
        distinct = {self.best.score: Migrants.of(self.best).batch}
        for _, mailbox in ranked:
            distinct.setdefault(mailbox.best.score, mailbox.best.batch)
        return Reply(renewal=list(distinct.values())[:RENEWAL_ELITES], recipe=ranked[0][1].recipe)


def event_of(elite: Elite, island: int, seconds: float, source: int | None = None) -> Event:
    """An improvement, or with a `source` a migration."""
    return Event(
        seconds=round(seconds, 3),
        island=island,
        kind="improvement" if source is None else "migration",
        value=int(elite.score.value),
        feasible=bool(elite.score.feasible),
        recipe=elite.recipe,
        operator=elite.operator,
        source=source,
    )


def _copy_mailboxes(mailboxes: dict[int, Mailbox]) -> dict[int, Mailbox]:
    return {
        island: msgspec.structs.replace(mailbox, seen=dict(mailbox.seen))
        for island, mailbox in mailboxes.items()
    }
