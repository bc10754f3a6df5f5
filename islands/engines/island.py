"""An island: a coarse search, the shared annealing and its own engine in turn, advanced by counted work."""

from typing import Any, Literal

import msgspec

from decode.chromosome import Chromosome
from decode.problem import Array, Problem
from islands.engines.annealing.annealer import Annealer, affordable_heat
from islands.engines.annealing.walker import Assignment, Walker
from islands.engines.elite import GIVEN, Elite, IslandSnapshot
from islands.engines.engine import Engine, Replacement
from islands.engines.genetic import GeneticAlgorithm
from islands.engines.iterated import IteratedLocalSearch
from islands.engines.phases.coarse import CoarseSearch
from islands.engines.recipes.recipe import Recipe
from islands.engines.saving import Resumable
from islands.engines.search_state import EPOCH_WORK, STEP_WORK, SearchState
from islands.engines.slices.part import Part

__all__ = ["EPOCH_WORK", "STEP_WORK", "Island", "IslandSnapshot"]

_ENGINES: dict[str, type[Engine]] = {"ga": GeneticAlgorithm, "ils": IteratedLocalSearch}
_STATE_FORMAT = 3
_PATIENCE = 60 * EPOCH_WORK
_RECOMBINATION = Recipe(name="renewal", engine="ga", crossovers={"relink": 1.0}, mutation_rate=0.0)


class Island(Resumable):
    coarse: CoarseSearch
    walker: Walker | None = None
    _engine: Engine
    _walks: bool
    _heat: float
    _due: int = 0  # the work that callers have asked for
    _last_gain: int = 0  # the work done when the best last improved
    _earlier_restarts: int = 0

    def __init__(self, problem: Problem, recipe: Recipe, seed: int, index: int, start: Elite) -> None:
        super().__init__(SearchState(problem, recipe, seed, index))
        self.state.best = start = _writable(start)
        self._engine = _ENGINES[recipe.engine](self.state, [start])
        self.coarse = CoarseSearch(self.state, index)
        self._walks = isinstance(self._engine.search, Annealer)
        self._heat = recipe.reheat if start.recipe == GIVEN else recipe.hot

    @property
    def recipe(self) -> Recipe:
        return self.state.recipe

    @property
    def best(self) -> Elite:
        assert self.state.best
        return self.state.best

    @property
    def finished(self) -> bool:
        return self._engine.finished

    @property
    def wants_to_walk(self) -> bool:
        return self._walks and self.coarse.done

    @property
    def will_walk(self) -> bool:
        """Whether it takes part in the shared annealing, now or after its coarse search."""
        return self._walks

    @property
    def is_breeding(self) -> bool:
        return bool(self.coarse.population or self.coarse.rules)

    @property
    def moves(self) -> int:
        return self.state.moves

    @property
    def restarts(self) -> int:
        return self._earlier_restarts + self._engine.restarts

    @property
    def improvements(self) -> dict[str, int]:
        return dict(self.state.improvements)

    @property
    def stalled(self) -> bool:
        """No new best for a third of its work. The paper's recipes restart by their own rules."""
        search, idle = self._engine.search, self._due - self._last_gain
        cooling = search is None or self.walker or (not search.done and search.cooling.length > idle / 4)
        return self.coarse.done and not cooling and idle > max(_PATIENCE, self._due / 3)

    def advance(self, work: int, remaining: int) -> None:
        """Do about `work`. Cooling ends after `remaining`, which includes this work."""
        state, before = self.state, self.best
        self._due += work
        end = self._due - work + remaining
        while state.work < self._due and not self.finished:
            left = max(1, end - state.work)
            if not self.coarse.done:
                self._search_coarsely(left)
            elif self.walker:
                self.walker.step(min(STEP_WORK, self._due - state.work), left)
            else:
                self._engine.step(STEP_WORK, left)
        if self.best is not before:
            self._last_gain = self._due

    def emigrants(self, count: int, policy: Literal["best", "random"]) -> list[Elite]:
        # A shorter search leads a long one for most of the run, and would lure other islands off theirs.
        search = self.walker or self._engine.long_search
        leader = search.result if search and search.result.score != self.best.score else self.best
        members = [leader, *(member for member in self._engine.members() if member.score != leader.score)]
        if policy == "random":
            members = [members[index] for index in self.state.random().permutation(len(members))]
        return members[:count]

    def receive(self, migrants: list[Elite], policy: Replacement) -> None:
        """The migrants must be valid chromosomes with true scores."""
        for migrant in map(_writable, migrants):
            if migrant.score < self.best.score:
                self.state.best, self._last_gain = migrant, self._due
                if self.walker:
                    self.walker.consider(migrant)
            self._engine.receive(migrant, policy)

    def join_team(self, team: int, sharing: int) -> None:
        """Say how many islands, this one included, pass each other their offspring, and may take slices."""
        self.state.team, self.state.sharing = team, sharing

    def renew(self, elites: list[Elite], recipe: Recipe | None) -> None:
        """Start again from crosses of the elites, with `recipe` if one is given."""
        state = self.state
        if recipe and recipe.local_search != "none":
            state.recipe = recipe
        seeds = state.breed([self.best, *elites], 1 + len(elites), _RECOMBINATION)
        self._earlier_restarts = self.restarts + 1
        self._engine = _ENGINES[state.recipe.engine](state, seeds)
        self._last_gain = self._due

    def walk(self, assignment: Assignment, genes: Chromosome | None) -> None:
        """Anneal the whole schedule: from `genes`, which must be valid, or else from where it is."""
        afresh = self.walker is None or self.walker.stage != assignment.stage
        # A coarse search that ends after the others' may have found a better outline than they anneal.
        is_ahead = (
            not self.walker
            and self._engine.first_heat
            and genes
            and self.best.score < self.state.score(genes)
        )
        self.walker = self.walker or Walker(self.state)
        self.walker.follow(assignment, self._heat)
        if genes or afresh:
            self.walker.take_whole(self.best.chromosome if is_ahead or not genes else genes, afresh)

    def walk_slice(self, assignment: Assignment, part: Part, genes: Array | None) -> None:
        """Anneal a slice, from those rows of genes or else as it was lent."""
        self.walker = self.walker or Walker(self.state)
        self.walker.follow(assignment, self._heat)
        self.walker.take_slice(part, genes)

    def stop_walking(self) -> None:
        """The engine has the rest of the run."""
        if self.walker:
            self._engine.admit(self.best, "worst")
        self.walker, self._walks = None, False

    def snapshot(self) -> IslandSnapshot:
        state, snapshot = self.state, IslandSnapshot()
        snapshot.values = self.save(snapshot) | {
            "format": _STATE_FORMAT,
            "recipe": msgspec.to_builtins(state.recipe),
            "best": snapshot.keep(self.best),
            "stream": int(state.stream[0]),
            "work": state.work,
            "moves": state.moves,
            "improvements": self.improvements,
        }
        return snapshot

    @classmethod
    def of(cls, problem: Problem, snapshot: IslandSnapshot) -> "Island":
        saved, elites = snapshot.values, [_writable(elite) for elite in snapshot.population]
        if saved["format"] > _STATE_FORMAT:
            raise ValueError(f"island state has format {saved['format']}; this release reads {_STATE_FORMAT}")
        island = cls(problem, msgspec.convert(saved["recipe"], Recipe), 0, 0, elites[saved["best"]])
        state, snapshot = island.state, IslandSnapshot(saved, elites)
        state.stream[0], state.moves = saved["stream"], saved["moves"]
        state.improvements.update(saved["improvements"])
        state.charge(saved["work"])
        island.restore(saved | {"coarse": saved.get("coarse") or {}}, snapshot)
        if saved["format"] == 1:
            island.restore(_walk_of_format_1(saved, island._engine), snapshot)
        return island

    def _search_coarsely(self, remaining: int) -> None:
        self.coarse.step(STEP_WORK, remaining)
        if self.coarse.done:
            self._engine.seeds, self._heat = [self.best], self.coarse.heat
            self._engine.first_heat = min(self._heat, affordable_heat(self.state.problem, remaining))


def _walk_of_format_1(saved: dict[str, Any], engine: Engine) -> dict[str, Any]:
    """In format 1 a slice, or the engine itself, held the annealing that fills a run. It becomes a walk."""
    anneals = isinstance(engine.search, Annealer)
    walk = saved["slice"] or (saved["engine"]["search"] if anneals and engine.long_search else None)
    heat = walk["course"]["heat"] if walk else engine.recipe.reheat
    return {"walker": walk, "walks": anneals, "heat": heat}


def _writable(elite: Elite) -> Elite:
    """Arrays off the wire are read-only, which is another type to the kernels."""
    if all(array.flags.writeable for array in elite.chromosome):
        return elite
    return Elite(elite.chromosome.copy(), elite.score, elite.recipe, elite.operator)
