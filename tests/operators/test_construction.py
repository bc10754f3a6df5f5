from collections import Counter

from decode.chromosome import plain_chromosome
from decode.decoder import score
from islands.model.arrays import build_problem
from islands.model.instance import Instance, Job, Machine, Operation
from tests.searching import machines_of, varied

MACHINES = [Machine(name) for name in "xyz"]


def shop(*jobs):
    return build_problem(
        Instance(MACHINES, [Job(f"j{i}", [Operation(t) for t in job]) for i, job in enumerate(jobs)])
    )


def built(problem, name, seed=0):
    return varied(problem, plain_chromosome(problem), name, seed)


FLEXIBLE = shop([{"x": 5, "y": 2, "z": 9}, {"x": 1, "z": 3}])
# Operations 0-2, 3 and 4-5.
ROUTES = shop([{"x": 4}, {"y": 1}, {"z": 2}], [{"x": 20}], [{"y": 3}, {"x": 6}])


def test_ra_reaches_every_assignment():
    seen = {tuple(machines_of(FLEXIBLE, built(FLEXIBLE, "RA", seed))) for seed in range(60)}
    assert seen == {(first, second) for first in (0, 1, 2) for second in (0, 2)}


def test_spta_takes_the_fastest_machine():
    assert machines_of(FLEXIBLE, built(FLEXIBLE, "SPTA")) == [1, 0]


def test_lpta_takes_the_slowest_machine():
    assert machines_of(FLEXIBLE, built(FLEXIBLE, "LPTA")) == [2, 2]


def test_mmwa_balances_the_workload():
    problem = shop(*[[{"x": 10, "y": 21}]] * 6)
    assert Counter(machines_of(problem, built(problem, "MMWA"))) == {0: 4, 1: 2}


def test_rs_reaches_every_order():
    problem = shop([{"x": 1}, {"x": 1}], [{"x": 1}])
    assert {tuple(built(problem, "RS", seed).order) for seed in range(60)} == {
        (0, 1, 2),
        (0, 2, 1),
        (2, 0, 1),
    }


def test_spts_lists_the_shortest_available_operation():
    assert built(ROUTES, "SPTS").order.tolist() == [4, 0, 1, 2, 5, 3]


def test_mnor_lists_the_lot_with_most_operations_left():
    for seed in range(10):
        order = built(ROUTES, "MNOR", seed).order.tolist()
        assert (order[0], set(order[1:3]), set(order[3:])) == (0, {1, 4}, {2, 3, 5})


def test_mwr_lists_the_lot_with_most_work_left():
    assert built(ROUTES, "MWR").order.tolist() == [3, 4, 0, 5, 1, 2]


def test_dispatch_uses_idle_machines_and_puts_short_jobs_first():
    problem = shop(*[[{"x": 10, "y": 10}]] * 2, [{"z": 50}], [{"z": 5}])
    assert (
        min(score(problem, built(problem, "dispatch", seed)).value for seed in range(10)) == 10 + 10 + 55 + 5
    )
