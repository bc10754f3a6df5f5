from dataclasses import replace
from itertools import permutations
from pathlib import Path
from random import Random

import pytest

from islands.diagnosis import diagnose, lower_bound
from islands.formats import read
from islands.model.checker import judge
from islands.model.instance import MEASURES, Instance, Job, Machine, Operation
from tests.greedy import greedy_schedule
from tests.optima import HARDER_OPTIMA, OPTIMA
from tests.random_instances import random_instance

DATA = Path(__file__).parents[2] / "data"


@pytest.mark.parametrize(("name", "optimum"), (OPTIMA | HARDER_OPTIMA).items())
def test_the_bound_is_below_a_proved_optimum_but_not_far(name, optimum):
    diagnosis = diagnose(read(DATA / f"{name}.json"), "flow_time")
    assert optimum * (0.85 if "kitchen" in name else 0.5) <= diagnosis.lower_bound <= optimum
    assert diagnosis.impossibilities == []


@pytest.mark.parametrize("objective", MEASURES)
@pytest.mark.parametrize(("jobs", "machines", "lots"), [(1, 2, 6), (3, 1, 2), (3, 3, 3), (8, 2, 2)])
def test_no_real_schedule_contradicts_a_bound_or_a_proof(objective, jobs, machines, lots):
    reached = 0
    for seed in range(36):
        instance = random_instance(seed, jobs, machines, 2, lots, objective, tight=seed % 2 == 0)
        diagnosis = diagnose(instance, objective)
        verdicts = [judge(instance, greedy_schedule(instance, order)) for order in (None, *range(8))]
        values = [verdict.value for verdict in verdicts if verdict.feasible]
        if values:
            assert diagnosis.impossibilities == [], seed
            assert diagnosis.lower_bound <= min(values), seed
            reached += diagnosis.lower_bound == min(values)
    assert reached or jobs > 3


def one_machine(lengths, **job_fields):
    jobs = [Job(f"j{index}", [Operation({"m": time})], **job_fields) for index, time in enumerate(lengths)]
    return Instance([Machine("m")], jobs)


def test_one_machine_is_bounded_exactly():
    for seed in range(20):
        lengths = Random(seed).choices(range(1, 30), k=5)
        ends = [[sum(order[: k + 1]) for k in range(5)] for order in permutations(lengths)]
        instance = one_machine(lengths, due=25, weight=3)
        assert lower_bound(instance, "flow_time") == 3 * min(map(sum, ends))
        assert lower_bound(instance, "makespan") == sum(lengths)
        assert lower_bound(instance, "tardiness") == 3 * min(sum(max(0, e - 25) for e in row) for row in ends)


def test_closed_hours_count_but_work_that_just_fits_does_not_spill_over():
    machine = Machine("m", windows=[(10, 20), (1000, 1010)])
    assert lower_bound(replace(one_machine([5, 5]), machines=[machine]), "makespan") == 20
    assert lower_bound(replace(one_machine([5, 6]), machines=[machine]), "makespan") == 1001


def test_thirds_of_an_oven_add_up_to_no_more_than_one_run():
    ovens = [Machine("oven", "batch", capacity=3, windows=[(0, 70), (1000, 2000)])]
    jobs = [Job(f"j{index}", [Operation({"oven": 10})], quantity=3, lot_size=1) for index in range(7)]
    assert lower_bound(Instance(ovens, jobs), "makespan") == 70


def test_a_job_with_very_many_steps():
    assert (
        lower_bound(Instance([Machine("m")], [Job("long", [Operation({"m": 2})] * 900)]), "flow_time") == 1800
    )


def test_a_machine_that_prep_uses_up_is_no_help():
    machines = [Machine("shut", windows=[(0, 5)], prep=9), Machine("m")]
    assert lower_bound(Instance(machines, [Job("a", [Operation({"shut": 0, "m": 4})])]), "flow_time") == 4


def test_a_huge_bound_is_exact():
    instance = one_machine([10**8 + 1], weight=10**6 + 1, quantity=7)
    assert lower_bound(instance, "flow_time") == (10**8 + 1) * 7 * (10**6 + 1)
