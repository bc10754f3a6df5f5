"""The first schedule, which exists before any search does."""

from decode.problem import Problem
from islands.engines.elite import Elite
from islands.engines.recipe import Recipe
from islands.engines.workshop import Workshop

_RECIPE = Recipe(name="first", engine="ils", sequencing={"dispatch": 1.0})
_FEWEST_TRIES, _MOST_TRIES = 4, 32
_OPERATIONS_DISPATCHED = 100_000


def first_elite(problem: Problem) -> Elite:
    """The best of a few dispatching runs, the same for every seed."""
    workshop = Workshop(problem, _RECIPE, 0, 0)
    tries = max(_FEWEST_TRIES, min(_MOST_TRIES, _OPERATIONS_DISPATCHED // workshop.size))
    return min((workshop.construct() for _ in range(tries)), key=lambda elite: elite.score)
