"""What the actors' owners need to know of the run that they serve."""

from typing import Protocol

from islands.control.listener import Listener
from islands.migration.messages import Migrants, SavedCoordinator, SavedIsland, SearchSettings, Start


class Driver(Protocol):
    """It holds all that is needed to restart any actor."""

    settings: SearchSettings
    listener: Listener
    count: int
    finished: set[int]
    islands: dict[int, SavedIsland]
    coordinator: SavedCoordinator

    def start(self, island: int) -> Start: ...

    def packed_best(self) -> Migrants: ...
