"""What islands, the coordinator and the driver tell each other.

A checkpoint stores `SavedRun` as it is, so the fields of all that it holds are part of the stored format.
"""

from typing import Any

import msgpack
from msgspec import Struct, field

from decode.chromosome import Score
from decode.problem import Problem
from islands.engines.elite import Elite
from islands.engines.island import IslandSnapshot
from islands.engines.recipe import Recipe
from islands.engines.slices import Slice
from islands.formats.config import Config
from islands.migration.wire import EliteBatch
from islands.model.result import Event, IslandStatistics


class SearchSettings(Struct, frozen=True):
    """What is the same for every island, all through a run."""

    seed: int
    recipes: list[Recipe]
    config: Config
    slicing: bool


class Migrants(Struct):
    """Elites, with the claimed score of the best, so that they can be ranked unopened."""

    batch: EliteBatch = field(name="parcel")
    score: Score

    @classmethod
    def of(cls, *elites: Elite) -> "Migrants":
        return cls(EliteBatch(elites), min(elite.score for elite in elites))


class Piece(Struct):
    """A time slice: the positions from `first` to `last` of one chromosome."""

    batch: EliteBatch = field(name="parcel")
    first: int
    last: int

    @classmethod
    def of(cls, piece: Slice) -> "Piece":
        return cls(EliteBatch([Elite(piece.chromosome, Score(0, 0, 0), "", "")]), piece.first, piece.last)

    def open(self, problem: Problem) -> Slice:
        (elite,) = self.batch.open(problem)
        return Slice(elite.chromosome, self.first, self.last)


class Report(Struct):
    """From an island. With `trading` it wants migrants or a new slice in return."""

    island: int
    now: float
    best: Migrants
    recipe: dict[str, Any]
    events: list[Event] = []
    trading: bool = False
    emigrants: Migrants | None = None
    piece: Piece | None = None
    stalled: bool = False


class Reply(Struct):
    """To an island: migrants by their source, a slice to work on, or elites and a recipe to start anew."""

    migrants: list[tuple[int, EliteBatch]] = []
    piece: Piece | None = None
    renewal: list[EliteBatch] = []
    recipe: dict[str, Any] | None = None


class SavedEngine(Struct):
    """An engine's or a slicer's own state."""

    values: bytes
    population: EliteBatch

    @classmethod
    def of(cls, state: IslandSnapshot) -> "SavedEngine":
        return cls(msgpack.packb(state.values), EliteBatch(state.population))

    def open(self, problem: Problem) -> IslandSnapshot:
        return IslandSnapshot(
            msgpack.unpackb(self.values, strict_map_key=False), self.population.open(problem)
        )


class SavedIsland(Struct):
    engine: SavedEngine
    best: Migrants
    statistics: IslandStatistics
    finished: bool


class Mailbox(Struct):
    """What the coordinator knows of one island. `seen` holds, by source, the last trade delivered here."""

    best: Migrants
    recipe: dict[str, Any]
    emigrants: Migrants | None = None
    trades: int = 0
    seen: dict[int, int] = {}


class SavedCoordinator(Struct):
    score: Score
    mailboxes: dict[int, Mailbox] = field(name="posts", default_factory=dict)
    history: list[Event] = []
    slicer: SavedEngine | None = None


class SavedRun(Struct):
    """Everything that a search needs to go on. `replies` are those that their islands have yet to read."""

    best: Migrants
    coordinator: SavedCoordinator
    islands: dict[int, SavedIsland]
    replies: dict[int, Reply]
    count: int
    epochs: int
    seconds: float
    slicing: bool


class Start(Struct):
    """How an island begins in a new process: from its saved state, or else from the run's best."""

    island: int
    saved: SavedIsland | None
    best: Migrants


class Turn(Struct):
    """A spell of search. `now` is the run's clock, and `left` the seconds until all search ends.

    Under a time limit it lasts `seconds`. With `epochs`, the number still to do, it is one epoch of work.
    """

    now: float
    left: float
    seconds: float = 0.0
    epochs: int = 0
    last: bool = False
    save: bool = False
    reply: Reply | None = None


class TurnResult(Struct):
    """An island's account of a turn, for the driver. `report` is there after an epoch."""

    statistics: IslandStatistics
    finished: bool
    saved: SavedIsland | None
    warnings: list[str]
    report: Report | None = None


class CoordinatorUpdate(Struct):
    """The coordinator's account, for the driver. `best` is there if it beats the one the driver has."""

    best: Migrants | None
    saved: SavedCoordinator | None
    warnings: list[str]
