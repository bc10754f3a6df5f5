from decimal import Decimal

import numpy as np
import pytest

from decode.chromosome import Chromosome, is_valid, plain_chromosome
from decode.decoder import score, timed_nodes
from decode.problem import BATCH, UNIT
from islands.engines.timetable import to_schedule
from islands.model.arrays import build_problem
from islands.model.checker import check
from islands.model.instance import MEASURES, Instance, Job, Machine, Operation, SetupTable
from islands.model.rounding import round_up
from islands.model.shop.calendar import usable_windows
from tests.random_instances import random_instance, random_instance_with_rules
from tests.searching import chromosome, random_chromosome


def starts(instance, order=None):
    problem = build_problem(instance)
    return timed_nodes(problem, chromosome(problem, order))[0]["start"].tolist()


@pytest.mark.parametrize("objective", MEASURES)
@pytest.mark.parametrize("tight", [False, True])
def test_the_checker_accepts_the_timing_and_score_of_any_chromosome(objective, tight):
    for seed in range(100):
        instance = random_instance(seed, jobs=8, objective=objective, tight=tight)
        problem = build_problem(instance)
        genes = random_chromosome(problem, seed)
        verdict = check(instance, to_schedule(instance, problem, genes))
        assert verdict.feasible or verdict.only_late, (seed, verdict.violations)
        assert score(problem, genes) == (verdict.overrun, verdict.lateness, verdict.value), seed


def test_the_checker_accepts_any_chromosome_under_any_mix_of_rules():
    for seed in range(600):
        instance = random_instance_with_rules(seed)
        problem = build_problem(instance)
        genes = random_chromosome(problem, seed)
        schedule, worth = to_schedule(instance, problem, genes), score(problem, genes)
        verdict = check(instance, schedule)
        assert verdict.feasible or verdict.only_late, (seed, verdict.violations)
        assert (worth.feasible, worth.lateness, worth.value) == (
            verdict.feasible,
            verdict.lateness,
            verdict.value,
        ), seed


def test_a_run_waits_only_for_the_lot_listed_first():
    oven = Machine("oven", "batch", capacity=2, mix=True)
    jobs = [Job(name, [Operation({"oven": 30})], family="x", release=at) for name, at in (("a", 0), ("b", 5))]
    assert starts(Instance([oven], jobs), [0, 1]) == [0, 30]
    assert starts(Instance([oven], jobs), [1, 0]) == [5, 5]


def test_a_cell_waits_for_as_many_departures_as_it_needs():
    stays = [(40, 10), (40, 20), (20, 50), (70, 5)]
    jobs = [Job(f"j{i}", [Operation({"cell": time})], quantity=size) for i, (size, time) in enumerate(stays)]
    assert starts(Instance([Machine("cell", "shared", capacity=100)], jobs)) == [0, 0, 0, 20]


def test_a_window_that_is_too_short_is_passed_over():
    bench = Machine("m", windows=[(100, 200), (0, 12), (20, 25)], prep=1, cleanup=1)
    jobs = [Job(name, [Operation({"m": 8})]) for name in "ab"]
    assert starts(Instance([bench], jobs)) == [1, 101]


def test_families_that_a_table_does_not_list_take_same_or_default():
    table = SetupTable(same=1, default=5, pairs=[("a", "b", 2), ("b", "b", 9)])
    jobs = [Job(f"j{i}", [Operation({"m": 10})], family=family) for i, family in enumerate("abbxxya")]
    instance = Instance([Machine("m", setups="t")], jobs, setups={"t": table})
    assert (np.diff(starts(instance)) - 10).tolist() == [2, 9, 5, 1, 5, 5]
    assert len(build_problem(instance).setups) == 1 + 3 * 3


def test_rounding_is_exact_and_to_the_safe_side():
    assert round_up(0.07, 100) == 7
    assert round_up(Decimal("0.070000000000000000000000000000001"), 100) == 8
    assert usable_windows(Machine("m", windows=[(0.5, 20.9), (3, 9), (30, 31)], prep=1.1, cleanup=0.1)) == [
        (3, 19)
    ]


def test_the_instance_arrays_are_read_only():
    assert not any(array.flags.writeable for array in build_problem(random_instance(0)))


def test_damaged_chromosomes_are_not_valid():
    job = Job("a", [Operation({"m": 1, "n": 1}), Operation({"m": 1})])
    problem = build_problem(Instance([Machine("m"), Machine("n")], [job]))
    assert is_valid(problem, plain_chromosome(problem))
    damaged = [([1, 0], [0, 0]), ([0, 0], [0, 0]), ([0, 2], [0, 0]), ([-2, 1], [0, 0]), ([0], [0])]
    for order, choice in [*damaged, ([0, 1], [0, 1]), ([0, 1], [-1, 0])]:
        assert not is_valid(problem, Chromosome(np.array(order, np.int32), np.array(choice, np.int32)))
    assert not is_valid(problem, Chromosome(np.arange(2), np.zeros(2, np.int64)))


@pytest.mark.parametrize(("capacity", "kind", "starts"), [(5, UNIT, [0, 4]), (6, BATCH, [0, 0])])
def test_a_batch_machine_that_never_holds_two_lots_counts_as_a_unit_one(capacity, kind, starts):
    job = Job("a", [Operation({"oven": 4})], quantity=6, lot_size=3)
    problem = build_problem(Instance([Machine("oven", kind="batch", capacity=capacity)], [job]))
    assert problem.machines["kind"].tolist() == [kind]
    assert timed_nodes(problem, plain_chromosome(problem))[0]["start"].tolist() == starts
