"""Drive the real coordinator actor with simulated islands, and report its load.

    python scripts/coordinator_load.py INSTANCE [--islands 256] [--seconds 20]

Each simulated island reports a real walk as often as the coordinator asks it to, and the driver makes its
usual visits. The load is the CPU time of the coordinator's whole process, Ray's threads included.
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

from decode.chromosome import Chromosome
from decode.problem import Problem
from islands.cluster.connection import Connection
from islands.engines.catalogue import choose_recipes
from islands.engines.elite import Elite
from islands.engines.first import first_elite
from islands.engines.island import EPOCH_WORK, STEP_WORK, Island
from islands.engines.walker import Assignment, Reading
from islands.formats import read
from islands.formats.config import Config
from islands.migration.coordinator import event_of
from islands.migration.messages import Migrants, Report, SavedCoordinator, SearchSettings, WalkReport
from islands.migration.patch import Patch, checksum
from islands.model.arrays import build_problem

VISIT_SECONDS, VISITS_A_SAVE = 0.25, 10
DRIVER = -1
VARIANTS = 4


class Walks:
    """A few real continuations of each range of each period, which all its simulated islands draw from."""

    def __init__(self, problem: Problem, settings: SearchSettings, start: Elite) -> None:
        self._island = Island(problem, settings.recipes[0], 0, 0, start)
        self._known: dict[tuple[int, int, int], Chromosome] = {}

    def after(self, assignment: Assignment, genes: Chromosome) -> Chromosome:
        key = assignment.period, assignment.first, random.randrange(VARIANTS)
        if key not in self._known:
            self._island.walk(assignment, genes)
            self._island.advance(STEP_WORK // 4, EPOCH_WORK)
            self._known[key] = self._island.walker.current.copy()
        return self._known[key]


def drive(coordinator: Any, walks: Walks, start: Elite, islands: int, seconds: float) -> tuple[int, int]:
    """Returns the number of exchanges, and their bytes."""
    import ray

    began, exchanges, traffic, visits = time.monotonic(), 0, 0, 0
    queue = [(0.0, DRIVER), *((island / islands, island) for island in range(islands))]
    held: dict[int, tuple[Assignment, Chromosome]] = {}
    while queue[0][0] < seconds:
        due, island = heapq.heappop(queue)
        time.sleep(max(began + due - time.monotonic(), 0))
        if island == DRIVER:
            coordinator.news.remote(islands, start.score, (visits := visits + 1) % VISITS_A_SAVE == 0)
            heapq.heappush(queue, (due + VISIT_SECONDS, DRIVER))
            continue
        walk, genes = WalkReport(due, seconds - due), None
        if island in held:
            given, old = held[island]
            genes, reading = walks.after(given, old), Reading(1.0, random.random(), 0.0, 0.0, 1.0, 1.0)
            walk.stage, walk.period, walk.reading = given.stage, given.period, reading
            walk.patch, walk.checksum = Patch.between(old, genes), checksum(genes)
        sent = pickle.dumps(Report(island, due, events=[event_of(start, island, due)], walk=walk))
        received = ray.get(coordinator.exchange.remote(sent))
        reply = pickle.loads(received).walk
        if reply.patch:
            genes = reply.patch.applied(genes, len(start.chromosome.order), reply.checksum)
        held[island] = reply.assignment, genes
        exchanges, traffic = exchanges + 1, traffic + len(sent) + len(received)
        heapq.heappush(queue, (due + max(reply.seconds, 0.5 * (due < 1)), island))
    return exchanges, traffic


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("instance", type=Path, help="large enough for the shared annealing to fill the run")
    parser.add_argument("--islands", type=int, default=256)
    parser.add_argument("--seconds", type=int, default=20)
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
        walks = Walks(problem, settings, start)
        exchanges, traffic = drive(coordinator, walks, start, asked.islands, asked.seconds)
        cpu = ray.get(coordinator.__ray_call__.remote(lambda _: time.process_time())) - before
    print(f"{asked.islands} islands, {len(start.chromosome.order)} operations")
    print(f"{exchanges} exchanges, each {traffic / exchanges / 1000:.1f} kB, {1000 * cpu / exchanges:.2f} ms")
    print(f"load {cpu / asked.seconds:.1%} of one core")


if __name__ == "__main__":
    main()
