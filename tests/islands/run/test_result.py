import dataclasses
import json
import pickle
from datetime import datetime, timedelta

import numpy as np
import pyarrow as pa
import pytest

import islands
from islands import Instance, Job, Machine, Operation
from tests.running import DAY

NAME = "<b>rye</b>"


def bakery(dues, objective="flow_time"):
    """Each job takes 45 minutes of one oven, from 6:00."""
    jobs = [
        Job(name, [Operation({"oven": 45})], release=360, due=due)
        for name, due in zip((NAME, "bun"), dues, strict=True)
    ]
    return Instance([Machine("oven")], jobs, name="bakery", origin=datetime(2027, 3, 2), objective=objective)


def solved(instance):
    return islands.solve(instance, islands=1, time_limit=0.2)


@pytest.fixture(scope="module")
def result():
    return solved(bakery([410, 600]))


def test_it_prints_clock_times_first(result):
    assert repr(result).splitlines()[:3] == [
        "bakery: Tue 2 Mar 06:00 to 07:30, flow_time 135, every rule is kept",
        f"Every job is on time; the closest is '{NAME}', complete at 06:45 and due at 06:50",
        "From its release, a job takes 1 h 8 min on average",
    ]


def test_late_jobs_are_named_even_where_due_times_are_soft():
    text = str(solved(bakery([405, 440], "tardiness")))
    assert "tardiness 10, every rule is kept" in text
    assert "1 job is late: 'bun' by 10 min, complete at 07:30 and due at 07:20" in text


def test_a_whole_day_prints_in_a_few_lines():
    assert len(repr(islands.solve(islands.read(DAY), islands=1, time_limit=0.001))) < 1200


def test_a_notebook_gets_the_chart_with_names_as_text(result):
    page = result._repr_html_()
    assert "<svg" in page
    assert "&lt;b&gt;rye" in page
    assert NAME not in page


def test_the_schedule_is_an_arrow_table(result):
    assert pa.table(result).equals(result.to_arrow())
    rows = sorted(result.to_arrow().to_pylist(), key=lambda row: row["start"])
    assert [(row["job"], row["end"], row["end_time"]) for row in rows] == [
        (NAME, 405, datetime(2027, 3, 2, 6, 45)),
        ("bun", 450, datetime(2027, 3, 2, 7, 30)),
    ]


def test_it_stands_for_its_schedule(result, tmp_path):
    from matplotlib.figure import Figure

    instance = result.instance
    assert islands.check(instance, result).value == 135
    assert islands.solve(instance, islands=1, time_limit=0.001, start_from=result).value == 135
    assert islands.plot(instance, result, Figure().subplots()).get_yticklabels()[0].get_text() == "oven"
    islands.write_schedule(instance, result, tmp_path / "plan.json")
    assert islands.read_schedule(tmp_path / "plan.json", instance).operations == result.schedule.operations
    with pytest.raises(islands.InputError, match="a Schedule or a Result"):
        islands.solve(instance, start_from=instance)


def test_it_can_be_stored(result):
    assert json.loads(json.dumps(dataclasses.asdict(result)))["value"] == 135
    assert repr(pickle.loads(pickle.dumps(result))) == repr(dataclasses.replace(result)) == repr(result)


@pytest.mark.parametrize("limit", [np.float32(0.25), timedelta(seconds=0.25)])
def test_options_may_be_an_analysts_numbers(limit):
    result = islands.solve(bakery([410, 600]), time_limit=limit, islands=1.0, seed=np.int64(4))
    assert (result.value, result.statistics.seed) == (135, 4)
