import itertools
from dataclasses import replace

import numpy as np
import pytest

from decode.chromosome import Chromosome, is_valid
from decode.decoder import score
from islands.engines.beam_search import BeamSearch, is_flow_shop
from islands.generators.job_shop import job_shop
from islands.model.arrays import build_problem
from tests.random_instances import flow_shop, random_instance


@pytest.mark.parametrize(("seed", "machines"), [(0, 1), (1, 3), (2, 4)])
def test_a_beam_that_holds_every_order_finds_the_best(seed, machines):
    problem = build_problem(flow_shop(seed, 5, machines))
    search = BeamSearch(problem)
    search.begin(120, 1.0, 1.0)
    while not search.done:
        search.extend()
    routes, choice = np.arange(5 * machines, dtype=np.int32).reshape(5, -1), np.zeros(5 * machines, np.int32)
    orders = (routes[list(order)].ravel() for order in itertools.permutations(range(5)))
    assert is_valid(problem, search.best())
    assert score(problem, search.best()) == min(score(problem, Chromosome(order, choice)) for order in orders)


def test_only_plain_flow_shops_are_taken_for_one():
    shop = flow_shop(0, 6, 3)
    assert is_flow_shop(build_problem(shop))
    changes = [{"weight": 2}, {"release": 5}, {"due": 900}, {"quantity": 2, "lot_size": 1}]
    others = [replace(shop, jobs=[replace(shop.jobs[0], **change), *shop.jobs[1:]]) for change in changes]
    others += [job_shop(6, 3), *map(random_instance, range(10))]
    assert not any(is_flow_shop(build_problem(other, "flow_time")) for other in others)
    assert not is_flow_shop(build_problem(shop, "makespan"))
