import itertools

import numpy as np
import pytest

from decode.chromosome import is_valid
from decode.decoder import score
from islands.engines.phases.stages import new_stages
from islands.model.arrays import build_problem
from operators.randomness import new_stream
from operators.stages import anneal_entries
from tests.random_instances import staged_shop


@pytest.mark.parametrize("seed", range(6))
def test_it_finds_the_best_order_of_entry_by_the_decoders_values(seed):
    problem = build_problem(staged_shop(seed, 6, 3), "flow_time")
    shop, stream, values = new_stages(problem), new_stream(seed), []
    for order in map(np.array, itertools.permutations(range(6))):
        cost = anneal_entries(problem, shop, order, order, 0.0, 1.0, 0, stream)
        values.append(score(problem, shop.genes).value)
        assert is_valid(problem, shop.genes) and cost - problem.jobs["release"].sum() == values[-1]
    anneal_entries(problem, shop, np.arange(6), np.arange(6), np.inf, 15.0, 5000, stream)
    assert score(problem, shop.genes).value == min(values)
