"""Drive the real coordinator actor with simulated islands, and report its load and their waiting.

    python scripts/coordinator_load.py INSTANCE [--islands 256] [--seconds 40]

Each simulated island gives back the walk or the slice that it got, as often as the coordinator asks it to. So
the coordinator validates, splices, prices and cuts as in a real run. The driver makes its usual visits. The
load is the CPU time of the coordinator's whole process, Ray's threads included.
"""

import argparse
import contextlib
import heapq
import pickle
import random
import time
from pathlib import Path
from typing import Any

from bench.process import compile_first

from islands.cluster.connection import Connection
from islands.engines.annealing.walker import Reading
from islands.engines.elite import Elite
from islands.engines.recipes.catalogue import choose_recipes
from islands.engines.slices.rows import FREE, GENE, ROW
from islands.engines.starts.first import first_elite
from islands.formats import read
from islands.formats.config import Config
from islands.migration.messages import Migrants, Report, SavedCoordinator, SearchSettings, WalkReport
from islands.migration.row_wire import RowBatch
from islands.model.arrays import build_problem

VISIT_SECONDS, VISITS_A_SAVE = 0.25, 10
DRIVER = -1


class Islands:
    """They all wait for their replies at once, so a busy coordinator delays many."""

    def __init__(self, coordinator: Any, count: int, seconds: float) -> None:
        self.exchanges, self.traffic, self.waited, self.slices = 0, 0, 0.0, set[int]()
        self._coordinator, self._count, self._seconds = coordinator, count, seconds
        self._due = [(0.0, DRIVER), *((2 * island / count, island) for island in range(count))]
        self._walks = {island: WalkReport(0.0, 0.0) for island in range(count)}
        self._calls: dict[Any, tuple[int, float]] = {}

    def drive(self, start: Elite) -> None:
        import ray

        began, visits = time.monotonic(), 0
        while (now := time.monotonic() - began) < self._seconds:
            while self._due[0][0] <= now:
                if (island := heapq.heappop(self._due)[1]) != DRIVER:
                    self._report(island, now)
                    continue
                self._coordinator.news.remote(
                    self._count, start.score, (visits := visits + 1) % VISITS_A_SAVE == 0
                )
                heapq.heappush(self._due, (now + VISIT_SECONDS, DRIVER))
            if not self._calls:
                time.sleep(self._due[0][0] - now)
            elif ray.wait([call := next(iter(self._calls))], timeout=self._due[0][0] - now)[0]:
                self._follow(ray.get(call), *self._calls.pop(call), time.monotonic() - began)

    def _report(self, island: int, now: float) -> None:
        walk = self._walks[island]
        walk.spent, walk.left, walk.reading = (
            now,
            self._seconds - now,
            Reading(1.0, random.random(), 0, 0, 1, 1),
        )
        sent = pickle.dumps(Report(island, now, walk=walk))
        self._calls[self._coordinator.exchange.remote(sent)] = island, now
        self.traffic += len(sent)

    def _follow(self, received: bytes, island: int, asked: float, now: float) -> None:
        reply, walk = pickle.loads(received).walk, self._walks[island]
        walk.stage, walk.slice, walk.latency = reply.assignment.stage, reply.assignment.slice, now - asked
        if reply.genes:
            walk.genes = reply.genes
        elif reply.rows:
            rows = reply.rows.open(ROW)
            walk.genes = RowBatch(rows[rows["role"] == FREE][list(GENE.names or ())].astype(GENE))
        self.exchanges, self.traffic = self.exchanges + 1, self.traffic + len(received)
        self.waited += now - asked
        self.slices.add(walk.slice)
        heapq.heappush(self._due, (now + reply.seconds, island))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("instance", type=Path, help="large enough for the shared annealing to fill the run")
    parser.add_argument("--islands", type=int, default=256)
    parser.add_argument("--seconds", type=int, default=40)
    asked = parser.parse_args()
    compile_first()
    problem = build_problem(read(asked.instance))
    settings, start = SearchSettings(0, choose_recipes(problem, None, {}, ""), Config()), first_elite(problem)
    with contextlib.closing(Connection(None)) as connection:
        connection.open()
        import ray

        from islands.cluster.actors import CoordinatorActor, share, spawn

        node = ray.get_runtime_context().get_node_id()
        coordinator = spawn(CoordinatorActor, share(problem), settings, node=node, cpus=0)
        coordinator.warm_up.remote(Migrants.of(start))
        coordinator.load.remote(asked.islands, Migrants.of(start), SavedCoordinator(start.score))
        before = ray.get(coordinator.__ray_call__.remote(lambda _: time.process_time()))
        (islands := Islands(coordinator, asked.islands, asked.seconds)).drive(start)
        cpu = ray.get(coordinator.__ray_call__.remote(lambda _: time.process_time())) - before
    print(f"{asked.islands} islands, {len(start.chromosome.order)} operations, {len(islands.slices)} slices")
    print(f"{islands.exchanges} exchanges, each {islands.traffic / islands.exchanges / 1000:.1f} kB")
    print(f"load {cpu / asked.seconds:.1%} of one core")
    print(f"islands wait for {islands.waited / asked.islands / asked.seconds:.1%} of their time")


if __name__ == "__main__":
    main()
