import itertools

import numpy as np
import pytest

from decode.chromosome import Chromosome, is_valid
from decode.decoder import score, timed_nodes
from islands.engines.relaxation import LIGHT, is_textbook
from islands.engines.starts.first import makespan_loss
from islands.engines.timetable import to_schedule
from islands.model.arrays import build_problem
from islands.model.checker import check
from operators.randomness import new_stream
from operators.tabu.graph import new_graph
from operators.tabu.search import SEARCH, tabu_search
from tests.random_instances import plain_shop, random_instance
from tests.searching import random_chromosome, searched


def run_tabu(problem, seed, work):
    current, graph = random_chromosome(problem, seed), new_graph(problem)
    best, saved_state = current.copy(), np.zeros(1, SEARCH)
    saved_state["record"], saved_state["tenure"] = score(problem, current).value, 3
    tabu_search(problem, graph, current, best, saved_state, work, new_stream(seed))
    return current, best, graph, int(saved_state["record"][0])


def test_heads_and_records_agree_with_the_decoder():
    for seed in range(60):
        problem = build_problem(plain_shop(seed, 6, 5))
        assert is_textbook(problem)
        current, best, graph, record = run_tabu(problem, seed, 20_000)
        assert is_valid(problem, current) and is_valid(problem, best)
        assert np.array_equal(graph.tasks["end"][:-1], timed_nodes(problem, current)[0]["end"])
        assert score(problem, best).value == record


@pytest.mark.parametrize("seed", range(6))
def test_it_finds_the_optimum_that_enumeration_finds(seed):
    problem = build_problem(plain_shop(seed, 3, 2))
    orders = [
        o for o in itertools.permutations(range(6)) if all(o.index(i) < o.index(i + 1) for i in (0, 2, 4))
    ]
    choices = list(itertools.product(*map(range, problem.operations["options"])))
    optimum = min(score(problem, Chromosome(o, c)).value for o in orders for c in choices)
    assert min(run_tabu(problem, start, 20_000)[3] for start in range(5)) == optimum


def test_with_batches_cells_and_windows_a_tabu_recipe_falls_back_on_annealing():
    instance = random_instance(3, jobs=10, objective="makespan")
    problem, island = searched(instance, "ga-tabu")
    assert makespan_loss(problem) > LIGHT
    assert island.moves > 0 and "tabu" not in island.improvements
    assert check(instance, to_schedule(instance, problem, island.best.chromosome)).feasible
