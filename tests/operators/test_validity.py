import pytest
from msgspec.structs import replace

from decode.chromosome import is_valid
from decode.decoder import score
from islands.engines.recipes.builtin import BUILT_IN
from islands.engines.search_state import SearchState
from islands.model.arrays import build_problem
from operators.breeding import CROSSOVERS
from operators.variation import VARIATIONS
from tests.random_instances import random_instance
from tests.searching import random_chromosome, varied

PROBLEMS = [build_problem(random_instance(seed, jobs=1 + seed % 8, steps=1 + seed % 4)) for seed in range(60)]


@pytest.mark.parametrize("name", VARIATIONS.names)
def test_every_variation_returns_a_valid_chromosome(name):
    for seed, problem in enumerate(PROBLEMS):
        assert is_valid(problem, varied(problem, random_chromosome(problem, seed), name, seed + 1))


@pytest.mark.parametrize("name", CROSSOVERS.names)
def test_every_crossover_returns_valid_and_truly_scored_children(name):
    recipe = replace(BUILT_IN["ga"], crossovers={name: 1.0}, mutation_rate=0.0)
    for seed, problem in enumerate(PROBLEMS):
        shop = SearchState(problem, recipe, seed, 0)
        genes = [random_chromosome(problem, seed + parent) for parent in range(2)]
        for child in shop.breed([shop.elite(g, shop.score(g), "") for g in genes], 4, recipe):
            assert is_valid(problem, child.chromosome)
            assert (child.score, child.operator) == (score(problem, child.chromosome), name)
