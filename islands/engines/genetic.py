"""The genetic algorithm. The paper's Algorithm 2 is one setting of it, a memetic search another."""

import numpy as np

from decode.chromosome import Score
from islands.engines.elite import Elite
from islands.engines.engine import Engine, Replacement
from islands.engines.search_state import SearchState
from islands.engines.survival import by_score, elitism, spaced

_MOST_GENES = 10_000_000  # a population is cut to this many operations in all
_FOUNDER_SHARE, _CHILD_SHARE = 0.04, 0.01  # of the local search's natural length
_IDLE_GENERATIONS = 15  # so many with no gain, and a quarter of those before, mean convergence


class GeneticAlgorithm(Engine):
    """A generation's children wait in `unimproved`, then in `children`; its best in `promising`."""

    _members: list[Elite]
    _unimproved: list[Elite]
    _children: list[Elite]
    _promising: list[Elite]
    _generation: int = 0
    _record: Score = Score(0, 0, 0)  # since the last restart
    _record_generation: int = 0
    _founding: bool = True

    def __init__(self, state: SearchState, seeds: list[Elite]) -> None:
        super().__init__(state, seeds)
        self._size = max(2, min(self.recipe.population, _MOST_GENES // state.size))
        self._members, self._unimproved, self._children, self._promising = [], [], [], []

    def step(self, work: int, remaining: int) -> None:
        if self.search and not self.search.done:
            self.search.step(work, remaining)
            if self.search.done:
                (self._members if self._founding else self._children).append(self.search.result)
        elif self._founding:
            self._found(remaining)
        elif self._promising:
            self._members.append(self._search_near(self._promising.pop()))
        elif self._unimproved:
            child = self._unimproved.pop()
            self._improve(child.chromosome, child.operator, False, _CHILD_SHARE, remaining)
        elif (missing := min(self.recipe.offspring or self._size, self._size) - len(self._children)) > 0:
            count = min(missing, 2 + work // self.state.size)
            brood = self.state.breed(self._members, count, self.recipe)
            (self._unimproved if self.search else self._children).extend(brood)
        else:
            self._next_generation(remaining)

    def members(self) -> list[Elite]:
        return by_score(self._members + self._promising)

    def admit(self, migrant: Elite, policy: Replacement) -> None:
        members = self._members
        if any(self._same(member, migrant) for member in members):
            return
        if len(members) + len(self._promising) < self._size or (self.recipe.diversity and policy == "worst"):
            members.append(migrant)  # the next generation's spacing decides who is worst
            del members[2 * self._size :]
        elif members:
            members[self._victim(migrant, policy)] = migrant

    def _found(self, remaining: int) -> None:
        """Improved founders are costly, so the population stays small when the run is short."""
        spent_enough = self.search and self._members and self.state.work > remaining / 2
        if len(self._members) >= self._size or spent_enough:
            self._founding = False
            return
        founder = self._new_start()
        if self.search:
            self._improve(founder.chromosome, founder.operator, True, _FOUNDER_SHARE, remaining)
        else:
            self._members.append(founder)

    def _next_generation(self, remaining: int) -> None:
        recipe, state = self.recipe, self.state
        if recipe.diversity:
            # The spacing shrinks to nothing, so the population converges just as the run ends.
            radius = recipe.diversity * remaining / (state.work + remaining)
            survivors = spaced(self._members + self._children, self._size, radius, state.distance)
        else:
            survivors = elitism(self._members, self._children, recipe.elites, self._size)
        self._promising, self._members = survivors[: recipe.improved], survivors[recipe.improved :]
        self._children = []
        self._generation += 1
        if self._generation == 1 or survivors[0].score < self._record:
            self._record, self._record_generation = survivors[0].score, self._generation
        idle = self._generation - self._record_generation
        converged = (
            recipe.generations and not recipe.stop and idle > _IDLE_GENERATIONS + self._record_generation // 4
        )
        if converged or self._generation == recipe.generations:
            self._members, self._promising, self._generation, self._founding = [], [], 0, True
            self._end_or_restart()

    def _search_near(self, member: Elite) -> Elite:
        state = self.state
        for name in self.recipe.elite_search:
            genes = member.chromosome.copy()
            member = state.elite(genes, state.descend(genes, {name: 1.0}, self.recipe.elite_iterations), name)
        return member

    def _victim(self, migrant: Elite, policy: Replacement) -> int:
        members, state = self._members, self.state
        if policy == "random":
            return int(state.random().integers(len(members)))
        if policy == "similar":
            return int(
                np.argmin([state.distance(member.chromosome, migrant.chromosome) for member in members])
            )
        return max(range(len(members)), key=lambda index: members[index].score)

    def _same(self, one: Elite, other: Elite) -> bool:
        return one.score == other.score and self.state.distance(one.chromosome, other.chromosome) == 0
