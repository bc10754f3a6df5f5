"""Work that is done and shared operators, in the search, the bound and the checker."""

import random
from dataclasses import replace

import pytest

import islands
from islands import Instance, Job, Machine, Operation, Team
from islands.model.shop.progress import operations_left
from tests.random_instances import random_instance_with_rules


@pytest.mark.parametrize("seed", range(25))
def test_any_progress_is_planned_by_the_rules(seed):
    rng, instance = random.Random(seed), replace(random_instance_with_rules(seed), fixed=[], now=0)
    for job in instance.jobs[1:]:
        done = job.quantity
        for step in job.operations:
            step.done = done = rng.choice([done, done, rng.randint(0, done)])
    result = islands.solve(instance, islands=1, time_limit=0.05)  # a plan that the checker refuses raises
    assert len(result.schedule.operations) == sum(map(operations_left, instance.jobs))
    assert not result.feasible or result.lower_bound <= result.value


def test_only_the_rest_of_a_lot_is_made():
    steps = [Operation({"saw": 1}, done=25), Operation({"mill": 2}, done=4, min_wait=500)]
    result = islands.solve(
        Instance([Machine("saw"), Machine("mill")], [Job("A", steps, quantity=25, lot_size=10)]),
        islands=1,
        time_limit=0.1,
    )
    assert (result.value, [at.portions for at in result.schedule.operations]) == (42, [6, 10, 5])


def test_one_operator_minds_two_machines_and_no_more():
    machines = [Machine(name, teams=["one"], people=0.5) for name in "abc"]
    instance = Instance(machines, [Job(name, [Operation({name: 10})]) for name in "abc"], teams=[Team("one")])
    assert islands.solve(instance, islands=1, time_limit=0.2).value == 40
