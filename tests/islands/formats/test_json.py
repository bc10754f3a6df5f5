import json
import re
from dataclasses import replace
from decimal import Decimal

import jsonschema
import pytest

from islands import formats
from islands.formats import json_instance, json_schedule
from islands.formats.schemas import schema_files
from islands.model.errors import InputWarning
from islands.model.instance import Instance, Job, Machine, Operation
from islands.model.result import Event, Statistics
from tests.greedy import greedy_schedule
from tests.islands.formats.samples import DATA, ROOT, refusal, small_kitchen, small_plan
from tests.random_instances import random_instance, random_instance_with_rules

STATISTICS = Statistics(
    seed=3,
    history=[
        Event(seconds=0.5, island=1, kind="migration", value=9, feasible=True, recipe="ga", operator="x")
    ],
)


def document(time="1", job="", top=""):
    operations = f'"operations": [{{"times": {{"m": {time}}}}}]'
    return f'{{{top}"machines": [{{"id": "m"}}], "jobs": [{{"id": "j", {job}{operations}}}]}}'.encode()


def test_defaults_and_the_name_of_the_file(tmp_path):
    (tmp_path / "monday.json").write_bytes(document())
    expected = Instance([Machine("m")], [Job("j", [Operation({"m": 1})])], name="monday")
    assert formats.read(tmp_path / "monday.json") == expected


@pytest.mark.parametrize(
    ("text", "number"),
    [
        ("2.0", 2),
        ("1e2", 100),
        ("0.070", 0.07),
        ("-0.0", 0),
        ("1.00000000000000000001", Decimal("1." + "0" * 19 + "1")),
    ],
)
def test_a_number_has_one_exact_form(text, number):
    instance = json_instance.decode(document(text), "x")
    for read in (instance, json_instance.decode(json_instance.encode(instance), "x")):
        time = read.jobs[0].operations[0].times["m"]
        assert (time, type(time)) == (number, type(number))


def test_equal_values_encode_alike_and_with_no_nulls():
    encoded = {
        json_instance.encode(
            Instance([Machine("m", prep=two)], [Job("j", [Operation({"m": tenth})], due=two)])
        )
        for two, tenth in [(2, 0.1), (2.0, Decimal("0.10")), (Decimal("2.00"), 0.1)]
    }
    assert len(encoded) == 1
    assert json.loads(encoded.pop())["jobs"] == [{"id": "j", "due": 2, "operations": [{"times": {"m": 0.1}}]}]


@pytest.mark.parametrize("seed", range(10))
def test_round_trip(seed):
    instance = random_instance(seed, objective="makespan")
    assert json_instance.decode(json_instance.encode(instance), "x") == instance


def test_every_rule_makes_the_round_trip_and_fits_the_schemas():
    instances, schedules = (
        jsonschema.Draft202012Validator(json.loads(data)) for data in schema_files().values()
    )
    for seed in range(30):
        instance = random_instance_with_rules(seed)
        schedule = replace(greedy_schedule(instance), objective=instance.objective)
        written, plan = json_instance.encode(instance), json_schedule.encode(schedule)
        assert json_instance.decode(written, "x") == instance
        assert json_schedule.decode(plan, "x") == schedule
        assert b"null" not in written + plan
        instances.validate(json.loads(written))
        schedules.validate(json.loads(plan))


def test_an_objective_may_be_written_as_on_the_command_line():
    read = json_instance.decode(document(top='"objective": "makespan + 3*setup_time", '), "x")
    assert read.objective == {"makespan": 1, "setup_time": 3}


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (
            document(job='"quantiy": 3, '),
            'jobs[0].quantiy (job "j"): unknown key "quantiy"; did you mean "quantity"?',
        ),
        (document(top='"format": 2, "new": 1, '), "format 2, and this version reads format 1; upgrade"),
        (document(top='"format": true, '), "true is not a known format"),
        (document(top='"origin": "monday", '), "origin: expected a date and time"),
        (document(job='"due": 1, "due": 2, '), 'the object with "id": "j": the key "due" appears twice'),
        (document('"3"'), 'jobs[0].operations[0].times.m (job "j", step 1): expected a number, found "3"'),
        (document("NaN"), "NaN is not a time"),
        (document("1e999999"), "above the limit"),
        (document("1e-999999"), "decimal places"),
        (document("9" * 5000), "beyond the limits"),
        (document("1e" + "9" * 30), "beyond the limits"),
        (document("[" * 200_000), "nested beyond the limit"),
        (document("1,"), "remove the comma"),
        (b'{\r\n// note\r\n"jobs": []}', "line 2, column 1: not valid JSON"),
        (document()[:-9], "ends too early"),
        (b'{"machines": []}', 'add the missing "jobs"'),
        (b'{"machines": [3], "jobs": []}', "machines[0]: expected an object"),
        (b"[]", "should be one object"),
        (json_schedule.encode(small_plan()), "this is a schedule"),
    ],
    ids=range(19),
)
def test_a_bad_instance_is_refused(data, words):
    message = refusal(json_instance.decode, data, "bad.json")
    assert message.startswith("bad.json: ")
    assert words in message


def test_unknown_keys_and_bad_values_are_reported_together():
    assert len(refusal(json_instance.decode, document("-1", job='"wieght": 2, '), "x").splitlines()) == 2


def test_a_schedule_and_its_statistics_round_trip(tmp_path):
    path = tmp_path / "plan.json"
    path.write_bytes(json_schedule.encode(small_plan(), STATISTICS))
    assert formats.read_schedule(path, small_kitchen()) == small_plan()
    assert formats.read_statistics(path) == STATISTICS
    path.write_bytes(json_schedule.encode(small_plan()))
    assert formats.read_statistics(path) is None


def test_a_schedule_may_have_more_keys(tmp_path):
    written = json.loads(json_schedule.encode(small_plan())) | {
        "statistics": [1],
        "violations": 0,
        "by": "me",
    }
    written["operations"][0] |= {"note": "x", "start": 370.0}
    path = tmp_path / "plan.json"
    path.write_text(json.dumps(written), "utf-16")
    assert formats.read_schedule(path, small_kitchen()) == small_plan()
    with pytest.warns(InputWarning, match="statistics are left out"):
        assert formats.read_statistics(path) is None


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        (b'"start":370', b'"start":370.5', "operations[0].start: expected a whole number"),
        (
            b'"start":370',
            b'"start":1' + b"0" * 19,
            "operations[0].start: 10000000000000000000 is beyond the limit",
        ),
        (b'"start":370,', b"", 'operations[0]: add the missing "start"'),
        (b'"format": 1', b'"format": 7', "upgrade"),
        (b'"operations"', b'"jobs"', "this is an instance"),
    ],
)
def test_a_bad_schedule_is_refused(old, new, words):
    assert words in refusal(json_schedule.decode, json_schedule.encode(small_plan()).replace(old, new), "x")


def test_the_manuals_examples_are_valid():
    instance, staffed, schedule = re.findall(
        r"```json\n(.*?)```", (ROOT / "docs" / "formats.md").read_text("utf-8"), re.S
    )
    assert json_instance.decode(instance, "x").jobs[0].lot_size == 200
    assert json_instance.decode(staffed, "x").fixed[0].team == "cooks"
    assert json_schedule.decode(schedule, "x").operations[0].end == 394


def test_the_committed_schemas_are_current():
    committed = {path.name: json.loads(path.read_bytes()) for path in (ROOT / "docs" / "schemas").iterdir()}
    current = {name: json.loads(data) for name, data in schema_files().items()}
    assert committed == current, "run scripts/write_schemas.py"


def test_the_schemas_accept_sound_files_and_reject_others():
    instances, schedules = (
        jsonschema.Draft202012Validator(json.loads(data)) for data in schema_files().values()
    )
    for validator in (instances, schedules):
        validator.check_schema(validator.schema)
    for path in [*(DATA / "cases").glob("*.json"), DATA / "kitchen" / "day-04.json"]:
        instances.validate(json.loads(path.read_bytes()))
    for bad in (document('"1"'), document("-1"), document(job='"size": 1, '), document(top='"format": 2, ')):
        assert not instances.is_valid(json.loads(bad))
    schedules.validate(json.loads(json_schedule.encode(small_plan(), STATISTICS)))
    assert not schedules.is_valid({"operations": [{"job": "cod"}]})
