"""An island: one engine, or one slice of a shared schedule, advanced by counted work."""

from collections import Counter
from typing import Literal

import msgspec

from decode.problem import Problem
from islands.engines.annealer import Annealer
from islands.engines.elite import GIVEN, Elite, IslandState
from islands.engines.engine import Engine, Replacement
from islands.engines.genetic import GeneticAlgorithm
from islands.engines.iterated import IteratedLocalSearch
from islands.engines.local_search import WHOLE_RUN, Course
from islands.engines.previews import Previews
from islands.engines.recipe import Recipe
from islands.engines.slices import Slice
from islands.engines.workshop import STEP_WORK, Workshop

__all__ = ["EPOCH_WORK", "STEP_WORK", "Island", "IslandState"]

EPOCH_WORK = 30 * STEP_WORK

_ENGINES: dict[str, type[Engine]] = {"ga": GeneticAlgorithm, "ils": IteratedLocalSearch}
_STATE_FORMAT = 1
_HOTTEST_SLICE = 0.8
_PATIENCE = 60 * EPOCH_WORK
_RECOMBINATION = Recipe(name="renewal", engine="ga", crossovers={"relink": 1.0}, mutation_rate=0.0)


class Island:
    def __init__(self, problem: Problem, recipe: Recipe, seed: int, index: int, start: Elite) -> None:
        self._workshop = Workshop(problem, recipe, seed, index)
        start = _writable(start)
        self._workshop.best = start
        self._engine = _ENGINES[recipe.engine](self._workshop, [start])
        self._previews = Previews(self._workshop, index == 0 and isinstance(self._engine.search, Annealer))
        self._slice: Annealer | None = None
        self._due = 0  # the work that callers have asked for
        self._last_gain = 0  # the work done when the best last improved
        self._earlier_restarts = 0

    @property
    def recipe(self) -> Recipe:
        return self._workshop.recipe

    @property
    def best(self) -> Elite:
        assert self._workshop.best
        return self._workshop.best

    @property
    def finished(self) -> bool:
        return self._engine.finished

    @property
    def moves(self) -> int:
        return self._workshop.moves

    @property
    def restarts(self) -> int:
        return self._earlier_restarts + self._engine.restarts

    @property
    def improvements(self) -> dict[str, int]:
        return dict(self._workshop.improvements)

    @property
    def stalled(self) -> bool:
        """No new best for a third of its work. The paper's recipes restart by their own rules."""
        search, idle = self._engine.search, self._due - self._last_gain
        cooling = search is None or self._slice or (not search.done and search.course.length > idle / 4)
        return not cooling and idle > max(_PATIENCE, self._due / 3)

    def join_at(self, share: float) -> None:
        """Say, before the first `advance`, how much of the run's time has passed already."""
        self._workshop.joined_at = share

    def advance(self, work: int, remaining: int) -> None:
        """Do about `work`. `remaining` is what the run has left, this included: cooling ends with it."""
        shop, before = self._workshop, self.best
        self._due += work
        end = self._due - work + remaining
        while shop.work < self._due and not self.finished:
            left = max(1, end - shop.work)
            if self._preview_is_due():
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
            members = [members[index] for index in self._workshop.random().permutation(len(members))]
        return members[:count]

    def receive(self, migrants: list[Elite], policy: Replacement) -> None:
        """The migrants must be valid chromosomes with true scores."""
        for migrant in map(_writable, migrants):
            if migrant.score < self.best.score:
                self._workshop.best, self._last_gain = migrant, self._due
            self._engine.receive(migrant, policy)

    def renew(self, elites: list[Elite], recipe: Recipe | None) -> None:
        """Start again from crosses of the elites, with `recipe` if one is given."""
        shop = self._workshop
        if recipe and recipe.local_search != "none":
            shop.recipe = recipe
        seeds = shop.breed([self.best, *elites], 1 + len(elites), _RECOMBINATION)
        self._earlier_restarts = self.restarts + 1
        self._engine = _ENGINES[shop.recipe.engine](shop, seeds)
        self._last_gain = self._due

    def take_slice(self, piece: Slice) -> None:
        if self._slice is None:
            self._slice = Annealer(self._workshop)
            self._slice.begin(piece.chromosome, WHOLE_RUN, fresh=self.best.recipe != GIVEN)
            # Slices change hands, and a hot island would melt what the others have set.
            self._slice.course.heat = min(self._slice.course.heat, _HOTTEST_SLICE)
        self._slice.focus(piece.chromosome, piece.first, piece.last)

    def give_slice(self) -> Slice | None:
        return Slice(self._slice.current.copy(), *self._slice.positions) if self._slice else None

    def save(self) -> IslandState:
        shop, state = self._workshop, IslandState()
        state.values = {
            "format": _STATE_FORMAT,
            "recipe": msgspec.to_builtins(shop.recipe),
            "best": state.keep(self.best),
            "stream": int(shop.stream[0]),
            "work": shop.work,
            "moves": shop.moves,
            "improvements": self.improvements,
            "due": self._due,
            "last_gain": self._last_gain,
            "earlier_restarts": self._earlier_restarts,
            "engine": self._engine.save(state),
            "previews": self._previews.save(state),
            "slice": self._slice and self._slice.save(state) | {"positions": list(self._slice.positions)},
        }
        return state

    @classmethod
    def restore(cls, problem: Problem, state: IslandState) -> "Island":
        saved = state.values
        if saved["format"] != _STATE_FORMAT:
            raise ValueError(f"island state has format {saved['format']}; this release reads {_STATE_FORMAT}")
        state = IslandState(saved, [_writable(elite) for elite in state.population])
        island = cls(problem, msgspec.convert(saved["recipe"], Recipe), 0, 0, state.population[saved["best"]])
        shop = island._workshop
        shop.stream[0], shop.moves, shop.improvements = (
            saved["stream"],
            saved["moves"],
            Counter(saved["improvements"]),
        )
        shop.charge(saved["work"])
        island._due, island._last_gain = saved["due"], saved["last_gain"]
        island._earlier_restarts = saved["earlier_restarts"]
        island._engine.restore(saved["engine"], state)
        island._previews.restore(saved.get("previews"), state)
        if saved["slice"]:
            island._slice = Annealer(shop)
            island._slice.restore(saved["slice"], state)
            island._slice.positions = tuple(saved["slice"]["positions"])
        return island

    def _preview_is_due(self) -> bool:
        """A slice cannot wait for long, so there a preview ends with the first schedule that is on time."""
        wanted = not self.best.score.feasible if self._slice else self._engine.long_search is not None
        return wanted and not self._previews.done

    def _anneal_slice(self, annealer: Annealer, remaining: int) -> None:
        if annealer.done and remaining > 5 * EPOCH_WORK:  # a finished run was given more time
            annealer.course = Course(WHOLE_RUN, self.recipe.reheat)
        annealer.step(STEP_WORK, remaining)


def _writable(elite: Elite) -> Elite:
    """Arrays off the wire are read-only, which is another type to the kernels."""
    if all(array.flags.writeable for array in elite.chromosome):
        return elite
    return Elite(elite.chromosome.copy(), elite.score, elite.recipe, elite.operator)
