import itertools
from dataclasses import replace

import numpy as np
import pytest

from decode.chromosome import Chromosome, is_valid
from decode.decoder import score
from islands.engines.phases.beam_search import BeamSearch, flow_line
from islands.engines.recipes.builtin import BUILT_IN
from islands.engines.search_state import SearchState
from islands.generators.job_shop import job_shop
from islands.model.arrays import build_problem
from tests.random_instances import flow_shop, random_instance, with_nights


@pytest.mark.parametrize(("seed", "machines"), [(0, 1), (1, 3), (2, 4)])
def test_a_beam_that_holds_every_order_finds_the_best(seed, machines):
    problem = build_problem(flow_shop(seed, 5, machines))
    search = BeamSearch(SearchState(problem, BUILT_IN["ga"], 0, 0))
    search.begin(120, 1.0, 1.0)
    while not search.done:
        search.extend()
    routes, choice = np.arange(5 * machines, dtype=np.int32).reshape(5, -1), np.zeros(5 * machines, np.int32)
    orders = (routes[list(order)].ravel() for order in itertools.permutations(range(5)))
    assert is_valid(problem, search.best())
    assert score(problem, search.best()) == min(score(problem, Chromosome(order, choice)) for order in orders)


def test_a_flow_shop_is_one_under_light_rules_too_and_a_job_shop_is_not():
    shop = flow_shop(0, 6, 3)
    times = np.array([[next(iter(step.times.values())) for step in job.operations] for job in shop.jobs]).T
    changes = [{"weight": 2}, {"release": 5}, {"due": 900}]
    others = [replace(shop, jobs=[replace(shop.jobs[0], **change), *shop.jobs[1:]]) for change in changes]
    for alike in (shop, with_nights(shop, 100, 50), *others):
        assert np.array_equal(flow_line(build_problem(alike)), times)
    assert all(flow_line(build_problem(other)) is None for other in (job_shop(6, 3), random_instance(0)))
