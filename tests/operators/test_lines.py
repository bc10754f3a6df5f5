import itertools
from dataclasses import replace

import numba
import numpy as np
import pytest

from decode.chromosome import Chromosome, is_valid
from decode.decoder import score
from islands.engines.phases.line_shop import LineShop, main_steps
from islands.engines.relaxation import Relaxation
from islands.generators.job_shop import job_shop
from islands.model.arrays import build_problem
from islands.model.instance import Machine, Operation
from operators.lines.annealing import OUTCOME, anneal_lines
from operators.lines.blocks import draw_blocks
from operators.lines.costs import exchange_cost
from operators.randomness import new_stream
from tests.random_instances import line_shop
from tests.searching import random_chromosome

OBJECTIVES = ["tardiness", "flow_time", "makespan", {"late_jobs": 9, "setup_time": 1}]


def lines_of(instance):
    problem = build_problem(instance)
    shop, summary = LineShop(Relaxation(problem), main_steps(problem)), problem.summary[0]
    rates = shop.arrays.rates[0]
    rates["setup"], rates["late_costs"] = summary["setup_time"], summary["late_jobs"]
    rates["makespan"] = rates["excess"] = summary["makespan"]
    return problem, shop


def anneal(shop, genes, temperature, work, seed=0):
    current, outcome = shop.sequences(genes), np.zeros(1, OUTCOME)
    best, outcome["record"] = current.copy(), np.inf
    anneal_lines(shop.arrays, current, best, temperature, work, outcome, new_stream(seed))
    return shop.chromosome(best, genes), outcome["record"][0]


@numba.njit
def drawn_move(arrays, stream):
    one, other = draw_blocks(arrays, stream)
    return one, other, exchange_cost(arrays, one, other, False), exchange_cost(arrays, one, other, True)


def exchanged(sequences, one, other):
    lines = [[None, *line[:-1]] for line in np.split(sequences, np.flatnonzero(sequences < 0) + 1)[:-1]]
    mine, theirs = (lines[block.line][block.first : block.end] for block in (one, other))
    lines[other.line][other.first : other.end], lines[one.line][one.first : one.end] = mine, theirs
    return np.array([lot for line in lines for lot in [*line[1:], -1]], np.int32)


@pytest.mark.parametrize("objective", [each for each in OBJECTIVES if each != "makespan"], ids=str)
@pytest.mark.parametrize("seed", range(6))
def test_a_moves_cost_is_the_decoders_and_its_bound_is_no_higher(seed, objective):
    problem, shop = lines_of(line_shop(seed, 14, 1 + seed // 2, objective))
    genes, stream = random_chromosome(problem, seed), new_stream(seed)
    anneal(shop, genes, 1.0, 0)
    for _ in range(150):
        one, other, bound, cost = drawn_move(shop.arrays, stream)
        assert bound <= cost + 1e-6
        if cost < np.inf:
            moved = shop.chromosome(exchanged(shop.sequences(genes), one, other), genes)
            assert score(problem, moved).value - score(problem, genes).value == pytest.approx(cost)


@pytest.mark.parametrize("objective", OBJECTIVES, ids=str)
@pytest.mark.parametrize("seed", range(4))
def test_it_finds_the_optimum_that_enumeration_finds(seed, objective):
    problem, shop = lines_of(line_shop(seed, 5, 1 + seed // 2, objective))
    choices = list(itertools.product(*map(range, problem.operations["options"])))
    every = (Chromosome(order, choice) for order in itertools.permutations(range(5)) for choice in choices)
    best, _ = anneal(shop, random_chromosome(problem, seed), 30.0, 200_000)
    assert score(problem, best) == min(score(problem, genes) for genes in every)


def test_a_line_with_short_steps_round_it_is_still_a_line():
    line = line_shop(1, 12, 2)
    jobs = [
        replace(job, operations=[Operation({"in": 1}), *job.operations, Operation({"out": 1})])
        for job in line.jobs
    ]
    problem, shop = lines_of(
        replace(line, machines=[*line.machines, Machine("in"), Machine("out")], jobs=jobs)
    )
    best, record = anneal(shop, random_chromosome(problem, 0), 10.0, 200_000)
    assert is_valid(problem, best) and score(problem, best).value == pytest.approx(record, rel=0.1)
    assert main_steps(build_problem(job_shop(8, 3))) is None
