from dataclasses import replace as change

import msgpack
import numpy as np
import pytest
from msgspec.structs import replace

from decode.decoder import score
from islands.diagnosis import lower_bound
from islands.engines.elite import IslandSnapshot
from islands.engines.phases.coarse import CoarseSearch
from islands.engines.phases.job_sweeper import improving_work
from islands.engines.recipes.builtin import BUILT_IN
from islands.engines.search_state import STEP_WORK, SearchState
from islands.engines.starts.first import first_elite
from islands.engines.timetable import to_schedule
from islands.generators.job_shop import job_shop
from islands.generators.kitchen import kitchen
from islands.model.arrays import build_problem
from islands.model.checker import check
from tests.random_instances import flow_shop, line_shop, plain_shop, tardy_shop, with_nights

DAYS = 10**13
LOOSE = tardy_shop(0, 10, 11)
SHOPS = {
    "sweeps": plain_shop(1, 12, 5),
    "beam": flow_shop(0, 25, 5),
    "population": tardy_shop(0, 10, 10),
    "lines": line_shop(0, 15, 2),
    "deadlines": change(LOOSE, jobs=[change(job, due=job.due and job.due + 170) for job in LOOSE.jobs]),
}


@pytest.fixture(autouse=True)
def small_populations(monkeypatch):
    monkeypatch.setattr("islands.engines.phases.population._CHILDREN_A_PAIR", 1)
    monkeypatch.setattr("islands.engines.phases.population._GROWTH", 1)
    monkeypatch.setattr("islands.engines.phases.population._FEWEST_CHILDREN", 100)
    monkeypatch.setattr("islands.engines.phases.deadlines._PATIENCE", 0.02)


def begun(problem, index=0, recipe=BUILT_IN["ils"]):
    state = SearchState(problem, recipe, 0, index)
    state.best = first_elite(problem)
    return state, CoarseSearch(state, index)


def methods_run(state, search):
    names = []
    while not search.done:
        assert state.work < 300 * STEP_WORK, "it should have ended by itself"
        search.step(STEP_WORK, DAYS)
        saved = search.save(IslandSnapshot())
        names += [saved["method"]] if saved and saved["rounds"] else []
    return list(dict.fromkeys(names))


@pytest.mark.parametrize("nights", [False, True])
@pytest.mark.parametrize("method", SHOPS)
def test_it_evolves_a_rule_runs_the_method_for_the_shop_and_ends_with_a_better_schedule(method, nights):
    instance = with_nights(SHOPS[method], 500, 250) if nights else SHOPS[method]
    problem = build_problem(instance)
    state, search = begun(problem)
    first, names = state.best, methods_run(state, search)
    assert names[0] == "rules" and method in names
    elite = state.best
    verdict = check(instance, to_schedule(instance, problem, elite.chromosome))
    assert verdict.feasible and verdict.value == elite.score.value < first.score.value


@pytest.mark.parametrize("instance", SHOPS.values(), ids=SHOPS)
def test_a_restored_search_goes_on_exactly_as_the_saved_one(instance):
    problem, planned = build_problem(instance), 12 * STEP_WORK
    (state, straight), (other_state, resumed) = begun(problem, 1), begun(problem, 1)
    while not straight.done:
        snapshot = IslandSnapshot()
        saved = msgpack.unpackb(msgpack.packb(resumed.save(snapshot)))
        resumed = CoarseSearch(other_state, 0)
        resumed.restore(saved, snapshot)
        for search, its_state in ((straight, state), (resumed, other_state)):
            search.step(100_000, max(planned - its_state.work, 1))
        assert resumed.save(IslandSnapshot()) == straight.save(IslandSnapshot())
    assert state.work == other_state.work
    assert np.array_equal(state.best.chromosome, other_state.best.chromosome)


@pytest.mark.parametrize("objective", ["flow_time", "makespan", "tardiness"])
def test_under_rules_that_are_not_light_only_the_rule_evolves(objective):
    state, search = begun(build_problem(kitchen(40), objective))
    assert methods_run(state, search) == ["rules"] and state.work < 30 * STEP_WORK


def test_a_method_that_gains_far_less_than_an_annealing_is_dropped():
    """The beam knows no weights, and here they decide."""
    shop, planned = flow_shop(0, 60, 5), 30 * STEP_WORK
    jobs = [change(job, weight=30 ** (index % 3)) for index, job in enumerate(shop.jobs)]
    spent = []
    for instance in (shop, change(shop, jobs=jobs)):
        state, search = begun(build_problem(instance))
        on_beam = 0
        while not search.done:
            before, saved = state.work, search.save(IslandSnapshot())
            search.step(STEP_WORK, planned - state.work)
            on_beam += (state.work - before) * (saved["method"] == "beam")
        spent.append(on_beam)
    assert 2 * spent[1] < spent[0]


def test_a_checkpoint_of_one_method_alone_goes_on_with_the_methods_after_the_rule():
    state, search = begun(build_problem(SHOPS["sweeps"]))
    search.restore({"index": 1, "tally": b"", "polish": 0}, IslandSnapshot())
    assert methods_run(state, search) == ["sweeps"]


@pytest.mark.parametrize("recipe", [BUILT_IN["ga1"], replace(BUILT_IN["ils"], coarse=False)])
def test_a_recipe_may_go_without_it(recipe):
    assert begun(build_problem(SHOPS["beam"]), recipe=recipe)[1].done


def test_a_checkpoint_without_it_goes_on_with_the_engine():
    _, search = begun(build_problem(SHOPS["sweeps"]))
    search.restore({}, IslandSnapshot())
    assert search.done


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


def test_rules_give_way_to_a_population_only_if_the_team_can_afford_one():
    problem, superseded = build_problem(SHOPS["population"]), []
    for team in (1, 8):
        state, search = begun(problem)
        state.team = team
        search.step(STEP_WORK, 50 * improving_work(problem))
        superseded.append(search.rules._evolution.superseded)
    assert superseded == [False, True]
