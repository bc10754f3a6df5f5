import numpy as np
import pytest

from decode.chromosome import is_valid
from decode.decoder import score, timed_nodes
from islands.model.arrays import build_problem
from operators.randomness import new_stream
from operators.sweeps.annealing import SweepRates, load, sweep
from operators.sweeps.frontier import new_frontier
from operators.sweeps.shop import new_shop, turned
from tests.random_instances import plain_shop
from tests.searching import random_chromosome


def turns(problem, genes, rates, count):
    shop, frontier, stream = new_shop(problem), new_frontier(problem), new_stream(0)
    load(problem, shop, genes, rates.softness)
    for _ in range(count):
        sweep(problem, turned(shop), frontier, rates, genes, stream)
        yield sweep(problem, shop, frontier, rates, genes, stream), shop.near["end"][: len(genes.order)]


@pytest.mark.parametrize("seed", range(10))
def test_a_forward_sweep_has_the_decoders_times(seed):
    problem = build_problem(plain_shop(seed, 9, 5))
    genes = random_chromosome(problem, seed)
    for makespan, ends in turns(problem, genes, SweepRates(3.0, 4.0, 0.5), 20):
        assert is_valid(problem, genes)
        nodes, worth = timed_nodes(problem, genes)
        assert makespan == worth.value and np.array_equal(ends, nodes["end"])


@pytest.mark.parametrize("seed", range(10))
def test_cold_and_hard_sweeps_never_lengthen_the_schedule(seed):
    problem = build_problem(plain_shop(seed, 9, 5))
    genes = random_chromosome(problem, seed)
    first = score(problem, genes).value
    makespans = [makespan for makespan, _ in turns(problem, genes, SweepRates(1e-9, 1e-6, 0.0), 10)]
    assert makespans == sorted(makespans, reverse=True) and makespans[0] < first
