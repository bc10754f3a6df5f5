"""The short search that gives HiGHS its first schedule. It runs in this process, without Ray."""

import math

from decode.build import build_problem
from decode.instance import Instance, Objective
from decode.problem import operation_count
from islands.engines.catalogue import choose_recipes
from islands.engines.first import first_elite
from islands.engines.island import EPOCH_WORK, STEP_WORK, Island
from islands.run.watch import Watch
from islands.schedule import Schedule
from islands.timetable import to_schedule

OPERATIONS_PER_EPOCH = 100


def short_search(instance: Instance, objective: Objective, watch: Watch, until: float = math.inf) -> Schedule:
    """The best of the default recipes in turn, with work in proportion to the instance, by time `until`."""
    problem = build_problem(instance, objective)
    best = first_elite(problem)
    steps = math.ceil(EPOCH_WORK / STEP_WORK * operation_count(problem) / OPERATIONS_PER_EPOCH)
    recipes = choose_recipes(problem, None, {}, "the default recipes")
    for index, recipe in enumerate(recipes):
        island = Island(problem, recipe, seed=0, index=index, start=best)
        _advance(island, steps, watch, seconds=(until - watch.clock.now()) / (len(recipes) - index))
        best = min(best, island.best, key=lambda elite: elite.score)
    return to_schedule(instance, problem, best.chromosome)


def _advance(island: Island, steps: int, watch: Watch, seconds: float) -> None:
    """The island is told how much work is left, so that it has cooled when steps or seconds run out."""
    began = watch.clock.now()
    for done in range(steps):
        spent = watch.clock.now() - began
        if spent >= seconds or watch.stop.requested:
            return
        affordable = done * (seconds - spent) / spent if done and spent else math.inf
        island.advance(STEP_WORK, STEP_WORK * math.ceil(min(steps - done, affordable)))
