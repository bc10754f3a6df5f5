"""Scenarios: what their rows change, and the comparison against the exact model."""

import json
from dataclasses import replace

import openpyxl
import pytest

import islands
from islands import InputError
from islands.api.questions import opened, with_scenarios
from islands.exact.stages import Proof, prove
from tests.islands.formats.tables.typed import DAY, hours, workbook, write
from tests.random_instances import random_instance
from tests.running import call, run

pytestmark = pytest.mark.usefixtures("in_tmp_path")
WORKS = {
    "settings": "key;value\norigin;2027-03-01\nobjective;tardiness",
    "machines": "machine;count;opens;closes;days;teams;setups\nmill;2;7:00;15:00;Mon-Fri;crew;5\n"
    "saw;1;7:00;15:00;Mon-Fri;crew;",
    "teams": "team;size;opens;closes;days\ncrew;3;7:00;15:00;Mon-Fri",
    "jobs": "job;product;quantity;due\n" + "\n".join(f"{name};gear;40;12:00" for name in "ABC"),
    "operations": "product;step;machine;time\ngear;1;saw;0.25\ngear;2;mill;5\nhub;1;mill;1",
}
SATURDAY = (5 * DAY + 420, 5 * DAY + 720)


def scenario(tmp_path, text, name="what-if.csv"):
    (tmp_path / name).write_text(text)
    return with_scenarios(opened(write(tmp_path, WORKS)), [name])[1].instance


def milled_on(instance):
    return list(instance.jobs[0].operations[1].times)


@pytest.mark.parametrize(
    ("name", "text", "who"),
    [
        ("saturday-overtime.csv", "days;opens;closes\nSat;7:00;12:00", ["saw", "mill-1", "mill-2", "crew"]),
        (
            "what-if.csv",
            "machine;days;opens;closes\nmill, crew;2027-03-06;7:00;12:00",
            ["mill-1", "mill-2", "crew"],
        ),
    ],
)
def test_a_saturday_is_added_and_the_weekdays_stay(tmp_path, name, text, who):
    instance = scenario(tmp_path, text, name)
    for each in ("saw", "mill-1", "mill-2", "crew"):
        assert hours(instance, each)[0] == (420, 900)
        assert (SATURDAY in hours(instance, each)) == (each in who)


def test_daily_hours_replace_those_of_the_days_that_they_name(tmp_path):
    instance = scenario(tmp_path, "machine;days;opens;closes\nsaw;Tue;8:00;10:00")
    assert hours(instance, "saw")[:3] == [(420, 900), (DAY + 480, DAY + 600), (2 * DAY + 420, 2 * DAY + 900)]


@pytest.mark.parametrize(
    ("text", "machines"),
    [
        ("machine;count\nmill;3", ["mill-1", "mill-2", "mill-3"]),
        ("machine;count\nmill;+1", ["mill-1", "mill-2", "mill-3"]),
        ("machine;count\nmill;1", ["mill-1"]),
        ("machine;count\nmill-1;0", ["mill-2"]),
        ("machine;centre\nrented;mill", ["mill-1", "mill-2", "rented"]),
        ("machine;kind\nmill-3;unit", ["mill-1", "mill-2", "mill-3"]),
    ],
)
def test_a_machine_more_or_less(tmp_path, text, machines):
    instance = scenario(tmp_path, text)
    mills = [each for each in instance.machines if each.centre == "mill"]
    assert milled_on(instance) == [each.id for each in mills] == machines
    assert all(
        (each.teams, each.setups, each.windows[0]) == (["crew"], "5 min", (420, 900)) for each in mills
    )


def test_people_orders_steps_stops_and_setups(tmp_path):
    assert scenario(tmp_path, "team;size\ncrew;+1").teams[0].size == 4
    weekend = scenario(tmp_path, "team;size;days;opens;closes\ncrew;1;Sat;7:00;12:00")
    assert [(team.size, SATURDAY in team.windows) for team in weekend.teams] == [(3, False), (1, True)]
    orders = scenario(tmp_path, "job;product;quantity;due\nA;;0;\nB;;;14:00\nrush;hub;5;9:00").jobs
    assert [(job.id, job.quantity, job.due, len(job.operations)) for job in orders] == [
        ("B", 40, 840, 2),
        ("C", 40, 720, 2),
        ("rush", 5, 540, 1),
    ]
    faster = scenario(tmp_path, "job;step;machine;time\nA;2;mill-1;4").jobs
    assert [job.operations[1].times for job in faster[:2]] == [{"mill-1": 4}, {"mill-1": 5, "mill-2": 5}]
    assert hours(scenario(tmp_path, "machine;from;to\nsaw;8:00;9:00"), "saw")[:2] == [(420, 480), (540, 900)]
    assert scenario(tmp_path, "from;to;time\n*;*;2", "setups.csv").setups["5 min"].default == 2
    as_json = scenario(tmp_path, '{"teams": [{"id": "crew", "size": 5}]}', "crew.json")
    assert (as_json.teams[0].size, as_json.teams[0].windows[0]) == (5, (420, 900))


def test_a_copy_of_the_workbook_is_a_whole_instance(tmp_path):
    workbook(WORKS, jobs=WORKS["jobs"].rpartition("\n")[0]).save("copy.xlsx")
    base, copy = with_scenarios(opened(write(tmp_path, WORKS)), ["copy.xlsx"])
    assert [len(each.instance.jobs) for each in (base, copy)] == [3, 2]


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("machine;count\nmil;3", "cell A2.*no step can use it.*mill"),
        ("team;size\ncrw;3", "cell A2.*no step can use it.*crew"),
        ("machine;count\nsaw;0", "job .A., step 1"),
        ("machine;count\nmill;-5", "cell B2.*-3 machines"),
    ],
)
def test_a_slip_in_a_scenario_is_refused(tmp_path, text, complaint):
    with pytest.raises(InputError, match=complaint):
        scenario(tmp_path, text)


@pytest.mark.parametrize("seed", range(4))
def test_each_value_is_the_proved_optimum(seed):
    shop = random_instance(seed, jobs=4, machines=3, steps=2, lots=1, objective="tardiness", tight=False)
    shop.jobs = [replace(job, due=10 + 3 * at) for at, job in enumerate(shop.jobs)]
    stopped = replace(shop, machines=[replace(each, down=[(4, 12)]) for each in shop.machines])
    found = islands.compare(
        shop, {"fewer": replace(shop, jobs=shop.jobs[1:]), "stop": stopped}, time_limit=1.2
    )
    for outcome in found.scenarios:
        proof = prove(outcome.instance, "tardiness", Proof())
        assert (
            proof.optimal
            and outcome.value == proof.score[-1] == islands.check(outcome.instance, outcome).value
        )


def test_a_shop_is_like_itself_and_gains_by_a_machine_at_its_bottleneck(tmp_path):
    shop = write(tmp_path, WORKS)
    (tmp_path / "mill.csv").write_text("machine,count\nmill,+1")
    (tmp_path / "rush.csv").write_text("job,product,quantity,due\n=rush,hub,400,8:00")
    outputs = [part for ending in ("json", "xlsx", "csv") for part in ("-o", f"out.{ending}")]
    said = call("compare", shop, shop, "mill.csv", "rush.csv", "--time-limit", 1.5, *outputs).output
    base, same, mill, rush = json.loads((tmp_path / "out.json").read_text())["scenarios"]
    assert (same["value"], same["is_real"], same["newly_late"]) == (base["value"], False, [])
    assert (base["value"], mill["value"], mill["is_real"], mill["no_longer_late"]) == (
        110,
        0,
        True,
        base["late"],
    )
    assert "=rush" in rush["newly_late"]
    assert [row[4] for row in openpyxl.load_workbook("out.xlsx")["scenarios"].values][1:] == [
        "as it is",
        "no real difference",
        "better",
        "worse",
    ]
    assert "no real difference" in said


def test_scenarios_run_side_by_side_on_a_cluster(tmp_path, shared_cluster):
    (tmp_path / "mill.csv").write_text("machine,count\nmill,+1")
    arguments = write(tmp_path, WORKS), "mill.csv", "--address", shared_cluster.address, "--time-limit", 5
    run(tmp_path, "compare", *arguments, "-o", "out.json", env=shared_cluster.env)
    assert [each["value"] for each in json.loads((tmp_path / "out.json").read_text())["scenarios"]] == [
        110,
        0,
    ]
