"""The Ray actors: thin shells round a `Runner` and a `Coordinator`."""

import functools
import gc
import pickle
from typing import Any

import ray
from ray.exceptions import GetTimeoutError, RayError
from ray.util.scheduling_strategies import NodeAffinitySchedulingStrategy

from decode.chromosome import Score
from decode.problem import Problem
from islands.engines import warm_up
from islands.migration.coordinator import Coordinator
from islands.migration.messages import (
    CoordinatorUpdate,
    Migrants,
    Reply,
    Report,
    SavedCoordinator,
    SearchSettings,
    Start,
    Turn,
    TurnResult,
)
from islands.migration.runner import Runner

WARM_UP_SECONDS = 0.001


class RemoteLink:
    """While there is no coordinator the island searches on alone: its next report holds its best again."""

    def __init__(self) -> None:
        self.coordinator: Any = None
        self._reply: Any = None

    def send(self, report: Report) -> None:
        if self.coordinator is not None:
            self._reply = self.coordinator.exchange.remote(pickle.dumps(report))

    def receive(self, timeout: float) -> Reply | None:
        if self._reply is None:
            return None
        try:
            reply = pickle.loads(ray.get(self._reply, timeout=timeout))
        except GetTimeoutError:
            return None
        except RayError:
            reply = None  # the driver sees the same failure, and mends it
        self._reply = None
        return reply


class IslandActor:
    """`problem` arrives as read-only views of the node's object store."""

    def __init__(self, problem: Problem, settings: SearchSettings) -> None:
        self.problem = problem
        self._settings = settings
        self._link = RemoteLink()
        self._runner: Runner

    def warm_up(self, start: Start) -> None:
        """Load the kernels on a throwaway island, so that the real one loses no time after a handover."""
        turn = Turn(now=0.0, left=WARM_UP_SECONDS, seconds=WARM_UP_SECONDS)
        Runner(self.problem, self._settings, start).search(turn, self._link)
        gc.collect()
        gc.freeze()

    def take_turn(self, turn: Turn, start: Start | None, coordinator: Any) -> TurnResult:
        """`start` and `coordinator` are None unless they are news."""
        if start is not None:
            self._runner = Runner(self.problem, self._settings, start)
        if coordinator is not None:
            self._link.coordinator = coordinator
        return self._runner.work_round(turn) if turn.round else self._runner.search(turn, self._link)


class CoordinatorActor:
    def __init__(self, problem: Problem, settings: SearchSettings) -> None:
        self._problem, self._settings = problem, settings
        self._coordinator: Coordinator

    def warm_up(self, best: Migrants) -> Score:
        """Load the kernels that vet and cut a schedule, before any island waits for them."""
        (elite,) = best.batch.open_and_score(self._problem)
        warm_up.slices()
        gc.freeze()  # or each full collection would walk through all of numba, with every island waiting
        return elite.score

    def load(self, count: int, best: Migrants, saved: SavedCoordinator) -> None:
        (elite,) = best.batch.open_and_score(self._problem)
        self._coordinator = Coordinator(self._problem, self._settings, count, elite, saved)

    def exchange(self, report: bytes) -> bytes:
        """The busiest call. Ray passes bytes as they are, and pickles anything else the slow way."""
        return pickle.dumps(self._coordinator.exchange(pickle.loads(report)))

    def meet(
        self, reports: list[Report], known: Score, save: bool
    ) -> tuple[dict[int, Reply], CoordinatorUpdate | None]:
        return self._coordinator.meet(reports), self._coordinator.news(known, save) if save else None

    def news(self, count: int, known: Score, save: bool) -> CoordinatorUpdate:
        """The driver's regular visit. It says how many islands there are now."""
        self._coordinator.resize(count)
        return self._coordinator.news(known, save)


def share(problem: Problem) -> Any:
    """Once a run. The driver owns the copy, and outlives every actor."""
    return ray.put(problem)


def spawn(shell: type, *arguments: Any, node: str, cpus: int, **options: Any) -> Any:
    """Ray does not restart these: it would rerun only a constructor, and the driver has their state."""
    placement = NodeAffinitySchedulingStrategy(node, soft=False)
    actor_class = _remote(shell).options(
        num_cpus=cpus, scheduling_strategy=placement, enable_task_events=False, **options
    )
    return actor_class.remote(*arguments)


@functools.cache
def _remote(shell: type) -> Any:
    return ray.remote(shell)
