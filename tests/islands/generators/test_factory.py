from pathlib import Path

import pytest

import islands
from islands.engines.starts.first import first_elite
from islands.engines.timetable import to_schedule
from islands.generators.factory import WEEK, factory
from islands.model.arrays import build_problem
from islands.model.errors import InputError
from islands.model.validation import validate


@pytest.mark.parametrize("teams", [False, True])
@pytest.mark.parametrize(("orders", "centres"), [(1, 1), (2, 30), (40, 10), (400, 5)])
def test_a_factory_is_valid_and_its_hours_hold_its_work(orders, centres, teams):
    instance = factory(orders, weeks=2, centres=centres, load=1.0, teams=teams, seed=orders)
    validate(instance)
    problem = build_problem(instance)
    assert islands.check(instance, to_schedule(instance, problem, first_elite(problem).chromosome)).feasible
    assert len(instance.jobs) == 2 * orders and bool(instance.teams) == teams


def test_the_seed_settles_it_and_tightness_only_its_due_times():
    loose, tight = factory(20, seed=1), factory(20, seed=1, tightness=0.6)
    assert loose == factory(20, seed=1) != factory(20, seed=2)
    assert [job.operations for job in loose.jobs] == [job.operations for job in tight.jobs]
    assert sum(job.due for job in tight.jobs) < sum(job.due for job in loose.jobs)


def test_shifts_differ_orders_keep_arriving_and_the_busiest_centre_has_its_load():
    instance = factory(80, weeks=5, load=0.8)
    assert len({tuple(machine.windows) for machine in instance.machines}) == 3
    assert {job.release // WEEK for job in instance.jobs} == set(range(5))
    shares = {}
    for job in instance.jobs:
        for step in (step for step in job.operations if step.name != "furnace"):
            machine = next(machine for machine in instance.machines if machine.id in step.times)
            hours = sum(closes - opens for opens, closes in machine.windows if opens < 5 * WEEK)
            together = job.quantity / sum(1 / time for time in step.times.values())
            shares[step.name] = shares.get(step.name, 0) + together / hours
    assert max(shares.values()) == pytest.approx(0.8, abs=0.01)


def test_too_many_orders_are_refused():
    with pytest.raises(InputError, match="--orders"):
        factory(100_000, weeks=50)


def test_the_example_is_what_the_manual_says():
    example = islands.read(Path(__file__).parents[3] / "examples" / "factory.xlsx")
    made = factory(50, weeks=3, tightness=0.3)
    assert [(job.id, job.quantity, job.due) for job in example.jobs] == [
        (job.id, job.quantity, job.due) for job in made.jobs
    ]
