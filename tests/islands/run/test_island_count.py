from islands.engines.starts.first import first_elite
from islands.formats import read
from islands.generators.factory import factory
from islands.model.arrays import build_problem
from islands.run.island_count import useful_islands
from tests.islands.migration.long_horizon import repeated
from tests.running import SMALL_DAY


def useful_for(instance):
    problem = build_problem(instance)
    return useful_islands(problem, first_elite(problem).chromosome)


def test_a_single_day_gets_one_crew():
    assert useful_for(read(SMALL_DAY)) == 16


def test_the_number_grows_with_the_horizon_and_has_no_ceiling():
    assert [useful_for(repeated(days)) for days in (10, 100)] == [40, 400]
    assert useful_for(factory(200, weeks=40)) > 1.8 * useful_for(factory(200, weeks=20)) > 1.8 * 16
