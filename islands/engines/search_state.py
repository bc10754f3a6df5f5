"""What an island's engine works with: the kernels' arrays, the random stream, and the accounts."""

from collections import Counter
from collections.abc import Mapping
from functools import cached_property, lru_cache

import numpy as np

from decode.chromosome import Chromosome, Score, plain_chromosome
from decode.decoder import decode, sort_by_start
from decode.problem import Array, Problem, operation_count
from islands.engines.elite import Elite
from islands.engines.recipes.recipe import Recipe
from islands.engines.relaxation import Relaxation, is_textbook
from operators import variation
from operators.breeding import CROSSOVERS, NO_OPERATOR, Breeding, Population, breed, new_population
from operators.randomness import new_stream
from operators.scratch import Scratch, new_scratch
from operators.variation import VARIATIONS

STEP_WORK = 1_000_000
"""Work is counted, not timed, so that a run can be repeated. A unit is about one operation retimed."""

EPOCH_WORK = 30 * STEP_WORK

_MOST_KICKS = 200  # some chromosomes cannot be moved as far as asked
_DECODES_A_UNIT = 2  # operations decoded in list order cost less than those retimed after a move


class SearchState:
    def __init__(self, problem: Problem, recipe: Recipe, seed: int, index: int) -> None:
        self.problem, self.recipe = problem, recipe
        self.size = operation_count(problem)
        self.stream = new_stream(seed, index)
        self.best: Elite | None = None
        self.team = 1  # the islands, this one included, that breed one population together
        self.sharing = 1  # and those that may anneal slices side by side
        self.moves = 0
        self.improvements: Counter[str] = Counter()
        self._work = 0

    @cached_property
    def scratch(self) -> Scratch:
        return new_scratch(self.problem)

    @cached_property
    def relaxation(self) -> Relaxation:
        return Relaxation(self.problem)

    @property
    def work(self) -> int:
        """All that has been done so far."""
        if "scratch" in vars(self):
            self._work += int(self.scratch.work[0]) // _DECODES_A_UNIT
            self.scratch.work[0] = 0
        return self._work

    def within(self, part: Problem) -> "SearchState":
        """For a part of the problem. It draws from the same stream, and keeps its own accounts."""
        inner = SearchState(part, self.recipe, 0, 0)
        inner.stream = self.stream
        return inner

    def free_memory(self) -> None:
        """Of the arrays that are made again when they are needed."""
        self._work = self.work
        for name in ("scratch", "relaxation"):
            vars(self).pop(name, None)

    def relaxed_loss(self) -> float:
        """What the rules that the relaxation leaves out change in the best schedule."""
        assert self.best
        return 0.0 if is_textbook(self.problem) else Relaxation(self.problem).loss(self.best.chromosome)

    def charge(self, work: int) -> None:
        self._work += work

    def random(self) -> np.random.Generator:
        """A generator for Python's few draws, taken from the one stream that is saved."""
        self.stream[:] = new_stream(int(self.stream[0]))
        return np.random.default_rng(int(self.stream[0]))

    def elite(self, genes: Chromosome, score: Score, operator: str) -> Elite:
        """A snapshot of `genes`, which also becomes the island's best if it is."""
        elite = Elite(genes.copy(), score, self.recipe.name, operator)
        if self.best is None or elite.score < self.best.score:
            self.best = elite
            self.improvements[operator] += 1
        return elite

    def score(self, genes: Chromosome) -> Score:
        self.scratch.work[0] += self.size
        return Score(*decode(self.problem, self.scratch.nodes, genes))

    def sort_by_start(self, genes: Chromosome) -> Score:
        """Changes no time, and makes positions mean times."""
        self.scratch.work[0] += self.size
        self.charge(self.size + 1000)
        return sort_by_start(self.problem, self.scratch.nodes, genes)

    def construct(self) -> Elite:
        """By one of the recipe's assignment rules, if it has any, and one of its sequencing rules."""
        genes, rng = plain_chromosome(self.problem), self.random()
        for rules in (self.recipe.assignment, self.recipe.sequencing):
            weights = np.array(list(rules.values()))
            if weights.any():
                name = list(rules)[rng.choice(len(rules), p=weights / weights.sum())]
                variation.vary(self.problem, self.scratch, genes, VARIATIONS.number(name), self.stream)
        self.charge(4000)
        return self.elite(genes, self.sort_by_start(genes), name)

    def descend(self, genes: Chromosome, operators: Mapping[str, float], iterations: int) -> Score:
        # A kernel cannot be interrupted, so on a huge instance it makes fewer tries.
        iterations = min(iterations, 1 + 4 * STEP_WORK // self.size)
        self.moves += iterations
        self.charge(500)
        wheel = _variation_wheel(*operators.items())
        return Score(*variation.descend(self.problem, self.scratch, genes, wheel, iterations, self.stream))

    def perturb(self, genes: Chromosome) -> str:
        """The paper's PO: mutate until the recipe's `distance` is reached. The last mutation's name."""
        self.charge(500)
        start, wheel = genes.copy(), _variation_wheel(*self.recipe.mutations.items())
        for number in np.searchsorted(wheel, wheel[-1] * self.random().random(_MOST_KICKS), "right"):
            variation.vary(self.problem, self.scratch, genes, int(number), self.stream)
            if variation.distance(self.problem, self.scratch, genes, start) >= self.recipe.distance:
                break
        return VARIATIONS.names[number]

    def breed(self, members: list[Elite], count: int, recipe: Recipe) -> list[Elite]:
        """So many children of the members, by the recipe's selection, crossovers, mutations and repairs."""
        how = Breeding(
            contestants=recipe.tournament,
            crossover_rate=float(recipe.crossover_rate),
            crossover_wheel=CROSSOVERS.wheel(recipe.crossovers),
            mutation_rate=float(recipe.mutation_rate),
            mutation_wheel=VARIATIONS.wheel(recipe.mutations),
            repairs=np.array([VARIATIONS.number(name) for name in recipe.repairs], np.int64),
        )
        brood = new_population(self.problem, count)
        breed(self.problem, self.scratch, _population(members), brood, how, self.stream)
        self.moves += count
        self.charge(200 * (count + len(members)))
        names = map(_maker, brood.crossovers.tolist(), brood.mutations.tolist())
        rows = enumerate(zip(brood.scores.tolist(), names, strict=True))
        return [self.elite(brood.chromosome(row), Score(*score), name) for row, (score, name) in rows]

    def distance(self, one: Chromosome, other: Chromosome) -> float:
        self.charge(200)
        return variation.distance(self.problem, self.scratch, one, other)


@lru_cache(maxsize=64)
def _variation_wheel(*weights: tuple[str, float]) -> Array:
    return VARIATIONS.wheel(dict(weights))


def _population(members: list[Elite]) -> Population:
    orders = np.array([member.chromosome.order for member in members])
    choices = np.array([member.chromosome.choice for member in members])
    unknown = np.full(len(members), NO_OPERATOR)
    return Population(
        orders, choices, np.array([member.score for member in members], np.int64), unknown, unknown
    )


def _maker(crossover: int, mutation: int) -> str:
    if mutation != NO_OPERATOR:
        return VARIATIONS.operators[mutation].name
    return "copy" if crossover == NO_OPERATOR else CROSSOVERS.operators[crossover].name
