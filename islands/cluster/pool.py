"""A batch's solvers: actors that each hold some CPUs of one node, and solve one instance after another."""

import time
from collections import Counter, deque
from collections.abc import Generator, Iterator
from dataclasses import dataclass
from typing import Any

import ray
from msgspec.structs import replace
from ray.exceptions import RayError

from islands.batch.order import Delivery, Order, fulfil, refused
from islands.cluster.actors import spawn
from islands.cluster.nodes import Node, Nodes, gist
from islands.errors import IslandsError
from islands.run.stop import Stop
from islands.run.watch import Watch

POLL_SECONDS = 0.1
STOPPING_SECONDS = 7.0


class SolverActor:
    """It has a second thread, to hear `stop` while it solves."""

    def __init__(self) -> None:
        self._stop = Stop()

    def solve(self, order: Order) -> Delivery:
        return fulfil(order, self._stop)

    def stop(self) -> None:
        self._stop.request()


@dataclass
class Solver:
    actor: Any
    node: str
    cpus: int
    order: Order | None = None
    call: Any = None


class Pool:
    """Without a number of islands, each instance gets an equal share of the CPUs, and at least one."""

    def __init__(self, orders: list[Order], watch: Watch, home_cpus: int | None) -> None:
        self._waiting = deque(orders)
        self._stop, self._listener = watch.stop, watch.listener
        self._nodes = Nodes(watch.listener, home_only=home_cpus is not None, home_cpus=home_cpus or 1)
        self._solvers: list[Solver] = []
        self._failures: Counter[str] = Counter()
        self._islands = orders[0].manifest.islands or 0

    def deliveries(self) -> Generator[Delivery, None, None]:
        try:
            while (self._waiting or self._busy()) and not self._stop.requested:
                self._nodes.review()
                self._hand_out()
                yield from self._collect()
            for solver in self._busy():
                solver.actor.stop.remote()
            deadline = time.monotonic() + STOPPING_SECONDS
            while self._busy() and time.monotonic() < deadline:
                yield from self._collect()
        finally:
            for solver in self._solvers:
                ray.kill(solver.actor)
            self._nodes.close()

    def _busy(self) -> list[Solver]:
        return [solver for solver in self._solvers if solver.order]

    def _hand_out(self) -> None:
        hosts = self._nodes.hosts()
        if hosts and self._nodes.settled:
            self._islands = self._islands or self._share(hosts)
            while self._waiting and (solver := self._free_solver(hosts)):
                order = solver.order = self._waiting.popleft()
                manifest = replace(order.manifest, islands=self._islands)
                solver.call = solver.actor.solve.remote(replace(order, manifest=manifest))
        if not self._waiting:  # so that an autoscaler may let their nodes go
            for solver in [solver for solver in self._solvers if not solver.order]:
                self._dismiss(solver)
        self._nodes.ask_for(len(self._waiting) * max(self._islands, 1))

    def _share(self, hosts: list[Node]) -> int:
        manifest = self._waiting[0].manifest
        share = min(self._nodes.expected_cpus() // len(self._waiting), max(node.cpus for node in hosts))
        return max(share, len(manifest.recipes or manifest.config.recipes), 1)

    def _free_solver(self, hosts: list[Node]) -> Solver | None:
        sound = {node.id for node in hosts}
        for solver in self._solvers:
            if not solver.order and solver.node in sound:
                return solver
        for node in hosts:
            cpus = min(self._islands, node.cpus)
            if sum(solver.cpus for solver in self._solvers if solver.node == node.id) + cpus <= node.cpus:
                actor = spawn(SolverActor, node=node.id, cpus=cpus, max_concurrency=2)
                self._solvers.append(Solver(actor, node.id, cpus))
                return self._solvers[-1]
        return None

    def _collect(self) -> Iterator[Delivery]:
        calls = {solver.call: solver for solver in self._busy()}
        if not calls:
            time.sleep(POLL_SECONDS)
        for call in ray.wait(list(calls), timeout=POLL_SECONDS)[0] if calls else []:
            solver = calls[call]
            order, solver.order = solver.order, None
            assert order
            try:
                yield ray.get(call)
            except RayError as error:
                self._nodes.doubt(solver.node)
                self._dismiss(solver)
                yield from self._retry(order, gist(error))

    def _retry(self, order: Order, reason: str) -> Iterator[Delivery]:
        self._failures[order.row.schedule] += 1
        if self._failures[order.row.schedule] > order.manifest.config.faults.retries:
            yield Delivery(refused(order.row, IslandsError(f"its solver failed again and again: {reason}")))
        else:
            self._listener.warn(f"{order.row.instance}: its solver failed ({reason}); it starts again")
            self._waiting.append(order)

    def _dismiss(self, solver: Solver) -> None:
        self._solvers.remove(solver)
        ray.kill(solver.actor)
