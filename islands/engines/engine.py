"""What the two engines have in common."""

from abc import ABC, abstractmethod
from typing import Literal

from decode.chromosome import Chromosome
from islands.engines.annealing.annealer import Annealer
from islands.engines.elite import GIVEN, Elite
from islands.engines.local_search import KNEE, WHOLE_RUN, LocalSearch
from islands.engines.relaxation import LIGHT
from islands.engines.saving import Resumable
from islands.engines.search_state import SearchState
from islands.engines.starts.first import makespan_loss
from islands.engines.tabu import TabuSearch

Replacement = Literal["worst", "random", "similar"]

_MOST_IMPROVEMENTS = 100  # as a run goes on, it makes its improvements longer rather than more


class Engine(Resumable, ABC):
    """`step` does a bounded amount of work. `seeds` are used up before anything is constructed."""

    search: LocalSearch | None
    seeds: list[Elite]
    first_heat: float = 0.0  # for a seed that must not melt; 0 leaves it to the recipe
    finished: bool = False
    restarts: int = 0

    def __init__(self, state: SearchState, seeds: list[Elite]) -> None:
        super().__init__(state)
        self.recipe = state.recipe
        self.search = _local_search(state)
        # The paper's recipes construct their own starts, and take only one that the user gave.
        self.seeds = [seed for seed in seeds if self.search or seed.recipe != "first"]

    @property
    def long_search(self) -> LocalSearch | None:
        """The improvement under way, if it fills the run."""
        search = self.search
        return search if search and not search.done and search.cooling.length == WHOLE_RUN else None

    @abstractmethod
    def step(self, work: int, remaining: int) -> None: ...

    @abstractmethod
    def members(self) -> list[Elite]:
        """What the engine can send abroad, best first."""

    @abstractmethod
    def admit(self, migrant: Elite, policy: Replacement) -> None: ...

    def receive(self, migrant: Elite, policy: Replacement) -> None:
        """While one improvement fills the run, islands explore apart, and then follow whichever is ahead."""
        if search := self.long_search:
            if search.cooling.progress < KNEE:
                return
            if migrant.score < search.result.score:
                search.move_to(migrant.chromosome, migrant.operator)
        self.admit(migrant, policy)

    def _new_start(self) -> Elite:
        return self.seeds.pop() if self.seeds else self.state.construct()

    def _improve(self, genes: Chromosome, operator: str, fresh: bool, share: float, remaining: int) -> None:
        """Begin an improvement of `share` of the natural length; of the whole run if that is short."""
        assert self.search
        natural = int(self.search.natural_length() * self.recipe.effort)
        length = max(int(natural * share), self.state.work // _MOST_IMPROVEMENTS, 1)
        if not self.search.cooling.length and natural > remaining:
            length = WHOLE_RUN
        self.search.begin(genes, length, fresh and operator not in (GIVEN, "relink"), operator)
        if self.first_heat:
            self.search.cooling.heat, self.first_heat = self.first_heat, 0.0

    def _end_or_restart(self) -> None:
        self.finished = self.recipe.stop
        self.restarts += not self.finished


def _local_search(state: SearchState) -> LocalSearch | None:
    if state.recipe.local_search == "none":
        return None
    if state.recipe.local_search == "tabu" and makespan_loss(state.problem) <= LIGHT:
        return TabuSearch(state)
    return Annealer(state)
