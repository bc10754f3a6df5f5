import pytest

from islands.model.instance import Instance, Job, Machine, Operation
from islands.model.objective import objective_text, parse_objective
from islands.run.options import Options
from islands.storage.manifest import Manifest, pack, unpack
from tests.islands.formats.samples import refusal

SUM = {"flow_time": 1, "setup_time": 20}


@pytest.mark.parametrize(
    ("given", "meant"),
    [
        ("flow_time + 20*setup_time", SUM),
        ("Flow time+setup-time * 20", SUM),
        ("1 x flow_time + 20 setup_time", SUM),
        ({"flow_time": 1.0, "setup_time": 20, "makespan": 0}, SUM),
        ({"late_jobs": 1}, "late_jobs"),
        ("2*makespan", {"makespan": 2}),
    ],
)
def test_an_objective_has_one_form(given, meant):
    assert parse_objective(given) == meant == parse_objective(objective_text(meant))


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ("profit", "choose from flow_time"),
        ("flow_time +", "write a measure, or a sum"),
        ("flow_time + 0.5*makespan", "must be a whole number"),
        ("-1*makespan", "must be a whole number"),
        ("makespan + makespan", "twice"),
        ({"makespan": 0}, "no measure any weight"),
        (["makespan"], "not a list"),
    ],
)
def test_a_bad_objective_is_refused_with_its_mend(given, words):
    assert words in refusal(parse_objective, given)


def test_a_run_stores_its_sum_and_refuses_weights_that_could_overflow():
    instance = Instance([Machine("m")], [Job("a", [Operation({"m": 10**9})], weight=1000)])
    manifest = Options(objective="flow_time + 20*setup_time").manifest(instance)
    assert unpack(pack(manifest), Manifest, "x").objective == SUM
    assert "limit of 2^62" in refusal(Options(objective="2000000000*flow_time").manifest, instance)
