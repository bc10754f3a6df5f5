import msgpack
import numpy as np
import pytest
from msgspec.structs import replace

from decode.decoder import score
from islands.engines.annealing.walker import Assignment
from islands.engines.elite import IslandSnapshot
from islands.engines.island import EPOCH_WORK, STEP_WORK, Island
from islands.engines.recipes.builtin import BUILT_IN
from islands.engines.recipes.catalogue import check_recipes
from islands.engines.starts.first import first_elite
from islands.engines.timetable import to_schedule
from islands.formats import read
from islands.model.arrays import build_problem
from islands.model.checker import check
from islands.model.instance import Instance, Job, Machine, Operation
from tests.optima import OPTIMA
from tests.running import DAY as DAY_82
from tests.searching import DATA, searched

DAY = read(DATA / "kitchen/day-20.json")


@pytest.mark.parametrize("recipe", ["ga", "ils"])
@pytest.mark.parametrize("name", OPTIMA)
def test_reaches_the_proved_optimum(name, recipe):
    instance = read(DATA / f"{name}.json")
    problem, island = searched(instance, recipe, 20 if "kitchen" in name else 1)
    verdict = check(instance, to_schedule(instance, problem, island.best.chromosome))
    assert (verdict.feasible, verdict.value) == (True, OPTIMA[name])


def test_least_late_puts_closing_times_before_due_dates_before_the_objective():
    machines = [Machine("m", windows=[(0, 20)]), Machine("slow")]
    jobs = [
        Job("a", [Operation({"m": 15, "slow": 500})], due=20),
        Job("b", [Operation({"m": 15})], due=10),
    ]
    assert searched(Instance(machines, jobs), steps=2)[1].best.score == (0, 485, 515)


def test_a_job_of_weight_zero_still_keeps_its_due_time():
    jobs = [Job("free", [Operation({"m": 5})], due=5, weight=0), Job("dear", [Operation({"m": 1})])]
    assert searched(Instance([Machine("m")], jobs), steps=1)[1].best.score == (0, 0, 6)


@pytest.mark.parametrize(("name", "effort"), [*((name, 0.01) for name in BUILT_IN), ("ga", 1.0)])
def test_a_restored_island_goes_on_exactly_as_the_saved_one(name, effort):
    instance = DAY if "tabu" not in name else _plain_makespan_shop()
    problem = build_problem(instance)
    population = min(20, BUILT_IN[name].population)
    recipe = replace(BUILT_IN[name], effort=effort, population=population, improved=2, elites=2)
    straight, resumed = (Island(problem, recipe, 5, 0, first_elite(problem)) for _ in range(2))
    for left in range(60, 54, -1):
        snapshot = resumed.snapshot()
        values = msgpack.unpackb(msgpack.packb(snapshot.values))
        resumed = Island.of(problem, IslandSnapshot(values, snapshot.population))
        for island in (straight, resumed):
            island.advance(STEP_WORK, left * STEP_WORK)
    assert resumed.snapshot().values == straight.snapshot().values
    assert np.array_equal(resumed.best.chromosome, straight.best.chromosome)
    assert resumed.best.score == score(problem, resumed.best.chromosome)


def test_a_quench_cools_a_copy_and_leaves_the_walk_as_it_is():
    problem = build_problem(read(DAY_82))
    island = Island(problem, BUILT_IN["ga"], 0, 0, first_elite(problem))
    island.walk(Assignment(1, 1000.0, 0.3, 1000.0, 1.0), None)
    island.advance(2 * STEP_WORK, 1000 * EPOCH_WORK)
    hot, walk = island.best.score, island.walker.current.copy()
    island.walker.quench(walk, 5 * STEP_WORK)
    while island.walker.is_quenching:
        assert np.array_equal(island.walker.current, walk)
        island.advance(STEP_WORK // 10, 1000 * EPOCH_WORK)
    assert island.best.score == score(problem, island.best.chromosome)
    assert island.best.score.feasible and island.best.score.value < 0.95 * hot.value


def test_a_recipe_that_names_only_former_moves_and_keys_still_searches():
    table = {
        "base": "ils",
        "moves": {"rebuild_span": 1, "blind_trade": 1},
        "skew": 1.0,
        "hops": 9,
        "coarse": False,
    }
    (recipe,) = check_recipes(None, {"mine": table}, "c.toml")
    problem, island = searched(DAY, recipe, 3)
    assert island.best.score < first_elite(problem).score
    assert {"thread", "trade"} & set(island.improvements)


def _plain_makespan_shop():
    jobs = [
        Job(f"j{i}", [Operation({"xyz"[(i + s) % 3]: 1 + i * s % 7}) for s in range(6)]) for i in range(9)
    ]
    return Instance([Machine(name) for name in "xyz"], jobs, objective="makespan")


@pytest.mark.parametrize("name", ["ga1", "ga2", "ils1", "ils2"])
def test_a_paper_recipe_restarts_unless_told_to_stop(name):
    short = replace(BUILT_IN[name], population=10, elites=1, improved=1, generations=5, perturbations=2)
    instance = read(DATA / "kitchen/day-08.json")
    stopping, going_on = (searched(instance, replace(short, stop=stop), 4)[1] for stop in (True, False))
    assert stopping.finished and stopping.restarts == 0
    assert not going_on.finished and going_on.restarts > 0


@pytest.mark.parametrize("name", ["ga", "ils", "ga1", "ils1"])
@pytest.mark.parametrize("policy", ["worst", "random", "similar"])
def test_a_better_migrant_becomes_the_best_and_is_passed_on(name, policy):
    problem, island = searched(DAY, replace(BUILT_IN[name], population=4), 1)
    (migrant,) = searched(DAY, "ils", 15)[1].emigrants(1, "best")
    assert migrant.score < island.best.score
    island.receive([migrant], policy)
    assert island.emigrants(1, "best")[0].score == migrant.score
    island.advance(STEP_WORK, STEP_WORK)
    assert island.best.score == score(problem, island.best.chromosome) <= migrant.score


def test_a_stalled_island_is_renewed_with_another_recipe(monkeypatch):
    monkeypatch.setattr("islands.engines.island._PATIENCE", STEP_WORK)
    _, island = searched(read(DATA / "cases/mixed-run.json"), "ils", 1)
    for _ in range(5):
        island.advance(STEP_WORK, STEP_WORK)
    assert island.stalled
    restarts = island.restarts
    island.renew(island.emigrants(2, "best"), BUILT_IN["ga"])
    assert (island.stalled, island.recipe.name, island.restarts) == (False, "ga", restarts + 1)
    island.advance(STEP_WORK, EPOCH_WORK)
    assert island.best.score.value == 130


@pytest.mark.parametrize("name", ["ga1", "ga2", "ils1", "ils2"])
def test_the_papers_recipes_reach_a_proved_optimum(name):
    _, island = searched(read(DATA / "kitchen/day-08.json"), name, 1)
    for _ in range(400):
        if island.best.score.value > OPTIMA["kitchen/day-08"]:
            island.advance(STEP_WORK, EPOCH_WORK)
    assert island.best.score == (0, 0, OPTIMA["kitchen/day-08"])
