import itertools
import random

import numpy as np
import pytest

from decode.chromosome import Chromosome, is_valid
from decode.decoder import score, timed_nodes
from islands.engines.timetable import to_schedule
from islands.model.arrays import build_problem
from islands.model.checker import check
from islands.model.instance import Instance, Job, Machine, Operation, SetupTable
from operators.randomness import new_stream
from operators.tabu.graph import estimates_hold, new_graph
from operators.tabu.search import SEARCH, tabu_search
from tests.random_instances import random_instance
from tests.searching import random_chromosome, searched


def plain_shop(seed, jobs, steps):
    """Unit machines with setups, preparation, releases and lots that come back to a machine."""
    rng = random.Random(seed)
    machines = [Machine(name, prep=rng.randint(0, 15), setups="t" if seed % 2 else None) for name in "xyz"]
    table = SetupTable(same=1, default=2, pairs=[(a, b, rng.randint(0, 12)) for a in "fg" for b in "fgh"])

    def step():
        times = {name: rng.randint(1, 9) for name in rng.sample("xyz", rng.randint(1, 2))}
        return Operation(times, family=rng.choice("fgh"))

    routes = [Job(f"j{i}", [step() for _ in range(steps)], release=rng.randint(0, 9)) for i in range(jobs)]
    return Instance(machines, routes, setups={"t": table}, objective="makespan")


def run_tabu(problem, seed, work):
    current, graph = random_chromosome(problem, seed), new_graph(problem)
    best, saved_state = current.copy(), np.zeros(1, SEARCH)
    saved_state["record"], saved_state["tenure"] = score(problem, current).value, 3
    tabu_search(problem, graph, current, best, saved_state, work, new_stream(seed))
    return current, best, graph, int(saved_state["record"][0])


def test_heads_and_records_agree_with_the_decoder():
    for seed in range(60):
        problem = build_problem(plain_shop(seed, 6, 5))
        assert estimates_hold(problem)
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
    assert not estimates_hold(problem)
    assert island.moves > 0 and "tabu" not in island.improvements
    assert check(instance, to_schedule(instance, problem, island.best.chromosome)).feasible
