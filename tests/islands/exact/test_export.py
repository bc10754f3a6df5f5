from pathlib import Path

import highspy
import pytest

from islands.exact.export import model_as_mps
from islands.formats import read
from islands.model.instance import Instance, Job, Machine, Operation

DATA = Path(__file__).parents[2] / "data"


def solved_from_file(tmp_path, instance):
    path = tmp_path / "model.mps"
    path.write_bytes(model_as_mps(instance, "flow_time"))
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.readModel(str(path))
    highs.run()
    return highs


@pytest.mark.parametrize(("name", "optimum"), [("kitchen/day-04", 720), ("cases/mixed-run", 130)])
def test_the_files_optimum_is_the_instances(tmp_path, name, optimum):
    highs = solved_from_file(tmp_path, read(DATA / f"{name}.json"))
    assert highs.getInfo().objective_function_value == pytest.approx(optimum)


@pytest.mark.parametrize("due", [3, 7])
def test_an_impossible_instance_gives_an_infeasible_model(tmp_path, due):
    jobs = [Job(name, [Operation({"bench": 5})], due=due) for name in "ab"]
    highs = solved_from_file(tmp_path, Instance([Machine("bench")], jobs))
    assert highs.getModelStatus() == highspy.HighsModelStatus.kInfeasible
