import itertools
import random

import pytest

from islands.engines.island import STEP_WORK, Island
from islands.engines.phases.rigid_shop import is_rigid
from islands.engines.timetable import to_schedule
from islands.model.arrays import build_problem
from islands.model.checker import judge
from islands.model.instance import Instance, Job, Machine, Operation
from tests.searching import searched


def no_wait_shop(seed, jobs, objective="makespan", in_line=True):
    rng, names = random.Random(seed), list("abcd")

    def route():
        machines = names if in_line else rng.sample(names, len(names))
        waits = [None, *(0 if in_line else rng.choice([0, 3]) for _ in machines[1:])]
        steps = zip(machines, waits, strict=True)
        return [
            Operation({name: rng.randint(1, 30)}, min_wait=wait or 0, max_wait=wait) for name, wait in steps
        ]

    orders = [Job(f"j{index}", route()) for index in range(jobs)]
    return Instance([Machine(name) for name in names], orders, objective=objective)


def best_of_all_orders(instance):
    times = [[sum(step.times.values()) for step in job.operations] for job in instance.jobs]
    values = []
    for order in itertools.permutations(times):
        free, ends = [0] * len(times[0]), []
        for job in order:
            offsets = list(itertools.accumulate(job, initial=0))
            start = max(time - offset for time, offset in zip(free, offsets, strict=False))
            free = [start + offset for offset in offsets[1:]]
            ends.append(free[-1])
        values.append(max(ends) if instance.objective == "makespan" else sum(ends))
    return min(values)


@pytest.mark.parametrize("objective", ["makespan", "flow_time"])
@pytest.mark.parametrize("seed", range(3))
def test_a_flow_shop_gets_the_best_order(objective, seed):
    instance = no_wait_shop(seed, 7, objective)
    _, island = searched(instance, steps=2)
    assert island.best.score == (0, 0, best_of_all_orders(instance))
    assert "no_wait" in island.improvements


@pytest.mark.parametrize("seed", range(4))
def test_jobs_that_cross_keep_their_exact_waits(seed):
    instance = no_wait_shop(seed, 10, in_line=False)
    instance.machines[0].prep, instance.jobs[0].release = 20, 35
    problem, island = searched(instance, steps=2)
    verdict = judge(instance, to_schedule(instance, problem, island.best.chromosome))
    assert (verdict.feasible, verdict.value, island.best.operator) == (
        True,
        island.best.score.value,
        "no_wait",
    )


def test_a_job_that_may_wait_or_choose_is_not_rigid():
    waits, chooses = no_wait_shop(0, 3), no_wait_shop(0, 3)
    assert is_rigid(build_problem(waits))
    waits.jobs[1].operations[2].max_wait = 1
    chooses.jobs[0].operations[0].times["b"] = 5
    assert not is_rigid(build_problem(waits))
    assert not is_rigid(build_problem(chooses))


def test_a_restored_island_goes_on_as_the_saved_one():
    problem, island = searched(no_wait_shop(0, 40, in_line=False), steps=0)
    island.advance(STEP_WORK, 8 * STEP_WORK)
    restored = Island.of(problem, island.snapshot())
    for each in (island, restored):
        each.advance(3 * STEP_WORK, 7 * STEP_WORK)
    assert (restored.best.score, restored.moves) == (island.best.score, island.moves)
