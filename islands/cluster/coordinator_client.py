"""Calls to the coordinator actor, which is restarted from the driver's record when need be."""

import time
from typing import Any

import ray
from ray.exceptions import GetTimeoutError, RayError

from islands.cluster.actors import CoordinatorActor, spawn
from islands.cluster.driver import Driver
from islands.cluster.island_pool import SHORTEST_START
from islands.cluster.nodes import Nodes, gist
from islands.cluster.retries import PendingFailures, RetryCount

LOAD_SECONDS = 0.2


class CoordinatorClient:
    """One call at a time: `ask`, then `answer` until it gives something or the client is not `busy`."""

    def __init__(self, run: Driver, nodes: Nodes, problem: Any) -> None:
        self.actor: Any = None
        self._run, self._nodes, self._problem = run, nodes, problem
        self._retries = RetryCount("the coordinator", run.settings.config.faults.retries)
        self._failures: PendingFailures[str] = PendingFailures(nodes)
        self._call: Any = None
        self._node = ""
        self._since = 0.0
        self._started = False
        self._loaded = False

    @property
    def busy(self) -> bool:
        return self._call is not None

    @property
    def is_loaded(self) -> bool:
        return self._loaded

    def unload(self) -> None:
        """The next call starts from the driver's record again."""
        if self._loaded:
            self._call, self._loaded = None, False

    def is_up(self) -> bool:
        """Whether there is a live actor. If there is none, one is started."""
        for reason, to_blame in self._failures.verdicts():
            if to_blame:
                self._retries.failed(reason)
                self._run.listener.warn(
                    f"the coordinator failed ({reason}); it restarts with the best schedule"
                )
        if self.actor is None and (usable := self._nodes.usable()) and self._nodes.settled:
            node = max(usable, key=lambda node: node.id == self._nodes.home)  # it falls only with the driver
            self._node = node.id
            self.actor = self._nodes.head.call(
                lambda: spawn(CoordinatorActor, self._problem, self._run.settings, node=node.id, cpus=0)
            )
            self._begin(self.actor.warm_up.remote(self._run.packed_best()))
        if not self._started and self.busy:
            self._started = self._await(0.0) is not None
        return self._started

    def handle(self) -> Any:
        """The actor, once it has taken in the run's record; None until then."""
        if self.is_up() and not self._loaded:
            run = self._run
            if not self.busy:
                self._begin(self.actor.load.remote(run.count, run.packed_best(), run.coordinator))
            self._await(LOAD_SECONDS)
            self._loaded = self._started and not self.busy
        return self.actor if self._loaded else None

    def ask(self, method: str, *arguments: Any) -> None:
        """Does nothing while the coordinator is down or busy."""
        if self.handle() is not None and not self.busy:
            self._begin(getattr(self.actor, method).remote(*arguments))

    def answer(self, timeout: float) -> Any:
        return self._await(timeout) if self._loaded and self.busy else None

    def _await(self, timeout: float) -> Any:
        try:
            result = ray.get(self._call, timeout=timeout)
        except GetTimeoutError:
            silence, patience = time.monotonic() - self._since, self._run.settings.config.faults.timeout
            if silence > (patience if self._started else max(patience, SHORTEST_START)):
                self._fail(f"no answer for {silence:.0f} s")
            return None
        except RayError as error:
            self._fail(gist(error))
            return None
        self._call = None
        self._retries.worked()
        return result

    def close(self) -> None:
        if self.actor is not None:
            self._nodes.head.kill(self.actor)
        self.actor = self._call = None
        self._started = self._loaded = False

    def _begin(self, call: Any) -> None:
        self._call, self._since = call, time.monotonic()

    def _fail(self, reason: str) -> None:
        self.close()
        self._failures.open(self._node, reason)
