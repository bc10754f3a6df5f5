"""The cluster's nodes: which are alive, have this version of the product, and have compiled its kernels."""

import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal

import ray
from ray.exceptions import ActorDiedError, ActorUnavailableError, RayError, RayTaskError
from ray.util.scheduling_strategies import NodeAffinitySchedulingStrategy

from islands.cluster import private
from islands.cluster.head_client import HeadClient
from islands.control.listener import Listener
from islands.control.machine import ISLAND_BYTES
from islands.model.errors import IslandsError
from islands.version import __version__

REVIEW_SECONDS = 1.0
SETTLE_SECONDS = 15.0
DOUBT_SECONDS = 3.0
MOST_ATTEMPTS = 3
MOST_DEMAND = 2000


@dataclass
class Node:
    """`room` is the number of islands that fit in its memory."""

    id: str
    name: str
    cpus: int
    room: int
    state: Literal["asked", "compiling", "usable", "refused"] = "asked"
    call: Any = None
    awaited_until: float = 0.0
    attempts: int = 0
    refusal: str = ""


class Nodes:
    """With `home_only` there is just the caller's own node, which needs no vetting. Nothing here waits."""

    def __init__(self, listener: Listener, home_only: bool, home_cpus: int = 1) -> None:
        self.home_only = home_only
        self.home = ray.get_runtime_context().get_node_id()
        self.head = HeadClient()
        self._listener = listener
        self._nodes: dict[str, Node] = {}
        self._listed_at = self._asked_at = time.monotonic() - REVIEW_SECONDS
        self._demand: list[Any] = []
        if home_only:
            self._nodes[self.home] = Node(self.home, "this machine", home_cpus, room=2**31, state="usable")

    def usable(self) -> list[Node]:
        return [node for node in self._nodes.values() if node.state == "usable"]

    def hosts(self) -> list[Node]:
        """The nodes that islands may run on."""
        return [node for node in self.usable() if node.cpus]

    def is_alive(self, node: str) -> bool:
        return node in self._nodes

    def is_in_doubt(self, node: str) -> bool:
        return node in self._nodes and self._nodes[node].state == "asked"

    @property
    def compiling(self) -> bool:
        return any(node.state == "compiling" for node in self._nodes.values())

    @property
    def settled(self) -> bool:
        """Whether no node's answer is worth waiting for any more, so that work can be spread fairly."""
        now = time.monotonic()
        return all(node.state != "asked" or now > node.awaited_until for node in self._nodes.values())

    def doubt(self, node_id: str) -> None:
        """A process there has died. Ray takes many seconds to notice if the whole node has, so ask it."""
        node = self._nodes.get(node_id)
        if node and node.state == "usable" and not self.home_only:
            node.awaited_until = time.monotonic() + DOUBT_SECONDS
            self._ask(node, compile_them=False)

    def expected_cpus(self) -> int:
        return sum(node.cpus for node in self._nodes.values() if node.state != "refused")

    def free_cpus(self) -> dict[str, int]:
        """By node, those that no program has reserved."""
        return {} if self.home_only else self.head.call(private.free_cpus)

    def review(self) -> None:
        if self.home_only:
            return
        if time.monotonic() - self._listed_at >= REVIEW_SECONDS:
            self._listed_at = time.monotonic()
            self._list()
        calls = {node.call: node for node in self._nodes.values() if node.call is not None}
        for call in ray.wait(list(calls), num_returns=len(calls), timeout=0)[0] if calls else []:
            self._hear(calls[call])
        workers = [node for node in self._nodes.values() if node.cpus]
        if workers and all(node.state == "refused" for node in workers):
            raise IslandsError(f"no node of the cluster can be used: {workers[0].refusal}")

    def ask_for(self, cpus: int) -> None:
        """Tasks that wait for a CPU make an autoscaler add nodes, and they end with this program."""
        if cpus > 0 and time.monotonic() - self._asked_at < REVIEW_SECONDS:
            return
        self._asked_at = time.monotonic()
        if self._demand:
            self._demand = ray.wait(self._demand, num_returns=len(self._demand), timeout=0)[1]
        while len(self._demand) > max(cpus, 0):
            ray.cancel(self._demand.pop())
        while len(self._demand) < min(cpus, MOST_DEMAND) and not self.home_only:
            self._demand.append(self.head.call(_WANT_CPU.remote))

    def close(self) -> None:
        if not self.head.is_lost:
            self.ask_for(0)

    def _list(self) -> None:
        alive = {entry["NodeID"]: entry for entry in self.head.call(ray.nodes) if entry["Alive"]}
        for lost in self._nodes.keys() - alive.keys():
            self._listener.warn(f"node {self._nodes.pop(lost).name} was lost")
        for found, entry in alive.items():
            cpus, memory = (int(entry["Resources"].get(resource, 0)) for resource in ("CPU", "memory"))
            if found not in self._nodes and (cpus or found == self.home):
                name = f"{entry['NodeManagerAddress']} ({found[:8]})"
                self._nodes[found] = node = Node(found, name, cpus, room=max(cpus, memory // ISLAND_BYTES))
                node.awaited_until = time.monotonic() + (0.0 if self.usable() else SETTLE_SECONDS)
        for node in self._nodes.values():
            if node.state == "asked" and node.call is None:
                self._ask(node, compile_them=False)

    def _ask(self, node: Node, compile_them: bool) -> None:
        placement = NodeAffinitySchedulingStrategy(node.id, soft=False)
        vet = _VET.options(scheduling_strategy=placement)
        node.call = self.head.call(lambda: vet.remote(__version__, compile_them))
        node.state = "compiling" if compile_them else "asked"

    def _hear(self, node: Node) -> None:
        call, node.call = node.call, None
        try:
            version, compiled = ray.get(call)
        except RayError as error:
            # Any other error may be the node's death, which the list of nodes will show.
            node.attempts += isinstance(error, RayTaskError)
            node.state = "asked"
            if node.attempts >= MOST_ATTEMPTS:
                self._refuse(node, f"cannot run islands ({gist(error)})")
            return
        if version != __version__:
            has = f"islands {version}" if version else "no islands"
            self._refuse(
                node, f"has {has}, and this is {__version__}; install the same version on every node"
            )
        elif compiled:
            node.state = "usable"
        else:
            self._listener.announce(f"Compiling the search on node {node.name}. This happens once a node.")
            self._ask(node, compile_them=True)

    def _refuse(self, node: Node, reason: str) -> None:
        node.state, node.refusal = "refused", f"node {node.name} {reason}"
        self._listener.warn(f"{node.refusal}. It is not used")


def gist(error: BaseException) -> str:
    """One line of an error from Ray, which holds whole tracebacks."""
    if isinstance(error, ActorDiedError | ActorUnavailableError) and not isinstance(error, RayTaskError):
        return "its process died, or cannot be reached"
    cause = getattr(error, "cause", None)
    return (
        repr(cause) if isinstance(cause, Exception) else (str(error).strip() or repr(error)).splitlines()[0]
    )


def _tasks() -> tuple[Callable[..., Any], Callable[..., Any]]:
    """Nested functions travel as code, so they also run on a node that has another version, or none."""

    def vet(wanted: str, compile_them: bool) -> tuple[str | None, bool]:
        try:
            from islands.version import __version__ as version
        except ImportError:
            return None, False
        if version != wanted:
            return version, False
        from islands.engines import compilation

        if compile_them:
            compilation.compile_kernels()
        return version, compile_them or compilation.is_compiled()

    def want_cpu() -> None:
        """Its work is to have waited."""

    return vet, want_cpu


_VET, _WANT_CPU = (
    ray.remote(num_cpus=cpus, max_retries=0)(request) for cpus, request in zip((0, 1), _tasks(), strict=True)
)
