"""Actors that each hold some CPUs of one node, and run one long, stoppable call after another."""

import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import ray
from ray.exceptions import RayError

from islands.cluster.actors import spawn
from islands.cluster.nodes import Nodes, gist
from islands.cluster.retries import PendingFailures
from islands.control.listener import Listener
from islands.control.stop import Stop

POLL_SECONDS = 0.1
RESERVATION_SECONDS = 20.0


class SolverActor:
    """It has a second thread, to hear `stop` while it solves."""

    def __init__(self) -> None:
        self._stop = Stop()

    def greet(self) -> None:
        """An answer shows that it has got its CPUs."""

    def solve(self, function: Callable[[Any, Stop], Any], item: Any) -> Any:
        return function(item, self._stop)

    def stop(self) -> None:
        self._stop.request()


@dataclass
class Solver:
    """`greeting` is an open call until the CPUs that it reserves are granted."""

    actor: Any
    node: str
    cpus: int
    greeting: Any
    since: float = field(default_factory=time.monotonic)
    item: Any = None
    call: Any = None


class Finished(NamedTuple):
    """`failure` says why there is no result. Without `to_blame` the cause lay outside the solver."""

    item: Any
    result: Any
    failure: str = ""
    to_blame: bool = False


class SolverPool:
    def __init__(self, nodes: Nodes, listener: Listener) -> None:
        self._nodes, self._listener = nodes, listener
        self._solvers: list[Solver] = []
        self._failures: PendingFailures[Finished] = PendingFailures(nodes)
        self._taken: set[str] = set()  # the nodes whose CPUs another program holds

    @property
    def owes_an_answer(self) -> bool:
        return bool(self.busy() or self._failures)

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
        else:
            ray.wait(list(calls), timeout=POLL_SECONDS)
        for call in ray.wait(list(calls), num_returns=len(calls), timeout=0)[0] if calls else []:
            solver = calls[call]
            item, solver.item = solver.item, None
            try:
                yield Finished(item, ray.get(call))
            except RayError as error:
                self._failures.open(solver.node, Finished(item, None, gist(error)))
                self._remove(solver)
        for finished, to_blame in self._failures.verdicts():
            yield finished._replace(to_blame=True) if to_blame else Finished(finished.item, None, "node lost")
        for solver in filter(_waits_for_cpus, self.busy()):
            if not self._taken:
                self._listener.warn("another program holds the cluster's CPUs, so the batch shares them")
            self._taken.add(solver.node)
            self._remove(solver)
            yield Finished(solver.item, None, "no free CPU")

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
                self._solvers.append(self._start(node.id, cpus))
                return self._solvers[-1]
        return None

    def _start(self, node: str, cpus: int) -> Solver:
        reserved = 0 if node in self._taken or self._nodes.home_only else cpus
        actor = self._nodes.head.call(lambda: spawn(SolverActor, node=node, cpus=reserved, max_concurrency=2))
        return Solver(actor, node, cpus, actor.greet.remote() if reserved else None)

    def _remove(self, solver: Solver) -> None:
        self._solvers.remove(solver)
        self._nodes.head.kill(solver.actor)


def _waits_for_cpus(solver: Solver) -> bool:
    if solver.greeting is not None and ray.wait([solver.greeting], timeout=0)[0]:
        solver.greeting = None
    return solver.greeting is not None and time.monotonic() - solver.since > RESERVATION_SECONDS
