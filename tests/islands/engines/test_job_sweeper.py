import itertools

import numpy as np
import pytest

from decode.chromosome import Chromosome, is_valid
from decode.decoder import score, timed_nodes
from islands.engines.phases.job_breeding import JobBreeding
from islands.engines.phases.job_sweeper import JobSweeper
from islands.engines.recipes.builtin import BUILT_IN
from islands.engines.search_state import SearchState
from islands.model.arrays import build_problem
from tests.random_instances import tardy_shop
from tests.searching import random_chromosome


def every_chromosome(jobs, steps):
    for turns in set(itertools.permutations(list(range(jobs)) * steps)):
        order = np.empty(jobs * steps, np.int32)
        order[np.argsort(turns, kind="stable")] = np.arange(jobs * steps)
        yield Chromosome(order, np.zeros_like(order))


@pytest.mark.parametrize("seed", range(4))
def test_a_few_annealings_find_the_optimum_of_a_tiny_shop(seed):
    problem = build_problem(tardy_shop(seed, 3, 3))
    sweeper = JobSweeper(SearchState(problem, BUILT_IN["ils"], seed, 0))
    found = min(sweeper.improve(random_chromosome(problem, start), "sweep").score for start in range(20))
    assert found == min(score(problem, genes) for genes in every_chromosome(3, 3))


@pytest.mark.parametrize("seed", range(4))
def test_children_are_valid_before_and_after_their_annealing(seed):
    problem, rng = build_problem(tardy_shop(seed, 8, 5)), np.random.default_rng(seed)
    sweeper = JobSweeper(SearchState(problem, BUILT_IN["ils"], seed, 0))
    breeding = JobBreeding(problem, sweeper.targets)
    parents = [timed_nodes(problem, breeding.founder(rng))[0] for _ in range(2)]
    for _ in range(50):
        child = breeding.child(*((nodes["start"] + nodes["end"]) / 2 for nodes in parents), rng)
        assert is_valid(problem, child)
        elite = sweeper.improve(child, "sweep")
        assert is_valid(problem, elite.chromosome) and elite.score == score(problem, elite.chromosome)
