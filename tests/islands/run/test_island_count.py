import json

import pytest

from islands.engines.first import first_elite
from islands.formats import read
from islands.model.arrays import build_problem
from islands.run.island_count import useful_islands
from tests.running import SMALL_DAY


def useful_for(instance):
    problem = build_problem(instance, "flow_time")
    return useful_islands(problem, first_elite(problem).chromosome)


def test_any_instance_can_use_sixteen():
    assert useful_for(read(SMALL_DAY)) == 16


@pytest.mark.parametrize(("jobs", "least", "most"), [(500, 20, 36), (2000, 64, 64)])
def test_a_long_horizon_can_use_more_up_to_the_cap(tmp_path, jobs, least, most):
    orders = [{"id": f"j{n}", "release": 10 * n, "operations": [{"times": {"m": 5}}]} for n in range(jobs)]
    (tmp_path / "long.json").write_text(json.dumps({"machines": [{"id": "m"}], "jobs": orders}))
    assert least <= useful_for(read(tmp_path / "long.json")) <= most
