import json
from pathlib import Path

import pytest

from tests.running import call

NAME = "[red]$x^$"


def write_files(due=20, start=0, **claims):
    job = {"id": NAME, "quantity": 10, "due": due, "operations": [{"times": {"bench": 1}}]}
    Path("day.json").write_text(json.dumps({"name": "day", "machines": [{"id": "bench"}], "jobs": [job]}))
    entry = {"job": NAME, "lot": 1, "step": 1, "machine": "bench", "start": start, "end": start + 10}
    Path("plan.json").write_text(json.dumps({"operations": [entry], **claims}))


def run(line, status=0):
    return call(*line.split(), status=status).output


def test_an_instance_alone_is_summarised():
    write_files()
    output = run("check day.json")
    assert "1 job in 1 lot, 1 operation and 1 machine" in output
    assert "lower bound on flow_time: 10" in output


def test_an_impossible_instance_gets_its_proof():
    write_files(due=9)
    output = run("check day.json", status=3)
    assert f"job '{NAME}' is due at 9, but even alone it cannot be complete before 10" in output
    assert "a valid instance" in run("check day.json --objective tardiness")


def test_a_good_schedule_passes():
    write_files(start=2, value=12)
    output = run("check day.json plan.json")
    assert "flow_time: 12 (the objective)" in output


def test_a_late_schedule_fails_unless_due_times_are_soft():
    write_files(start=15, value=25)
    output = run("check day.json plan.json", status=3)
    assert f"due: job '{NAME}' is complete at 25" in output
    assert "waited 15 min for 'bench'" in output
    run("check day.json plan.json --objective tardiness")


def test_a_false_claim_fails():
    write_files(value=9)
    output = run("check day.json plan.json", status=3)
    assert "claims a flow_time of 9, but it is 10" in output


@pytest.mark.parametrize(
    ("line", "named"),
    [
        ("check nothing.json", "nothing.json"),
        ("check day.json day.json", "day.json"),
        ("report day.json plan.json -o plan.gif", "plan.gif"),
        ("report day.json plan.json -o plan.json", "overwrite"),
        ("report day.json plan.json", "-o"),
    ],
)
def test_bad_input_is_status_2(line, named):
    write_files()
    output = run(line, status=2)
    assert named in output


def test_report_writes_each_output():
    write_files()
    run("report day.json plan.json -o plan.html -o plan.svg")
    assert "Keeps every rule" in Path("plan.html").read_text("utf-8")
    assert NAME in Path("plan.svg").read_text("utf-8")


def test_report_draws_a_late_schedule_and_does_not_repeat_its_claims():
    write_files(start=15, value=10, feasible=True)
    run("report day.json plan.json -o plan.html -o again.json", status=3)
    assert "5 min late" in Path("plan.html").read_text("utf-8")
    again = json.loads(Path("again.json").read_text())
    assert (again["value"], again["feasible"]) == (25, False)
