"""An island: one engine, or one slice of a shared schedule, advanced by counted work."""

from collections import Counter
from typing import Literal

import msgspec

from decode.problem import Problem
from islands.engines.annealer import Annealer
from islands.engines.coarse import CoarseSearch
from islands.engines.elite import GIVEN, Elite, IslandSnapshot
from islands.engines.engine import Engine, Replacement
from islands.engines.genetic import GeneticAlgorithm
from islands.engines.iterated import IteratedLocalSearch
from islands.engines.local_search import WHOLE_RUN, Cooling
from islands.engines.previews import Previews
from islands.engines.recipe import Recipe
from islands.engines.search_state import STEP_WORK, SearchState
from islands.engines.slices import Slice

__all__ = ["EPOCH_WORK", "STEP_WORK", "Island", "IslandSnapshot"]

EPOCH_WORK = 30 * STEP_WORK

_ENGINES: dict[str, type[Engine]] = {"ga": GeneticAlgorithm, "ils": IteratedLocalSearch}
_STATE_FORMAT = 1
_HOTTEST_SLICE = 0.8
_PATIENCE = 60 * EPOCH_WORK
_RECOMBINATION = Recipe(name="renewal", engine="ga", crossovers={"relink": 1.0}, mutation_rate=0.0)


class Island:
    def __init__(self, problem: Problem, recipe: Recipe, seed: int, index: int, start: Elite) -> None:
        self._state = SearchState(problem, recipe, seed, index)
        start = _writable(start)
        self._state.best = start
        self._engine = _ENGINES[recipe.engine](self._state, [start])
        self._coarse = CoarseSearch(self._state, index)
        self._previews = Previews(self._state, index == 0 and isinstance(self._engine.search, Annealer))
        self._slice: Annealer | None = None
        self._due = 0  # the work that callers have asked for
        self._last_gain = 0  # the work done when the best last improved
        self._earlier_restarts = 0

    @property
    def recipe(self) -> Recipe:
        return self._state.recipe

    @property
    def best(self) -> Elite:
        assert self._state.best
        return self._state.best

    @property
    def finished(self) -> bool:
        return self._engine.finished

    @property
    def moves(self) -> int:
        return self._state.moves

    @property
    def restarts(self) -> int:
        return self._earlier_restarts + self._engine.restarts

    @property
    def improvements(self) -> dict[str, int]:
        return dict(self._state.improvements)

    @property
    def stalled(self) -> bool:
        """No new best for a third of its work. The paper's recipes restart by their own rules."""
        search, idle = self._engine.search, self._due - self._last_gain
        cooling = search is None or self._slice or (not search.done and search.cooling.length > idle / 4)
        return self._coarse.done and not cooling and idle > max(_PATIENCE, self._due / 3)

    def join_at(self, share: float) -> None:
        """Say, before the first `advance`, how much of the run's time has passed already."""
        self._state.joined_at = share

    def advance(self, work: int, remaining: int) -> None:
        """Do about `work`. `remaining` is what the run has left, this included: cooling ends with it."""
        state, before = self._state, self.best
        self._due += work
        end = self._due - work + remaining
        while state.work < self._due and not self.finished:
            left = max(1, end - state.work)
            if not self._coarse.done and not self._slice:
                self._coarse.step(STEP_WORK, left)
                if self._coarse.done and (handover := self._coarse.handover()):
                    self._engine.seeds, self._engine.first_heat = [handover.elite], handover.heat
            elif self._preview_is_due():
                self._previews.step(STEP_WORK, left)
            elif self._slice:
                self._anneal_slice(self._slice, left)
            else:
                self._engine.step(STEP_WORK, left)
        if self.best is not before:
            self._last_gain = self._due

    def emigrants(self, count: int, policy: Literal["best", "random"]) -> list[Elite]:
        # A preview is ahead of a long search for most of the run, and would lure other islands off theirs.
        search = self._engine.long_search
        leader = search.result if search and search.result.score != self.best.score else self.best
        members = [leader, *(member for member in self._engine.members() if member.score != leader.score)]
        if policy == "random":
            members = [members[index] for index in self._state.random().permutation(len(members))]
        return members[:count]

    def receive(self, migrants: list[Elite], policy: Replacement) -> None:
        """The migrants must be valid chromosomes with true scores."""
        for migrant in map(_writable, migrants):
            if migrant.score < self.best.score:
                self._state.best, self._last_gain = migrant, self._due
            self._engine.receive(migrant, policy)

    def renew(self, elites: list[Elite], recipe: Recipe | None) -> None:
        """Start again from crosses of the elites, with `recipe` if one is given."""
        state = self._state
        if recipe and recipe.local_search != "none":
            state.recipe = recipe
        seeds = state.breed([self.best, *elites], 1 + len(elites), _RECOMBINATION)
        self._earlier_restarts = self.restarts + 1
        self._engine = _ENGINES[state.recipe.engine](state, seeds)
        self._last_gain = self._due

    def take_slice(self, piece: Slice) -> None:
        if self._slice is None:
            self._slice = Annealer(self._state)
            self._slice.begin(piece.chromosome, WHOLE_RUN, fresh=self.best.recipe != GIVEN)
            # Slices change hands, and a hot island would melt what the others have set.
            self._slice.cooling.heat = min(self._slice.cooling.heat, _HOTTEST_SLICE)
        self._slice.focus(piece.chromosome, piece.first, piece.last)

    def give_slice(self) -> Slice | None:
        return Slice(self._slice.current.copy(), *self._slice.positions) if self._slice else None

    def save(self) -> IslandSnapshot:
        state, snapshot = self._state, IslandSnapshot()
        snapshot.values = {
            "format": _STATE_FORMAT,
            "recipe": msgspec.to_builtins(state.recipe),
            "best": snapshot.keep(self.best),
            "stream": int(state.stream[0]),
            "work": state.work,
            "moves": state.moves,
            "improvements": self.improvements,
            "due": self._due,
            "last_gain": self._last_gain,
            "earlier_restarts": self._earlier_restarts,
            "engine": self._engine.save(snapshot),
            "coarse": self._coarse.save(snapshot),
            "previews": self._previews.save(snapshot),
            "slice": self._slice and self._slice.save(snapshot) | {"positions": list(self._slice.positions)},
        }
        return snapshot

    @classmethod
    def restore(cls, problem: Problem, snapshot: IslandSnapshot) -> "Island":
        saved = snapshot.values
        if saved["format"] != _STATE_FORMAT:
            raise ValueError(f"island state has format {saved['format']}; this release reads {_STATE_FORMAT}")
        snapshot = IslandSnapshot(saved, [_writable(elite) for elite in snapshot.population])
        island = cls(
            problem, msgspec.convert(saved["recipe"], Recipe), 0, 0, snapshot.population[saved["best"]]
        )
        state = island._state
        state.stream[0], state.moves, state.improvements = (
            saved["stream"],
            saved["moves"],
            Counter(saved["improvements"]),
        )
        state.charge(saved["work"])
        island._due, island._last_gain = saved["due"], saved["last_gain"]
        island._earlier_restarts = saved["earlier_restarts"]
        island._engine.restore(saved["engine"], snapshot)
        island._coarse.restore(saved.get("coarse"), snapshot)
        island._previews.restore(saved.get("previews"), snapshot)
        if saved["slice"]:
            island._slice = Annealer(state)
            island._slice.restore(saved["slice"], snapshot)
            island._slice.positions = tuple(saved["slice"]["positions"])
        return island

    def _preview_is_due(self) -> bool:
        """A slice cannot wait for long, so there a preview ends with the first schedule that is on time."""
        wanted = not self.best.score.feasible if self._slice else self._engine.long_search is not None
        return wanted and not self._previews.done

    def _anneal_slice(self, annealer: Annealer, remaining: int) -> None:
        if annealer.done and remaining > 5 * EPOCH_WORK:  # a finished run was given more time
            annealer.cooling = Cooling(WHOLE_RUN, self.recipe.reheat)
        annealer.step(STEP_WORK, remaining)


def _writable(elite: Elite) -> Elite:
    """Arrays off the wire are read-only, which is another type to the kernels."""
    if all(array.flags.writeable for array in elite.chromosome):
        return elite
    return Elite(elite.chromosome.copy(), elite.score, elite.recipe, elite.operator)
