import msgpack
import pytest

from decode.chromosome import is_valid
from decode.decoder import score
from islands.engines.island import STEP_WORK, Island
from islands.engines.phases.days import days_of, joined
from islands.engines.starts.first import first_elite
from islands.engines.timetable import to_schedule
from islands.generators.kitchen import kitchen
from islands.model.arrays import build_problem
from islands.model.checker import judge
from islands.model.instance import Instance, Job, Machine, Operation, Team
from tests.searching import searched

DAY = 1440


def full_days(count):
    """A day's three jobs only fit if the one that cannot wait for the bench comes first."""
    hours = [(day * DAY, day * DAY + 100) for day in range(count)]
    machines = [Machine(name, windows=hours, teams=["cooks"]) for name in ("pot", "bench")]
    routes = {
        "long": [Operation({"pot": 30}), Operation({"bench": 68}, max_wait=0)],
        "short": [Operation({"pot": 20})],
        "brief": [Operation({"pot": 15}), Operation({"pot": 15})],
    }
    jobs = [
        Job(f"{name}-{day}", route, release=day * DAY, due=day * DAY + 100)
        for day in range(count)
        for name, route in routes.items()
    ]
    return Instance(machines, jobs, teams=[Team("cooks", size=2, windows=hours)])


def test_the_days_values_add_up_to_the_whole_schedules():
    instance = kitchen(8, days=3, teams=True, cold_chain=True, components=True)
    problem = build_problem(instance)
    days = days_of(problem)
    parts = [first_elite(day.problem) for day in days]
    assert [part.score.feasible for part in parts] == [True] * 3
    genes = joined(days, [part.chromosome for part in parts])
    verdict = judge(instance, to_schedule(instance, problem, genes))
    assert (verdict.feasible, verdict.value) == (True, sum(part.score.value for part in parts))
    for day, part in zip(days, parts, strict=True):
        assert is_valid(day.problem, day.genes_of(genes))
        assert score(day.problem, day.genes_of(genes)) == part.score


def test_a_job_that_may_last_overnight_joins_the_days():
    instance = full_days(2)
    assert len(days_of(build_problem(instance))) == 2
    instance.jobs[0].due += DAY
    assert days_of(build_problem(instance)) == []
    assert days_of(build_problem(full_days(1))) == []


@pytest.fixture
def no_rules(monkeypatch):
    monkeypatch.setattr("islands.engines.phases.rules.RuleRounds.suits", lambda *_: False)


def test_work_that_slipped_to_the_next_day_is_brought_back(no_rules):
    instance = full_days(6)
    assert not first_elite(build_problem(instance)).score.feasible
    problem, island = searched(instance, steps=4)
    assert judge(instance, to_schedule(instance, problem, island.best.chromosome)).feasible
    assert "days" in island.improvements


def test_a_restored_island_goes_on_as_the_saved_one(no_rules):
    problem, island = searched(kitchen(30, days=2, teams=True, cold_chain=True, tightness=1), steps=0)
    island.advance(2 * STEP_WORK, 20 * STEP_WORK)
    saved = island.snapshot()
    saved.values = msgpack.unpackb(msgpack.packb(saved.values))
    assert saved.values["coarse"]["rounds"]["annealer"]
    restored = Island.of(problem, saved)
    for each in (island, restored):
        each.advance(3 * STEP_WORK, 18 * STEP_WORK)
    assert restored.snapshot().values["coarse"] == island.snapshot().values["coarse"]
