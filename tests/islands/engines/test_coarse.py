import msgpack
import numpy as np
import pytest
from msgspec.structs import replace

from decode.decoder import score
from islands.diagnosis import lower_bound
from islands.engines.builtin import BUILT_IN
from islands.engines.coarse import CoarseSearch
from islands.engines.elite import IslandSnapshot
from islands.engines.first import first_elite
from islands.engines.search_state import STEP_WORK, SearchState
from islands.engines.timetable import to_schedule
from islands.generators.job_shop import job_shop
from islands.model.arrays import build_problem
from islands.model.checker import check
from tests.random_instances import flow_shop, plain_shop, random_instance, tardy_shop

DAYS = 10**13
SHOPS = {"sweeps": plain_shop(1, 12, 5), "beams": flow_shop(0, 25, 5), "population": tardy_shop(0, 10, 10)}


@pytest.fixture(autouse=True)
def small_populations(monkeypatch):
    monkeypatch.setattr("islands.engines.population_rounds._CHILDREN_A_PAIR", 1)
    monkeypatch.setattr("islands.engines.population_rounds._GROWTH", 1)
    monkeypatch.setattr("islands.engines.population_rounds._FEWEST_CHILDREN", 100)


def begun(problem, index=0, recipe=BUILT_IN["ils"]):
    state = SearchState(problem, recipe, 0, index)
    state.best = first_elite(problem)
    return state, CoarseSearch(state, index)


@pytest.mark.parametrize("instance", SHOPS.values(), ids=SHOPS)
def test_it_ends_by_itself_and_hands_over_a_better_schedule(instance):
    problem = build_problem(instance)
    state, search = begun(problem)
    first = state.best
    while not search.done:
        search.step(STEP_WORK, DAYS)
    elite = search.handover().elite
    verdict = check(instance, to_schedule(instance, problem, elite.chromosome))
    assert verdict.feasible and verdict.value == elite.score.value < first.score.value
    assert state.work < 200 * STEP_WORK


@pytest.mark.parametrize("instance", SHOPS.values(), ids=SHOPS)
def test_a_restored_search_goes_on_exactly_as_the_saved_one(instance):
    problem = build_problem(instance)
    (state, straight), (other_state, resumed) = begun(problem, 1), begun(problem, 1)
    for _ in range(70):
        snapshot = IslandSnapshot()
        saved = msgpack.unpackb(msgpack.packb(resumed.save(snapshot)))
        resumed = CoarseSearch(other_state, 0)
        resumed.restore(saved, snapshot)
        assert resumed.done == straight.done
        for search in () if straight.done else (straight, resumed):
            search.step(20_000, DAYS)
    assert resumed.save(IslandSnapshot()) == straight.save(IslandSnapshot())
    assert state.work == other_state.work
    assert np.array_equal(state.best.chromosome, other_state.best.chromosome)


@pytest.mark.parametrize("objective", ["flow_time", "makespan", "tardiness"])
def test_it_costs_nothing_under_rules_that_it_cannot_model(objective):
    for seed in range(5):
        state, search = begun(build_problem(random_instance(seed, objective=objective)))
        assert search.done and search.handover() is None and state.work == 0


@pytest.mark.parametrize("recipe", [BUILT_IN["ga1"], replace(BUILT_IN["ils"], coarse=False)])
def test_a_recipe_may_go_without_it(recipe):
    assert begun(build_problem(SHOPS["beams"]), recipe=recipe)[1].done


def test_a_checkpoint_without_it_goes_on_with_the_engine():
    _, search = begun(build_problem(SHOPS["sweeps"]))
    search.restore(None, IslandSnapshot())
    assert search.done and search.handover() is None


def test_a_wide_job_shop_starts_near_its_machine_load_bound_and_reaches_it():
    instance = job_shop(200, 10)
    problem = build_problem(instance)
    load = np.bincount(problem.options["machine"], problem.options["duration"]).max()
    bound = lower_bound(instance, "makespan")
    state, search = begun(problem)
    assert load <= bound <= state.best.score.value < 1.03 * load
    while state.best.score.value > bound and not search.done:
        search.step(STEP_WORK, DAYS)
    assert score(problem, state.best.chromosome).value == bound
