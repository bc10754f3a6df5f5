"""The model's optima, against known values and against enumeration judged by the checker."""

import random
from itertools import product
from pathlib import Path

import pytest

from islands.exact.model import build_model
from islands.exact.narrowing import Limits
from islands.exact.solutions import columns_of
from islands.exact.stages import VALUE, Proof, prove
from islands.formats import read
from islands.model import rounding
from islands.model.checker import check, judge
from islands.model.instance import Instance, Job, Machine, Operation, SetupTable
from islands.model.schedule import Schedule, ScheduledOperation
from islands.model.validation import validate
from tests.greedy import greedy_schedule
from tests.optima import OPTIMA
from tests.random_instances import REGULAR_MEASURES, random_instance, random_instance_with_rules

DATA = Path(__file__).parents[2] / "data"


def proved(instance, objective="flow_time"):
    proof = prove(instance, objective, Proof())
    assert proof.optimal, proof.trouble
    return proof


@pytest.mark.parametrize(("name", "optimum"), OPTIMA.items())
def test_proves_the_optimum_with_no_starting_schedule(name, optimum):
    instance = read(DATA / f"{name}.json")
    proof = proved(instance)
    verdict = check(instance, proof.schedule)
    assert verdict.feasible
    assert verdict.value == proof.bounds[VALUE] == optimum


def one_machine(seed):
    """Three short jobs, so that every triple of start times can be tried."""
    rng = random.Random(seed)
    kind = rng.choice(["unit", "batch", "shared"])
    machine = Machine("m", kind, capacity=None if kind == "unit" else rng.randint(2, 4))
    machine.mix = kind == "batch"
    machine.windows = rng.choice([None, [(0, 3), (3, 5)], [(1, 4), (2, 6)]])
    pairs = [(a, b, rng.choice([0, 0, 3])) for a in "xyz" for b in "xyz"]
    machine.setups = "wash" if kind != "shared" and rng.random() < 0.7 else None
    shortest = int(kind != "unit" or machine.setups is not None)
    jobs = [
        Job(
            name,
            [Operation({"m": rng.randint(shortest, 2)})],
            family=rng.choice("xxyz"),
            quantity=1 if kind == "unit" else rng.randint(1, 2),
            release=rng.randint(0, 2),
            due=rng.choice([None, 3, 5]),
            weight=rng.randint(0, 2),
        )
        for name in "abc"
    ]
    return Instance([machine], jobs, setups={"wash": SetupTable(pairs=pairs)})


def best_by_enumeration(instance, objective):
    validate(instance)
    scores = []
    for starts in product(range(13), repeat=3):
        operations = [
            ScheduledOperation(job.id, 1, 1, "m", start, start + job.operations[0].times["m"])
            for job, start in zip(instance.jobs, starts, strict=True)
        ]
        verdict = judge(instance, Schedule(operations, objective=objective))
        if verdict.only_late:
            scores.append(
                (not verdict.feasible, verdict.overrun, verdict.delay, verdict.lateness, verdict.value)
            )
    return min(scores)


@pytest.mark.parametrize("seed", range(20))
def test_agrees_with_trying_every_start_time(seed):
    instance, objective = one_machine(seed), REGULAR_MEASURES[seed % len(REGULAR_MEASURES)]
    assert proved(instance, objective).score == best_by_enumeration(instance, objective)


@pytest.mark.parametrize("seed", range(40))
def test_any_valid_schedule_is_a_solution_of_the_model(seed):
    from islands.exact.highs import minimise

    instance = (random_instance_with_rules if seed % 4 else random_instance)(
        seed, jobs=4, tight=seed % 3 == 0
    )
    objective = instance.objective
    proof = Proof()
    assert proof.offer(instance, greedy_schedule(instance, seed))
    model = build_model(instance, objective, Limits(*proof.score))
    for column, value in columns_of(model, proof.schedule).items():
        model.program.equation([(column, 1)], value)
    model.program.cost = model.measures["value"]
    bounds = []
    assert minimise(model.program, None, lambda values: None, bounds.append)
    assert bounds[-1] == proof.score[VALUE]


def bench(*jobs, **machine):
    return Instance([Machine("bench", **machine)], list(jobs))


def job(name, time, **details):
    return Job(name, [Operation({"bench": time})], **details)


def test_overrun_is_cut_before_lateness_and_lateness_before_the_objective():
    # Waiting for the urgent job would spare its lateness, but the bench would close a minute too soon.
    instance = bench(job("long", 10), job("urgent", 2, release=1, due=3), windows=[(0, 12)])
    proof = proved(instance)
    assert proof.impossible
    assert proof.score == (1, 0, 0, 9, 21)
    assert proof.schedule.feasible is False


def test_a_job_that_weighs_nothing_still_keeps_its_due_time():
    proof = proved(bench(job("free", 5, due=5, weight=0), job("dear", 1)))
    assert proof.schedule.feasible
    assert proof.schedule.value == 6


def test_a_late_time_zero_costs_no_precision():
    instance = read(DATA / "cases/detour-beats-direct-setup.json")
    for order in instance.jobs:
        order.release = rounding.round_up(order.release) + 900_000_000
    assert proved(instance).schedule.value == 42


def test_claims_no_proof_beyond_the_solvers_precision():
    instance = bench(job("a", 300_000_001), job("b", 300_000_000))
    proof = Proof()
    proof.offer(instance, greedy_schedule(instance))
    prove(instance, "flow_time", proof)
    assert not proof.optimal
    assert "larger units" in proof.trouble


def test_a_schedule_that_the_checker_refuses_is_not_kept():
    instance = bench(job("a", 2), job("b", 2))
    overlapping = Schedule([ScheduledOperation(name, 1, 1, "bench", 0, 2) for name in "ab"])
    proof = Proof()
    assert not proof.offer(instance, overlapping)
    assert proof.schedule is None
