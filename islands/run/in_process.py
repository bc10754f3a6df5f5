"""Searching in the calling process: the whole run for one island, and any run's first seconds."""

import time
from collections.abc import Callable

from islands.migration.coordinator import Coordinator
from islands.migration.messages import Reply, Report, Turn, TurnResult
from islands.migration.runner import Runner
from islands.run.lockstep import Meeting
from islands.run.state import Run

IDLE_SECONDS = 0.05


class DirectLink:
    def __init__(self, coordinator: Coordinator) -> None:
        self._coordinator = coordinator
        self._reply: Reply | None = None

    def send(self, report: Report) -> None:
        self._reply = self._coordinator.exchange(report)

    def receive(self, timeout: float) -> Reply | None:
        reply, self._reply = self._reply, None
        return reply


def search_timed(run: Run, relieved: Callable[[], bool]) -> None:
    """Run island 0 until the run ends or Ray is ready for it, and leave its state in `run`."""
    coordinator = run.new_coordinator(count=1)
    runner, link = Runner(run.problem, run.settings, run.start(0)), DirectLink(coordinator)

    def enough() -> bool:
        return run.stop.requested or run.is_optimal(runner.best.score) or relieved()

    closing = False
    while not closing:
        closing = run.ending() is not None or relieved()
        turn = run.timed_turn(0, closing)
        run.absorb(0, runner.search(turn, link, enough))
        run.hear(coordinator.news(run.best.score, save=closing or turn.save))
        run.tick()
        if 0 in run.finished and not run.ending():
            time.sleep(IDLE_SECONDS)


class LocalIslands:
    """All islands one after another, to the same effect as on Ray, until Ray is ready."""

    def __init__(self, run: Run, relieved: Callable[[], bool]) -> None:
        self._run, self._relieved = run, relieved
        self._coordinator = run.new_coordinator(run.count)
        self._runners: dict[int, Runner] = {}

    def can_go_on(self) -> bool:
        return not (self._run.stop.requested or self._relieved())

    def work(self, turns: Callable[[int], Turn], first: bool) -> dict[int, TurnResult] | None:
        run, results = self._run, {}
        for island in range(run.count):
            if island not in self._runners:
                self._runners[island] = Runner(run.problem, run.settings, run.start(island))
            results[island] = self._runners[island].work_round(turns(island), lambda: not self.can_go_on())
            if not self.can_go_on():
                return None
        return results

    def meet(self, reports: list[Report], first: bool, last: bool) -> Meeting:
        replies = self._coordinator.meet(reports)
        return replies, self._coordinator.news(self._run.best.score, save=True) if last else None

    def rewind(self) -> None:
        """Nothing here fails, so an epoch is given up only when the search in this process ends."""
