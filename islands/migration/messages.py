"""What islands, the coordinator and the driver tell each other.

A checkpoint stores `SavedRun` as it is, so the fields of all that it holds are part of the stored format.
"""

from typing import Any

import msgpack
from msgspec import Struct, field

from decode.chromosome import Score
from decode.problem import Problem
from islands.engines.annealing.walker import NO_SLICE, Assignment, Reading
from islands.engines.elite import Elite
from islands.engines.island import IslandSnapshot
from islands.engines.recipes.recipe import Recipe
from islands.formats.config import Config
from islands.migration.row_wire import RowBatch
from islands.migration.wire import EliteBatch
from islands.model.result import Event, IslandStatistics


class SearchSettings(Struct, frozen=True):
    """What is the same for every island, all through a run."""

    seed: int
    recipes: list[Recipe]
    config: Config
    in_lockstep: bool = False


class Migrants(Struct):
    """Elites, with the claimed score of the best, so that they can be ranked unopened."""

    batch: EliteBatch = field(name="parcel")
    score: Score

    @classmethod
    def of(cls, *elites: Elite) -> "Migrants":
        return cls(EliteBatch(elites), min(elite.score for elite in elites))


class WalkReport(Struct):
    """An island's round of the shared annealing. Without `genes`, it has no walk to offer.

    `spent` and `left` are the run's seconds of search, or its epochs. `latency` is its wait for replies.
    """

    spent: float
    left: float
    stage: int | None = None
    slice: int = NO_SLICE
    progress: float = 0.0
    reading: Reading | None = None
    genes: RowBatch | None = None
    change: float = 0.0  # what the genes add to the cost of a slice
    latency: float = 0.0
    stopping: bool = False  # then it wants a whole walk to quench


class WalkReply(Struct):
    """The next round, which lasts `seconds`. `rows` are its slice, unless it is on the whole schedule.

    `genes` are the walk to go on from, if that is neither the island's own nor the one in the rows.
    `quench` is a whole walk, of which it first cools a copy quickly.
    """

    assignment: Assignment
    seconds: float
    genes: RowBatch | None = None
    rows: RowBatch | None = None
    quench: RowBatch | None = None


class Report(Struct):
    """From an island. With `trading` it has a `best` and a `recipe`, and wants migrants in return."""

    island: int
    now: float
    best: Migrants | None = None
    recipe: dict[str, Any] = {}
    events: list[Event] = []
    trading: bool = False
    emigrants: Migrants | None = None
    stalled: bool = False
    walk: WalkReport | None = None
    walks_soon: bool = False
    offspring: EliteBatch | None = None
    rules: bytes | None = None


class Reply(Struct):
    """To an island: migrants by their source, its next round, or elites and a recipe to start anew.

    `record` is the score of the run's best.
    """

    migrants: list[tuple[int, EliteBatch]] = []
    renewal: list[EliteBatch] = []
    recipe: dict[str, Any] | None = None
    walk: WalkReply | None = None
    annealing_is_over: bool = False
    spliced: list[EliteBatch] = []  # the run's best when the annealing is over, which no island may hold
    meet_soon: bool = False
    offspring: list[EliteBatch] = []
    rules: list[bytes] = []
    annealing_has_begun: bool = False
    record: Score | None = None


class SavedEngine(Struct):
    """An island's own state, or that of the shared annealing."""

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
    annealing: SavedEngine | None = None


class SavedRun(Struct):
    """Everything that a search needs to go on. `replies` are those that their islands have yet to read."""

    best: Migrants
    coordinator: SavedCoordinator
    islands: dict[int, SavedIsland]
    replies: dict[int, Reply]
    count: int
    epochs: int
    seconds: float


class Start(Struct):
    """How an island begins in a new process: from its saved state, or else from the run's best."""

    island: int
    saved: SavedIsland | None
    best: Migrants
    count: int = 1


class Round(Struct):
    """So much `work`, when `done` has been done and `planned` is still to do, this included."""

    work: int
    done: int
    planned: int


class Turn(Struct):
    """A spell of search. `now` is the run's clock, and `left` the seconds until all search ends.

    Under a time limit it lasts `seconds`; with `quench` it is spent on cooling a copy of the walk.
    In lockstep it is one `round`, and the `last` of its epoch saves.
    """

    now: float
    left: float
    seconds: float = 0.0
    round: Round | None = None
    last: bool = False
    save: bool = False
    quench: bool = False
    reply: Reply | None = None


class TurnResult(Struct):
    """An island's account of a turn, for the driver. `report` is there after a round."""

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
