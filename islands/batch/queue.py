"""Handing a batch's instances to the cluster's solvers, and again if a solver fails."""

import time
from collections import Counter, deque
from collections.abc import Generator, Iterator, Sequence

from msgspec.structs import replace

from islands.batch.items import BatchItem, BatchOutcome, refused, solve_item, with_share_of
from islands.cluster.nodes import Nodes
from islands.cluster.solver_pool import SolverPool
from islands.control.context import RunContext
from islands.model.errors import IslandsError

STOPPING_SECONDS = 7.0
SOLVER_START_SECONDS = 2.5


class BatchQueue:
    """Without a number of islands, each instance gets an equal share of the CPUs, and at least one."""

    def __init__(
        self,
        items: Sequence[BatchItem],
        context: RunContext,
        home_cpus: int | None,
        until: float | None = None,
    ) -> None:
        self._waiting, self._clock, self._until = deque(items), context.clock, until
        self._stop, self._listener = context.stop, context.listener
        self._nodes = Nodes(context.listener, home_only=home_cpus is not None, home_cpus=home_cpus or 1)
        self._pool = SolverPool(self._nodes, context.listener)
        self._told_of_waiting = False
        self._failures: Counter[str] = Counter()
        self._islands = items[0].manifest.islands or 0

    def outcomes(self) -> Generator[BatchOutcome, None, None]:
        try:
            while (self._waiting or self._pool.owes_an_answer) and not self._stop.requested:
                self._nodes.review()
                self._hand_out()
                yield from self._collect()
            self._pool.request_stop()
            deadline = time.monotonic() + STOPPING_SECONDS
            while self._pool.busy() and time.monotonic() < deadline:
                yield from self._collect()
            # Writing may have used up that time, and what has finished meanwhile is still wanted.
            yield from self._collect()
        finally:
            self._pool.release(busy_too=True)
            self._nodes.close()

    def _hand_out(self) -> None:
        if self._nodes.hosts() and self._nodes.settled:
            self._islands = self._islands or self._share()
            if self._until is not None:
                self._share_time(self._until - self._clock.now() - SOLVER_START_SECONDS)
            while self._waiting and self._submit(self._waiting[0]):
                self._waiting.popleft()
        idle = self._nodes.settled and not (self._nodes.hosts() or self._nodes.compiling or self._pool.busy())
        if idle and not self._told_of_waiting:
            self._listener.announce("The cluster has no node with CPUs. The batch waits for one.")
        self._told_of_waiting = idle
        if not self._waiting:  # so that an autoscaler may let their nodes go
            self._pool.release()
        self._nodes.ask_for(len(self._waiting) * max(self._islands, 1))

    def _share_time(self, seconds: float) -> None:
        """Once, and equally."""
        at_once = sum(max(1, node.cpus // self._islands) for node in self._nodes.hosts())
        turns, self._until = -(-len(self._waiting) // at_once), None
        self._waiting = deque(with_share_of(item, seconds, turns, self._islands) for item in self._waiting)

    def _submit(self, item: BatchItem) -> bool:
        sized = replace(item, manifest=replace(item.manifest, islands=self._islands))
        return self._pool.submit(solve_item, sized, self._islands)

    def _share(self) -> int:
        manifest, widest = self._waiting[0].manifest, max(node.cpus for node in self._nodes.hosts())
        share = min(self._nodes.expected_cpus() // len(self._waiting), widest)
        return max(share, len(manifest.recipes or manifest.config.recipes), 1)

    def _collect(self) -> Iterator[BatchOutcome]:
        for item, outcome, failure, to_blame in self._pool.collect():
            self._failures[item.row.schedule] += to_blame
            if not failure:
                yield outcome
            elif self._failures[item.row.schedule] > item.manifest.config.faults.retries:
                error = IslandsError(f"its solver failed again and again: {failure}")
                yield BatchOutcome(refused(item.row, error))
            else:
                self._listener.warn(f"{item.row.instance}: its solver stopped ({failure}); it starts again")
                self._waiting.append(item)
