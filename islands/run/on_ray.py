"""The driver's loops over islands on Ray: free-running under a time limit, in lockstep under epochs."""

import time
from collections.abc import Callable

from islands.cluster.actors import share
from islands.cluster.coordinator_client import CoordinatorClient
from islands.cluster.island_pool import IslandPool
from islands.cluster.metrics import Gauges
from islands.cluster.nodes import Nodes
from islands.migration.messages import Report, Turn, TurnResult
from islands.run import lockstep
from islands.run.island_count import useful_islands
from islands.run.state import Run

POLL_SECONDS = 0.1
NEWS_SECONDS = 0.25
LATE_SECONDS = 1.0  # how long after the end of search an island's last word is waited for
STOPPING_SECONDS = 3.3  # the same after a signal or a proof, which find islands in mid-turn
WORTH_HANDING_OVER = 0.7  # seconds of search left; with fewer, the caller's island does better to finish
SILENT_SECONDS = 8.0  # with no word from any island; Ray may take a minute to give up a silent node
COORDINATOR = -1  # stands for the coordinator among the islands' numbers


class RaySearch:
    def __init__(self, run: Run, home_only: bool, fills_cluster: bool) -> None:
        self._run = run
        self._wanted = useful_islands(run.problem, run.best.chromosome) if fills_cluster else 0
        problem = share(run.problem)
        self.nodes = Nodes(run.listener, home_only)
        self.pool = IslandPool(run, self.nodes, problem, wanted=0 if run.manifest.epochs else self._wanted)
        self.client = CoordinatorClient(run, self.nodes, problem)
        self.has_searched = False
        self._asked_at = 0.0
        self._told_of_no_workers = False
        self._gauges = None if home_only else Gauges(run.manifest.instance)
        run.on_tick.append(self._count)

    def _count(self) -> None:
        run = self._run
        run.nodes = len(self.nodes.hosts())
        if self._gauges and not self.nodes.head.is_lost:
            faults = getattr(run.listener, "faults", 0)
            self._gauges.set(
                best_value=run.best.score.value, nodes=run.nodes, islands=run.count, faults=faults
            )

    def is_ready(self) -> bool:
        """Whether Ray can take over from the caller's island at once. Each call moves the start along."""
        self.pool.review()
        self.pool.collect(0.0)
        idle = self.pool.idle()
        # At the first handover the caller's island must not pause. Later, its own node may be the silent one.
        first_will_do = self.has_searched or 0 in self._run.finished
        ready = self.client.is_up() and (0 in idle or (first_will_do and bool(idle)))
        self._run.clock.hold(not ready and self.nodes.compiling and not self.nodes.hosts())
        if self.pool.has_no_node and not (self.nodes.compiling or self._told_of_no_workers):
            self._told_of_no_workers = True
            self._run.listener.announce("The cluster has no worker yet. The run asks for some.")
        return ready and self._run.left() > WORTH_HANDING_OVER

    def search(self) -> None:
        """Until the run ends, or no island is left at work. Then the caller searches until `is_ready`."""
        run = self._run
        if self.has_searched:
            run.listener.note("The cluster's workers take over the search again.")
        self.has_searched = self._told_of_no_workers = True
        if run.manifest.epochs:
            self._search_epochs()
        else:
            while self._search_timed() and not run.ending():
                self.rewind()  # the quench has gained, so there is patience again
        if not run.ending():
            self.rewind()
            run.listener.warn("no worker of the cluster answers; this process searches until one does")

    def close(self) -> None:
        self.pool.close()
        self.client.close()
        self.nodes.close()

    def _search_timed(self) -> bool:
        """False if no island is left at work."""
        run, pool = self._run, self.pool
        closed: set[int] = set()  # the islands whose last turn has been given
        heard_at = time.monotonic()
        while not run.ending():
            coordinator = self.client.handle()
            for island in pool.idle():
                if island not in run.finished and island not in closed:
                    turn = run.timed_turn(island)
                    pool.give(island, turn, coordinator)
                    closed.update([island] if turn.last else [])
            outcomes = pool.collect(min(POLL_SECONDS, max(run.left(), 0.0)))
            self._absorb(outcomes)
            if outcomes or self.nodes.home_only:
                heard_at = time.monotonic()
            elif pool.has_no_node or time.monotonic() - heard_at > SILENT_SECONDS + run.reserve:
                return False
            self._follow_coordinator()
            pool.review()
            run.tick()
        self._last_exchange(closed)
        return True

    def _absorb(self, outcomes: dict[int, TurnResult]) -> None:
        for island, outcome in outcomes.items():
            self._run.absorb(island, outcome)
            if outcome.saved:  # so the best gets home even while the coordinator is down
                self._run.consider(outcome.saved.best)

    def _follow_coordinator(self) -> None:
        run, client = self._run, self.client
        if news := client.answer(0.0):
            run.hear(news)
        if not client.busy and time.monotonic() - self._asked_at >= NEWS_SECONDS:
            self._asked_at = time.monotonic()
            client.ask("news", run.count, run.best.score, run.save_due(COORDINATOR))

    def _last_exchange(self, closed: set[int]) -> None:
        """Annealing finds its best last, so every island is heard once more, unless it keeps us waiting."""
        run, pool, client = self._run, self.pool, self.client
        deadline = time.monotonic() + self._grace()
        while time.monotonic() < deadline:
            run.tick()  # after a signal, that stores the best before any quench
            working = {island for island, handle in pool.handles.items() if handle.loaded}
            for island in working.intersection(pool.idle()) - closed:
                pool.give(island, run.timed_turn(island, closing=True), client.handle())
                closed.add(island)
            if working.issubset(pool.idle()):
                break
            self._absorb(pool.collect(POLL_SECONDS / 2))
        deadline = time.monotonic() + LATE_SECONDS + run.reserve / 5
        for _ in range(2):  # an older question may still be open
            client.ask("news", run.count, run.best.score, True)
            if news := client.answer(max(deadline - time.monotonic(), 0.0)):
                run.hear(news)

    def _grace(self) -> float:
        """A huge instance has a long reserve, and its steps and messages are long in proportion."""
        return (LATE_SECONDS if self._run.left() <= 0 else STOPPING_SECONDS) + self._run.reserve / 5

    def _search_epochs(self) -> None:
        run = self._run
        run.count = max(run.count, min(self.nodes.expected_cpus(), self._wanted))
        self._wanted = 0  # epochs need the same islands throughout
        lockstep.search(run, self)

    def can_go_on(self) -> bool:
        run = self._run
        return (
            not (run.stop.requested or self.pool.has_no_node) and -run.left() < self._grace() + LATE_SECONDS
        )

    def work(self, turns: Callable[[int], Turn], first: bool) -> dict[int, TurnResult] | None:
        """Only the first round of an epoch can be done by an island that starts from its saved state."""
        run, pool = self._run, self.pool
        results: dict[int, TurnResult] = {}
        while len(results) < run.count:
            if not self.can_go_on() or not (first or pool.all_loaded()):
                return None
            for island in pool.idle():
                if island not in results:
                    pool.give(island, turns(island))
            results |= pool.collect(POLL_SECONDS)
            pool.review()
            run.tick()
        return results

    def meet(self, reports: list[Report], first: bool, last: bool) -> lockstep.Meeting | None:
        """Likewise, a coordinator that has restarted knows only how things stood before the first round."""
        run, client = self._run, self.client
        while self.can_go_on() and (first or client.is_loaded):
            client.ask("meet", reports, run.best.score, last)
            if client.handle() is None:
                time.sleep(POLL_SECONDS)
                self.pool.review()
            elif meeting := client.answer(POLL_SECONDS):
                return meeting
        return None

    def rewind(self) -> None:
        self.pool.unload()
        self.client.unload()
