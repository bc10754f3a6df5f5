import random

import pytest

from decode.chromosome import is_valid
from islands.engines.timetable import to_schedule
from islands.model.arrays import build_problem
from islands.model.checker import judge
from islands.model.instance import Instance, Job, Machine, Operation, Team
from tests.searching import random_chromosome


@pytest.mark.parametrize("seed", range(12))
def test_any_order_is_mended_to_keep_every_wait_without_running_away(seed):
    rng, names = random.Random(seed), list("abcde")

    def route():
        steps = enumerate(rng.sample(names, 5))
        return [
            Operation({m: rng.randint(1, 20)}, max_wait=rng.choice([0, 6]) if i else None) for i, m in steps
        ]

    machines = [Machine(name, teams=["all"] * (seed % 2)) for name in names]
    instance = Instance(machines, [Job(f"j{i}", route()) for i in range(8)], teams=[Team("all", size=3)])
    problem = build_problem(instance)
    genes = random_chromosome(problem, seed)
    assert is_valid(problem, genes)
    schedule = to_schedule(instance, problem, genes)
    assert judge(instance, schedule).feasible
    one_at_a_time = sum(operation.end - operation.start for operation in schedule.operations)
    assert max(operation.end for operation in schedule.operations) <= 2 * one_at_a_time
