"""What the tests of the decoder, the operators and the engines share."""

from pathlib import Path

import numpy as np

from decode.chromosome import plain_chromosome
from islands.engines.island import STEP_WORK, Island
from islands.engines.recipes.builtin import BUILT_IN
from islands.engines.starts.first import first_elite
from islands.model.arrays import build_problem
from operators.randomness import new_stream
from operators.scratch import new_scratch
from operators.variation import VARIATIONS, vary

DATA = Path(__file__).parent / "data"


def varied(problem, genes, name, seed=0):
    """A copy of the chromosome after one variation."""
    genes = genes.copy()
    vary(problem, new_scratch(problem), genes, VARIATIONS.number(name), new_stream(seed))
    return genes


def random_chromosome(problem, seed):
    return varied(problem, varied(problem, plain_chromosome(problem), "RA", seed), "RS", seed)


def chromosome(problem, order=None, machines=None):
    """From a list of operations, and a machine index for each operation."""
    genes = plain_chromosome(problem)
    if order is not None:
        genes.order[:] = order
    for operation, machine in enumerate(machines or []):
        first, count = problem.operations[["first_option", "options"]][operation]
        genes.choice[operation] = np.flatnonzero(
            problem.options["machine"][first : first + count] == machine
        )[0]
    return genes


def machines_of(problem, genes):
    return problem.options["machine"][problem.operations["first_option"] + genes.by_operation()[0]].tolist()


def searched(instance, recipe="ils", steps=5, seed=0):
    """The problem, and an island that has searched it for so many steps."""
    problem = build_problem(instance)
    recipe = BUILT_IN[recipe] if isinstance(recipe, str) else recipe
    island = Island(problem, recipe, seed, 0, first_elite(problem))
    island.advance(steps * STEP_WORK, steps * STEP_WORK)
    return problem, island
