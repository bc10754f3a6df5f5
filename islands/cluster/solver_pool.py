"""Actors that each hold some CPUs of one node, and run one long, stoppable call after another."""

import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import ray
from ray.exceptions import RayError

from islands.cluster.actors import spawn
from islands.cluster.nodes import Nodes, gist
from islands.control.stop import Stop

POLL_SECONDS = 0.1


class SolverActor:
    """It has a second thread, to hear `stop` while it solves."""

    def __init__(self) -> None:
        self._stop = Stop()

    def solve(self, function: Callable[[Any, Stop], Any], item: Any) -> Any:
        return function(item, self._stop)

    def stop(self) -> None:
        self._stop.request()


@dataclass
class Solver:
    actor: Any
    node: str
    cpus: int
    item: Any = None
    call: Any = None


class Finished(NamedTuple):
    """`failure` says why there is no result."""

    item: Any
    result: Any
    failure: str = ""


class SolverPool:
    def __init__(self, nodes: Nodes) -> None:
        self._nodes = nodes
        self._solvers: list[Solver] = []

    def busy(self) -> list[Solver]:
        return [solver for solver in self._solvers if solver.item]

    def submit(self, function: Callable[[Any, Stop], Any], item: Any, cpus: int) -> bool:
        """False if no node has the CPUs to spare."""
        if solver := self._free_solver(cpus):
            solver.item, solver.call = item, solver.actor.solve.remote(function, item)
        return solver is not None

    def collect(self) -> Iterator[Finished]:
        calls = {solver.call: solver for solver in self.busy()}
        if not calls:
            time.sleep(POLL_SECONDS)
        for call in ray.wait(list(calls), timeout=POLL_SECONDS)[0] if calls else []:
            solver = calls[call]
            item, solver.item = solver.item, None
            try:
                yield Finished(item, ray.get(call))
            except RayError as error:
                self._nodes.doubt(solver.node)
                self._remove(solver)
                yield Finished(item, None, gist(error))

    def request_stop(self) -> None:
        for solver in self.busy():
            solver.actor.stop.remote()

    def release(self, busy_too: bool = False) -> None:
        for solver in [solver for solver in self._solvers if busy_too or not solver.item]:
            self._remove(solver)

    def _free_solver(self, wanted: int) -> Solver | None:
        hosts = {node.id: node for node in self._nodes.hosts()}
        for solver in self._solvers:
            if not solver.item and solver.node in hosts:
                return solver
        for node in hosts.values():
            cpus = min(wanted, node.cpus)
            if sum(solver.cpus for solver in self._solvers if solver.node == node.id) + cpus <= node.cpus:
                actor = spawn(SolverActor, node=node.id, cpus=cpus, max_concurrency=2)
                self._solvers.append(Solver(actor, node.id, cpus))
                return self._solvers[-1]
        return None

    def _remove(self, solver: Solver) -> None:
        self._solvers.remove(solver)
        ray.kill(solver.actor)
