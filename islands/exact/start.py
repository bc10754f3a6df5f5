"""The short search that gives HiGHS its first schedule. It runs in this process, without Ray."""

import math

from decode.problem import operation_count
from islands.control.context import RunContext
from islands.engines.island import EPOCH_WORK, STEP_WORK, Island
from islands.engines.recipes.catalogue import choose_recipes
from islands.engines.starts.first import first_elite
from islands.engines.timetable import to_schedule
from islands.model.arrays import build_problem
from islands.model.instance import Instance, Objective
from islands.model.schedule import Schedule

OPERATIONS_PER_EPOCH = 100


def short_search(
    instance: Instance, objective: Objective, context: RunContext, until: float = math.inf
) -> Schedule:
    """The best of the default recipes in turn, with work in proportion to the instance, by time `until`."""
    problem = build_problem(instance, objective)
    context.compile(problem)
    best = first_elite(problem)
    steps = math.ceil(EPOCH_WORK / STEP_WORK * operation_count(problem) / OPERATIONS_PER_EPOCH)
    recipes = choose_recipes(problem, None, {}, "the default recipes")
    for index, recipe in enumerate(recipes):
        island = Island(problem, recipe, seed=0, index=index, start=best)
        _advance(island, steps, context, seconds=(until - context.clock.now()) / (len(recipes) - index))
        best = min(best, island.best, key=lambda elite: elite.score)
    return to_schedule(instance, problem, best.chromosome)


def _advance(island: Island, steps: int, context: RunContext, seconds: float) -> None:
    """The island is told how much work is left, so that it has cooled when steps or seconds run out."""
    began = context.clock.now()
    for done in range(steps):
        spent = context.clock.now() - began
        if spent >= seconds or context.stop.requested:
            return
        affordable = done * (seconds - spent) / spent if done and spent else math.inf
        island.advance(STEP_WORK, STEP_WORK * math.ceil(min(steps - done, affordable)))
