"""Searching in the calling process: the whole run for one island, and any run's first seconds."""

import time
from collections.abc import Callable

from islands.migration.coordinator import Coordinator
from islands.migration.messages import Reply, Report, TurnResult
from islands.migration.runner import Runner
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


def search_epochs(run: Run, relieved: Callable[[], bool]) -> None:
    """Run all islands one after another, to the same effect as on Ray, until the run ends or Ray is ready."""
    coordinator = run.new_coordinator(run.count)
    runners: dict[int, Runner] = {}

    def abandoned() -> bool:
        return run.stop.requested or relieved()

    while not run.ending():
        outcomes = {}
        for island in range(run.count):
            if abandoned() or run.left() <= 0:
                break
            if island not in runners:
                runners[island] = Runner(run.problem, run.settings, run.start(island))
            outcomes[island] = runners[island].epoch(run.epoch_turn(island), abandoned)
        if abandoned():
            return  # half an epoch is dropped, so that the next attempt repeats it exactly
        replies = coordinator.meet(reports_of(outcomes))
        run.end_epoch(outcomes, replies, coordinator.news(run.best.score, save=True))


def deal_first_slices(run: Run) -> None:
    """Before epochs, give slices to islands that have none coming."""
    if run.settings.slicing and len(run.replies) != run.count:
        coordinator = run.new_coordinator(run.count)
        run.replies = coordinator.first_replies()
        run.hear(coordinator.news(run.best.score, save=True))


def reports_of(outcomes: dict[int, TurnResult]) -> list[Report]:
    return [outcome.report for outcome in outcomes.values() if outcome.report]
