"""The island actors: where they run, and what happens when one dies, hangs or loses its node."""

import time
from collections import Counter, defaultdict
from dataclasses import dataclass, field
from typing import Any

import ray
from ray.exceptions import RayError

from islands.cluster.actors import IslandActor, spawn
from islands.cluster.driver import Driver
from islands.cluster.nodes import Node, Nodes, gist
from islands.cluster.retries import PendingFailures, RetryCount
from islands.migration.messages import Turn, TurnResult

REVIEW_SECONDS = 0.25
RESERVATION_SECONDS = 20.0
START_TIMEOUTS = 3  # a process may take this many times `faults.timeout` to start
SHORTEST_START = 60.0


@dataclass
class IslandHandle:
    """An island's actor. `call` is what it is doing: warming up at first, and then one turn at a time."""

    actor: Any
    node: str
    reserved: bool
    call: Any
    since: float = field(default_factory=time.monotonic)
    warm: bool = False
    loaded: bool = False
    coordinator: Any = None


class IslandPool:
    """The run asks for CPUs for `wanted` islands, and gains islands as it gets them."""

    def __init__(self, run: Driver, nodes: Nodes, problem: Any, wanted: int) -> None:
        self.handles: dict[int, IslandHandle] = {}
        self._wanted = wanted
        self._failures: PendingFailures[tuple[int, str]] = PendingFailures(nodes)
        self._run, self._nodes, self._problem = run, nodes, problem
        self._retry_counts: dict[int, RetryCount] = {}
        self._unreserved: set[int] = set()
        self._reviewed_at = 0.0
        self._warned_of_room = False

    def idle(self) -> list[int]:
        return [island for island, handle in self.handles.items() if handle.call is None]

    @property
    def has_no_node(self) -> bool:
        """Whether there is no island, and no node to start one on."""
        return not self.handles and self._nodes.settled and not self._nodes.hosts()

    def all_loaded(self) -> bool:
        return sum(handle.loaded for handle in self.handles.values()) >= self._run.count

    def unload(self) -> None:
        """Each island's next turn starts from its saved state, and the turns under way count for nothing."""
        for handle in self.handles.values():
            handle.loaded = False

    def give(self, island: int, turn: Turn, coordinator: Any = None) -> None:
        handle = self.handles[island]
        start = None if handle.loaded else self._run.start(island)
        news = None if coordinator is handle.coordinator else coordinator
        handle.call, handle.since = handle.actor.take_turn.remote(turn, start, news), time.monotonic()
        handle.loaded, handle.coordinator = True, coordinator

    def collect(self, timeout: float) -> dict[int, TurnResult]:
        """The turns that have ended, after waiting at most `timeout` for the first."""
        calls = {handle.call: island for island, handle in self.handles.items() if handle.call is not None}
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
        for island, handle in list(self.handles.items()):
            self._inspect(island, handle)
        for (island, reason), to_blame in self._failures.verdicts():
            if to_blame:
                self._blame(island, reason)
        if not self._nodes.settled:
            return
        hosts, run = self._nodes.hosts(), self._run
        run.count = max(run.count, min(sum(node.cpus for node in hosts), self._wanted))
        self._relieve_crowding(hosts)
        self._start_missing(hosts)
        self._nodes.ask_for(max(run.count, self._wanted) - self._nodes.expected_cpus())

    def close(self) -> None:
        for island in list(self.handles):
            self._stop_actor(island)

    def _result(self, island: int) -> TurnResult | None:
        handle = self.handles[island]
        try:
            outcome = ray.get(handle.call)
        except RayError as error:
            self._fail(island, gist(error))
            return None
        handle.call, handle.warm = None, True
        self._retries_of(island).worked()
        return outcome if handle.loaded else None

    def _inspect(self, island: int, handle: IslandHandle) -> None:
        silence = time.monotonic() - handle.since if handle.call is not None else 0.0
        if not self._nodes.is_alive(handle.node):
            self._retry_counts.pop(island, None)
            self._stop_actor(island)
        elif handle.reserved and not handle.warm and silence > RESERVATION_SECONDS:
            self._unreserved.add(island)  # another program took the CPU first
            self._stop_actor(island)
        elif silence > self._patience(handle) and not ray.wait([handle.call], timeout=0)[0]:
            self._fail(island, f"no answer for {silence:.0f} s")

    def _patience(self, handle: IslandHandle) -> float:
        timeout = self._run.settings.config.faults.timeout
        if not handle.warm:
            return max(START_TIMEOUTS * timeout, SHORTEST_START)
        if self._run.settings.in_lockstep:  # fixed work takes longer on a shared core
            return timeout * max(1.0, self._run.count / max(self._nodes.expected_cpus(), 1))
        return timeout

    def _fail(self, island: int, reason: str) -> None:
        self._failures.open(self.handles[island].node, (island, reason))
        self._stop_actor(island)

    def _blame(self, island: int, reason: str) -> None:
        retries, run = self._retries_of(island), self._run
        retries.failed(reason)
        # The state itself may be what kills it. Epochs keep it all the same, since they must repeat exactly.
        if retries.count > 1 and not run.settings.in_lockstep:
            run.islands.pop(island, None)
        origin = "its last state" if island in run.islands else "the best schedule"
        run.listener.warn(f"island {island} failed ({reason}); it restarts from {origin}")

    def _retries_of(self, island: int) -> RetryCount:
        retries = self._run.settings.config.faults.retries
        return self._retry_counts.setdefault(island, RetryCount(f"island {island}", retries))

    def _stop_actor(self, island: int) -> None:
        self._nodes.head.kill(self.handles.pop(island).actor)

    def _relieve_crowding(self, hosts: list[Node]) -> None:
        """Take islands off nodes with more islands than CPUs, as far as other nodes have CPUs to spare."""
        placed = defaultdict(list)
        for island, handle in self.handles.items():
            placed[handle.node].append(island)
        spare = sum(max(node.cpus - len(placed[node.id]), 0) for node in hosts) - len(self._missing())
        for _ in range(spare):
            crowded = max(hosts, key=lambda node: len(placed[node.id]) / node.cpus)
            if len(placed[crowded.id]) > crowded.cpus:
                self._stop_actor(placed[crowded.id].pop())

    def _missing(self) -> list[int]:
        run = self._run
        resting = set() if run.settings.in_lockstep else run.finished
        return [island for island in range(run.count) if island not in self.handles and island not in resting]

    def _start_missing(self, hosts: list[Node]) -> None:
        missing = self._missing()
        load = Counter(handle.node for handle in self.handles.values())
        free = Counter(self._nodes.free_cpus() if missing and hosts else {})
        free.subtract(handle.node for handle in self.handles.values() if handle.reserved and not handle.warm)
        for island in missing:
            roomy = [node for node in hosts if load[node.id] < node.room]
            if not roomy:
                self._warn_of_room(hosts)
                return
            node = min(roomy, key=lambda node: ((load[node.id] + 1) / node.cpus, -free[node.id]))
            # An island that finds no free CPU shares one rather than wait.
            self._start(island, node, reserved=free[node.id] > 0 and island not in self._unreserved)
            load[node.id] += 1
            free[node.id] -= 1

    def _start(self, island: int, node: Node, reserved: bool) -> None:
        actor = self._nodes.head.call(
            lambda: spawn(IslandActor, self._problem, self._run.settings, node=node.id, cpus=int(reserved))
        )
        self.handles[island] = IslandHandle(
            actor, node.id, reserved, actor.warm_up.remote(self._run.start(island))
        )

    def _warn_of_room(self, hosts: list[Node]) -> None:
        """Once, and not while some node is still getting ready."""
        if not self._warned_of_room and self._nodes.expected_cpus() == sum(node.cpus for node in hosts):
            self._warned_of_room = True
            self._run.listener.warn("the cluster has no room for all islands: some wait for more nodes")
