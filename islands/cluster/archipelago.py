"""The driver's loops over islands on Ray: free-running under a time limit, in lockstep under epochs."""

import time

import ray

from islands.cluster.fleet import Fleet
from islands.cluster.hub import Hub
from islands.cluster.messages import News, Outcome, Reply
from islands.cluster.nodes import Nodes
from islands.run.in_process import deal_first_slices, reports_of
from islands.run.state import Run

POLL_SECONDS = 0.1
NEWS_SECONDS = 0.25
LATE_SECONDS = 1.0  # how long after the end of search an island's last word is waited for
STOPPING_SECONDS = 2.5  # the same after a signal or a proof, which find islands in mid-turn
WORTH_HANDING_OVER = 0.7  # seconds of search left; with fewer, the caller's island does better to finish
COORDINATOR = -1  # stands for the coordinator among the islands' numbers


class Archipelago:
    def __init__(self, run: Run, home_only: bool, fills_cluster: bool) -> None:
        self._run, self._fills_cluster = run, fills_cluster
        problem = ray.put(run.problem)  # once; the driver owns it, and outlives every actor
        self.nodes = Nodes(run.listener, home_only)
        self.fleet = Fleet(run, self.nodes, problem, elastic=fills_cluster and not run.manifest.epochs)
        self.hub = Hub(run, self.nodes, problem)
        self._asked_at = 0.0

    def is_ready(self) -> bool:
        """Whether Ray can take over from the caller's island at once. Each call moves the start along."""
        self.fleet.review()
        self.fleet.collect(0.0)
        idle = self.fleet.idle()
        ready = self.hub.is_up() and (0 in idle or (0 in self._run.finished and bool(idle)))
        self._run.clock.hold(not ready and self.nodes.compiling and not self.nodes.hosts())
        return ready and self._run.left() > WORTH_HANDING_OVER

    def search(self) -> None:
        if self._run.manifest.epochs:
            self._search_epochs()
        else:
            self._search_timed()

    def close(self) -> None:
        self.fleet.close()
        self.hub.close()
        self.nodes.close()

    def _search_timed(self) -> None:
        run, fleet = self._run, self.fleet
        closed: set[int] = set()  # the islands whose last turn has been given
        while not run.ending():
            coordinator = self.hub.handle()
            for island in fleet.idle():
                if island not in run.finished and island not in closed:
                    turn = run.timed_turn(island)
                    fleet.give(island, turn, coordinator)
                    closed.update([island] if turn.last else [])
            self._absorb(fleet.collect(min(POLL_SECONDS, max(run.left(), 0.0))))
            self._follow_coordinator()
            fleet.review()
            run.tick()
        self._last_exchange(closed)

    def _absorb(self, outcomes: dict[int, Outcome]) -> None:
        for island, outcome in outcomes.items():
            self._run.absorb(island, outcome)
            if outcome.saved:  # so the best gets home even while the coordinator is down
                self._run.consider(outcome.saved.best)

    def _follow_coordinator(self) -> None:
        run, hub = self._run, self.hub
        if news := hub.answer(0.0):
            run.hear(news)
        if not hub.busy and time.monotonic() - self._asked_at >= NEWS_SECONDS:
            self._asked_at = time.monotonic()
            hub.ask("news", run.count, run.best.score, run.save_due(COORDINATOR))

    def _last_exchange(self, closed: set[int]) -> None:
        """Annealing finds its best last, so every island is heard once more, unless it keeps us waiting."""
        run, fleet, hub = self._run, self.fleet, self.hub
        deadline = time.monotonic() + self._grace()
        while time.monotonic() < deadline:
            working = {island for island, seat in fleet.seats.items() if seat.loaded}
            for island in working.intersection(fleet.idle()) - closed:
                fleet.give(island, run.timed_turn(island, closing=True), hub.handle())
                closed.add(island)
            if working.issubset(fleet.idle()):
                break
            self._absorb(fleet.collect(POLL_SECONDS / 2))
        deadline = time.monotonic() + LATE_SECONDS + run.reserve / 5
        for _ in range(2):  # an older question may still be open
            hub.ask("news", run.count, run.best.score, True)
            if news := hub.answer(max(deadline - time.monotonic(), 0.0)):
                run.hear(news)

    def _grace(self) -> float:
        """A huge instance has a long reserve, and its steps and messages are long in proportion."""
        return (LATE_SECONDS if self._run.left() <= 0 else STOPPING_SECONDS) + self._run.reserve / 5

    def _search_epochs(self) -> None:
        run = self._run
        if self._fills_cluster:
            run.count = max(run.count, self.nodes.expected_cpus())
        deal_first_slices(run)
        while not run.ending():
            outcomes = self._epoch()
            meeting = None if run.stop.requested else self._meet(outcomes)
            if meeting:
                run.end_epoch(outcomes, *meeting)
            elif not run.stop.requested:
                self._absorb(outcomes)

    def _epoch(self) -> dict[int, Outcome]:
        """An island that fails does the same epoch again, from the same state."""
        run, fleet = self._run, self.fleet
        outcomes: dict[int, Outcome] = {}
        while len(outcomes) < run.count and self._may_wait():
            for island in fleet.idle():
                if island not in outcomes:
                    fleet.give(island, run.epoch_turn(island))
            outcomes |= fleet.collect(POLL_SECONDS)
            fleet.review()
            run.tick()
        return outcomes

    def _meet(self, outcomes: dict[int, Outcome]) -> tuple[dict[int, Reply], News] | None:
        """A coordinator that fails is rebuilt as it was before the meeting, and asked again."""
        run, hub = self._run, self.hub
        while self._may_wait(extra=LATE_SECONDS):
            hub.ask("meet", reports_of(outcomes), run.best.score)
            if hub.handle() is None:
                time.sleep(POLL_SECONDS)
                self.fleet.review()
            elif meeting := hub.answer(POLL_SECONDS):
                return meeting
        return None

    def _may_wait(self, extra: float = 0.0) -> bool:
        run = self._run
        return not run.stop.requested and -run.left() < self._grace() + extra
