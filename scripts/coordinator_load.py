"""Drive the real coordinator actor with simulated islands, and report its load.

    python scripts/coordinator_load.py INSTANCE [--islands 256] [--seconds 20] [--topology ring] [--slicing]

Each simulated island sends a real report once an interval, and the driver makes its usual visits. The load
is the CPU time of the coordinator's whole process, Ray's threads included, so a busy machine hardly moves it.
"""

import argparse
import contextlib
import pickle
import time
from pathlib import Path
from typing import Any

import msgspec
from bench.process import compile_first

from islands.cluster.connection import Connection
from islands.engines.catalogue import choose_recipes
from islands.engines.elite import Elite
from islands.engines.first import first_elite
from islands.engines.island import STEP_WORK, Island
from islands.formats import read
from islands.formats.config import load_config
from islands.migration.coordinator import event_of
from islands.migration.messages import Migrants, Report, SavedCoordinator, SearchSettings
from islands.model.arrays import build_problem

VISITS_A_SECOND = 4
VISITS_A_SAVE = 10


def improving_elites(problem: Any, settings: SearchSettings, count: int) -> list[Elite]:
    """Real bests, each better than the last, so that the coordinator has new records to vet."""
    island = Island(problem, settings.recipes[-1], 0, 0, first_elite(problem))
    elites = [island.best]
    for steps_left in range(10 * count, 0, -1):
        island.advance(STEP_WORK, steps_left * STEP_WORK)
        if island.best.score < elites[-1].score:
            elites.append(island.best)
    return elites


def drive(coordinator: Any, settings: SearchSettings, elites: list[Elite], islands: int, rounds: int) -> int:
    """Returns the number of migrants and slices delivered."""
    import ray

    recipe, delivered, began = msgspec.to_builtins(settings.recipes[0]), 0, time.monotonic()
    pieces: dict[int, Any] = {}
    for second in range(rounds):
        elite = elites[second * len(elites) // rounds]
        replies = []
        for island in range(islands):
            time.sleep(max(began + second + island / islands - time.monotonic(), 0))
            events = [event_of(elite, island, second), event_of(elite, island, second, source=0)]
            migrants = Migrants.of(elite)
            emigrants = None if settings.slicing else migrants
            report = Report(island, second, migrants, recipe, events, True, emigrants, pieces.get(island))
            replies.append(coordinator.exchange.remote(pickle.dumps(report)))
            if island % max(islands // VISITS_A_SECOND, 1) == 0:
                visit = (second * islands + island) * VISITS_A_SECOND // islands
                coordinator.news.remote(islands, elite.score, visit % VISITS_A_SAVE == 0)
        for island, reply in enumerate(map(pickle.loads, ray.get(replies))):
            delivered += len(reply.migrants) + bool(reply.piece)
            pieces[island] = reply.piece
    return delivered


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("instance", type=Path)
    parser.add_argument("--islands", type=int, default=256)
    parser.add_argument("--seconds", type=int, default=20)
    parser.add_argument("--topology", default="ring")
    parser.add_argument("--slicing", action="store_true")
    asked = parser.parse_args()
    compile_first()
    instance = read(asked.instance)
    problem = build_problem(instance, instance.objective)
    config = load_config({"migration": {"topology": asked.topology}})
    settings = SearchSettings(0, choose_recipes(problem, None, {}, ""), config, asked.slicing)
    elites = improving_elites(problem, settings, asked.seconds)
    with contextlib.closing(Connection(None)) as connection:
        connection.open()
        import ray

        from islands.cluster.actors import CoordinatorActor, spawn

        node = ray.get_runtime_context().get_node_id()
        coordinator = spawn(CoordinatorActor, ray.put(problem), settings, node=node, cpus=0)
        coordinator.warm_up.remote(Migrants.of(elites[0]))
        coordinator.load.remote(asked.islands, Migrants.of(elites[0]), SavedCoordinator(elites[0].score))
        before = ray.get(coordinator.__ray_call__.remote(lambda _: time.process_time()))
        delivered = drive(coordinator, settings, elites, asked.islands, asked.seconds)
        cpu = ray.get(coordinator.__ray_call__.remote(lambda _: time.process_time())) - before
    load, exchanges = cpu / asked.seconds, asked.islands * asked.seconds
    print(f"{asked.islands} islands, {len(elites[0].chromosome.order)} operations an elite")
    print(f"{exchanges} exchanges delivered {delivered}, at {1000 * cpu / exchanges:.2f} ms of CPU each")
    print(f"load {load:.1%} of one core; it would saturate at about {asked.islands / load:.0f} islands")


if __name__ == "__main__":
    main()
