"""The island actors: where they run, and what happens when one dies, hangs or loses its node."""

import time
from collections import Counter, defaultdict
from dataclasses import dataclass, field
from typing import Any

import ray
from ray.exceptions import ActorUnschedulableError, RayError

from islands.cluster.actors import IslandActor, spawn
from islands.cluster.messages import Outcome, Turn
from islands.cluster.nodes import Node, Nodes, gist
from islands.cluster.strikes import Strikes
from islands.run.state import Run

REVIEW_SECONDS = 0.25
RESERVATION_SECONDS = 20.0
START_TIMEOUTS = 3  # a process may take this many times `faults.timeout` to start
SHORTEST_START = 60.0


@dataclass
class Seat:
    """An island's actor. `call` is what it is doing: warming up at first, and then one turn at a time."""

    actor: Any
    node: str
    reserved: bool
    call: Any
    since: float = field(default_factory=time.monotonic)
    warm: bool = False
    loaded: bool = False
    coordinator: Any = None


class Fleet:
    """With `elastic`, the run gains islands as the cluster gains CPUs."""

    def __init__(self, run: Run, nodes: Nodes, problem: Any, elastic: bool) -> None:
        self.seats: dict[int, Seat] = {}
        self.elastic = elastic
        self._run, self._nodes, self._problem = run, nodes, problem
        self._strikes: dict[int, Strikes] = {}
        self._unreserved: set[int] = set()
        self._reviewed_at = 0.0
        self._warned_of_room = False

    def idle(self) -> list[int]:
        return [island for island, seat in self.seats.items() if seat.call is None]

    def give(self, island: int, turn: Turn, coordinator: Any = None) -> None:
        seat = self.seats[island]
        start = None if seat.loaded else self._run.start(island)
        news = None if coordinator is seat.coordinator else coordinator
        seat.call, seat.since = seat.actor.take_turn.remote(turn, start, news), time.monotonic()
        seat.loaded, seat.coordinator = True, coordinator

    def collect(self, timeout: float) -> dict[int, Outcome]:
        """The turns that have ended, after waiting at most `timeout` for the first."""
        calls = {seat.call: island for island, seat in self.seats.items() if seat.call is not None}
        if not calls:
            time.sleep(timeout)
        if not calls or not ray.wait(list(calls), timeout=timeout)[0]:
            return {}
        outcomes = {}
        for call in ray.wait(list(calls), num_returns=len(calls), timeout=0)[0]:
            if outcome := self._result(calls[call]):
                outcomes[calls[call]] = outcome
        return outcomes

    def review(self) -> None:
        """Bring the actors into line with the nodes that there are."""
        if time.monotonic() - self._reviewed_at < REVIEW_SECONDS:
            return
        self._reviewed_at = time.monotonic()
        self._nodes.review()
        for island, seat in list(self.seats.items()):
            self._inspect(island, seat)
        if not self._nodes.settled:
            return
        hosts, run = self._nodes.hosts(), self._run
        if self.elastic:
            run.count = max(run.count, sum(node.cpus for node in hosts))
        self._relieve_crowding(hosts)
        self._fill_vacancies(hosts)
        self._nodes.ask_for(run.count - self._nodes.expected_cpus())

    def close(self) -> None:
        for island in list(self.seats):
            self._dismiss(island)

    def _result(self, island: int) -> Outcome | None:
        seat = self.seats[island]
        try:
            outcome = ray.get(seat.call)
        except RayError as error:
            if isinstance(error, ActorUnschedulableError) and not self._nodes.home_only:
                self._nodes.doubt(seat.node)
                self._dismiss(island)  # its node is gone, which is no fault of the island's
            else:
                self._fail(island, gist(error))
            return None
        seat.call, seat.warm = None, True
        self._strikes_of(island).worked()
        return outcome

    def _inspect(self, island: int, seat: Seat) -> None:
        silence = time.monotonic() - seat.since if seat.call is not None else 0.0
        if not self._nodes.is_alive(seat.node):
            self._strikes.pop(island, None)
            self._dismiss(island)
        elif seat.reserved and not seat.warm and silence > RESERVATION_SECONDS:
            self._unreserved.add(island)  # another program took the CPU first
            self._dismiss(island)
        elif silence > self._patience(seat) and not ray.wait([seat.call], timeout=0)[0]:
            self._fail(island, f"no answer for {silence:.0f} s")

    def _patience(self, seat: Seat) -> float:
        timeout = self._run.plan.config.faults.timeout
        if not seat.warm:
            return max(START_TIMEOUTS * timeout, SHORTEST_START)
        if self._run.manifest.epochs:  # fixed work takes longer on a shared core
            return timeout * max(1.0, self._run.count / max(self._nodes.expected_cpus(), 1))
        return timeout

    def _fail(self, island: int, reason: str) -> None:
        self._nodes.doubt(self.seats[island].node)
        self._dismiss(island)
        strikes, run = self._strikes_of(island), self._run
        strikes.failed(reason)
        # The state itself may be what kills it. Epochs keep it all the same, since they must repeat exactly.
        if strikes.count > 1 and not run.manifest.epochs:
            run.islands.pop(island, None)
        origin = "its last state" if island in run.islands else "the best schedule"
        run.listener.warn(f"island {island} failed ({reason}); it restarts from {origin}")

    def _strikes_of(self, island: int) -> Strikes:
        retries = self._run.plan.config.faults.retries
        return self._strikes.setdefault(island, Strikes(f"island {island}", retries))

    def _dismiss(self, island: int) -> None:
        ray.kill(self.seats.pop(island).actor)

    def _relieve_crowding(self, hosts: list[Node]) -> None:
        """Take islands off nodes with more islands than CPUs, as far as other nodes have CPUs to spare."""
        lodgers = defaultdict(list)
        for island, seat in self.seats.items():
            lodgers[seat.node].append(island)
        spare = sum(max(node.cpus - len(lodgers[node.id]), 0) for node in hosts) - len(self._vacancies())
        for _ in range(spare):
            crowded = max(hosts, key=lambda node: len(lodgers[node.id]) / node.cpus)
            if len(lodgers[crowded.id]) > crowded.cpus:
                self._dismiss(lodgers[crowded.id].pop())

    def _vacancies(self) -> list[int]:
        run = self._run
        resting = set() if run.manifest.epochs else run.finished
        return [island for island in range(run.count) if island not in self.seats and island not in resting]

    def _fill_vacancies(self, hosts: list[Node]) -> None:
        vacancies = self._vacancies()
        load = Counter(seat.node for seat in self.seats.values())
        free = Counter(self._nodes.free_cpus() if vacancies and hosts else {})
        free.subtract(seat.node for seat in self.seats.values() if seat.reserved and not seat.warm)
        for island in vacancies:
            roomy = [node for node in hosts if load[node.id] < node.room]
            if not roomy:
                self._warn_of_room(hosts)
                return
            node = min(roomy, key=lambda node: ((load[node.id] + 1) / node.cpus, -free[node.id]))
            # An island that finds no free CPU shares one rather than wait.
            self._hire(island, node, reserved=free[node.id] > 0 and island not in self._unreserved)
            load[node.id] += 1
            free[node.id] -= 1

    def _hire(self, island: int, node: Node, reserved: bool) -> None:
        actor = spawn(IslandActor, self._problem, self._run.plan, node=node.id, cpus=int(reserved))
        self.seats[island] = Seat(actor, node.id, reserved, actor.warm_up.remote(self._run.start(island)))

    def _warn_of_room(self, hosts: list[Node]) -> None:
        """Once, and not while some node is still getting ready."""
        if not self._warned_of_room and self._nodes.expected_cpus() == sum(node.cpus for node in hosts):
            self._warned_of_room = True
            self._run.listener.warn("the cluster has no room for all islands: some wait for more nodes")
