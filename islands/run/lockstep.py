"""Epochs: all islands do the same work in each round, and meet after it. So a run repeats exactly."""

import functools
import time
from collections.abc import Callable
from typing import Protocol

from islands.engines.island import EPOCH_WORK
from islands.migration.messages import CoordinatorUpdate, Reply, Report, Round, Turn, TurnResult
from islands.run.state import Run

Meeting = tuple[dict[int, Reply], CoordinatorUpdate | None]

LONGEST_ROUND = 1.3  # rounds: the last of an epoch or a stage stretches rather than leave a sliver
WAITING_ROUNDS = 15  # an epoch, while islands pass on offspring or may join the annealing at any moment
MEASURED_SECONDS = 0.5  # of search, before its pace is trusted
MOST_WORK = 2**62


class Archipelago(Protocol):
    """The islands and their coordinator, here or on Ray. None means that the epoch cannot be completed."""

    def can_go_on(self) -> bool: ...

    def work(self, turns: Callable[[int], Turn], first: bool) -> dict[int, TurnResult] | None: ...

    def meet(self, reports: list[Report], first: bool, last: bool) -> Meeting | None:
        """After the `last` round of an epoch, the coordinator's update comes with the replies."""

    def rewind(self) -> None:
        """Go back to the run's record, which is that of the last epoch's end."""


def search(run: Run, islands: Archipelago) -> None:
    """Half an epoch is dropped, after a fault or a signal, so that the next attempt repeats it exactly."""
    budget = WorkBudget(run)
    while not run.ending() and islands.can_go_on():
        if not _epoch(run, islands, budget):
            islands.rewind()


class WorkBudget:
    """What the epochs leave to do; or what a time limit does, if that will clearly come first."""

    def __init__(self, run: Run) -> None:
        self._run = run
        self._began, self._done_before = time.monotonic(), run.epochs * EPOCH_WORK

    def left(self, done: int) -> int:
        planned = min((self._run.manifest.epochs or 0) * EPOCH_WORK - done, MOST_WORK)
        seconds, worked = time.monotonic() - self._began, done - self._done_before
        pace = worked / seconds if worked and seconds > MEASURED_SECONDS else EPOCH_WORK
        affordable = max(self._run.left(), 0.0) * pace
        return int(affordable) if 2 * affordable < planned else planned


def _epoch(run: Run, islands: Archipelago, budget: WorkBudget) -> bool:
    done, end = run.epochs * EPOCH_WORK, (run.epochs + 1) * EPOCH_WORK
    replies, first = run.replies, True
    while True:
        out_of_time = run.left() <= 0
        # With no replies in hand, a round of no work lets the islands ask for their first assignments.
        asking = first and (len(replies) < run.count or any(not reply.record for reply in replies.values()))
        work = 0 if out_of_time or asking else _round_work(replies, done, end)
        last, step = out_of_time or done + work == end, Round(work, done, max(budget.left(done), work))
        results = islands.work(functools.partial(_turn, run, step, last, replies), first)
        reports = [result.report for result in (results or {}).values() if result.report]
        meeting = islands.meet(reports, first, last) if results else None
        if not (results and meeting):
            return False
        (replies, update), done, first = meeting, done + work, False
        if update:
            run.end_epoch(results, replies, update)
            return True
        for warning in (warning for result in results.values() for warning in result.warnings):
            run.listener.warn(warning)


def _turn(run: Run, step: Round, last: bool, replies: dict[int, Reply], island: int) -> Turn:
    return Turn(run.clock.now(), run.left(), round=step, last=last, reply=replies.get(island))


def _round_work(replies: dict[int, Reply], done: int, end: int) -> int:
    """A whole epoch, unless the shared annealing wants to meet sooner."""
    walk = next((reply.walk for reply in replies.values() if reply.walk), None)
    if walk is None:
        soon = any(reply.meet_soon for reply in replies.values())
        return min(end - done, EPOCH_WORK // WAITING_ROUNDS) if soon else end - done
    wanted, stage_left = int(walk.seconds * EPOCH_WORK), round(walk.assignment.end * EPOCH_WORK) - done
    left = min(end - done, stage_left) if stage_left > 0 else end - done
    return left if left < LONGEST_ROUND * wanted else wanted
