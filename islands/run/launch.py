"""Starting Ray behind the search's back, so that no second of a short run is spent waiting."""

import threading
import time
from typing import TYPE_CHECKING

from islands.cluster.connection import Connection
from islands.model.errors import IslandsError
from islands.run.state import Run

if TYPE_CHECKING:
    from islands.run.on_ray import RaySearch

ASK_SECONDS = 0.1
CHROMOSOMES_IN_STORE = 100  # for each island: a population on its way to the driver, and migrants


class Launch:
    """Only the connection is made in a thread. All other use of Ray stays in the run's own, since a call
    that came after Ray was shut down would start a new Ray with its defaults."""

    def __init__(self, run: Run, address: str | None, fills_cluster: bool, home_only: bool) -> None:
        self.ray_search: RaySearch | None = None
        self._run, self._fills_cluster = run, fills_cluster
        self._connection = Connection(address, workers=run.count + 1, store_bytes=_store_bytes(run))
        self._home_only = home_only or self._connection.embedded
        self._error: Exception | None = None
        self._ready = self._given_up = False
        self._asked_at = 0.0
        self._thread = threading.Thread(target=self._connect, name="ray-start", daemon=True)
        self._thread.start()

    def is_ready(self) -> bool:
        """Cheap enough to ask between steps of search."""
        waiting = not (self._ready or self._given_up or self._thread.is_alive())
        if waiting and time.monotonic() - self._asked_at >= ASK_SECONDS:
            self._asked_at = time.monotonic()
            self._ready = self._advance()
        return self._ready

    def search(self) -> None:
        """On Ray, once it `is_ready`. If that ends before the run does, Ray has to get ready again."""
        assert self.ray_search
        self.ray_search.search()
        self._ready = False

    def check(self) -> None:
        if self.ray_search and self._connection.is_lost:
            raise IslandsError("one of Ray's own processes died, perhaps for lack of memory")

    def close(self) -> None:
        try:
            if self.ray_search and not self._connection.embedded:
                self.ray_search.close()
        finally:
            if self.ray_search and self.ray_search.nodes.head.is_lost:
                self._connection.abandon()
            self._connection.close()

    def _connect(self) -> None:
        try:
            self._connection.open()
        except Exception as error:  # dealt with in the run's own thread
            self._error = error

    def _advance(self) -> bool:
        if self._error:
            if not self._connection.embedded:
                raise IslandsError(str(self._error)) from self._error
            self._given_up = True
            self._run.listener.warn(f"{self._error}. The search goes on in this process alone")
            return False
        if self.ray_search is None:
            from islands.run.on_ray import RaySearch

            self.ray_search = RaySearch(self._run, self._home_only, self._fills_cluster)
        return self.ray_search.is_ready()


def _store_bytes(run: Run) -> int:
    """Ray would otherwise set aside a third of the memory."""
    problem = sum(getattr(part, "nbytes", 0) for part in run.problem)
    chromosome = sum(genes.nbytes for genes in run.best.chromosome)
    return 2 * problem + min(CHROMOSOMES_IN_STORE * chromosome, 200 << 20) * run.count
