import json
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from islands.formats import read, read_schedule
from islands.model.checker import check
from tests.running import call

DATA = Path(__file__).parents[2] / "data"
HARD = DATA / "kitchen" / "day-20.json"


def judged(instance_path, schedule_path="plan.json"):
    instance = read(instance_path)
    return check(instance, read_schedule(schedule_path, instance))


def test_proves_an_optimum_and_writes_the_schedule_and_the_model():
    result = call("exact", DATA / "kitchen" / "day-04.json", "--write", "model.mps")
    assert "optimum proved" in result.stdout
    assert "flow_time: 720, bound 720, gap 0.00%" in result.stdout
    assert "day-04.schedule.json" in result.stdout
    verdict = judged(DATA / "kitchen" / "day-04.json", "day-04.schedule.json")
    assert (verdict.feasible, verdict.value) == (True, 720)
    assert "X_j1l1s1_" in Path("model.mps").read_text()


def test_an_impossible_instance_gets_its_least_late_schedule_and_status_3():
    jobs = [
        {"id": name, "due": 6, "weight": weight, "operations": [{"times": {"bench": 5}}]}
        for name, weight in [("soup", 1), ("cod", 3)]
    ]
    Path("late.json").write_text(json.dumps({"machines": [{"id": "bench"}], "jobs": jobs}))
    result = call("exact", "late.json", "-o", "plan.json", status=3)
    assert "proved impossible" in result.stdout
    assert "the least late schedule is proved" in result.stdout
    assert judged("late.json").lateness == 4
    written = json.loads(Path("plan.json").read_text())
    assert written["feasible"] is False
    assert "soup" in written["violations"][0]

    result = call("exact", "late.json", "-o", "plan.json", "--objective", "tardiness")
    assert "tardiness: 4, bound 4" in result.stdout


def test_a_job_that_weighs_nothing_keeps_its_due_time():
    free = {"id": "free", "due": 5, "weight": 0, "operations": [{"times": {"bench": 5}}]}
    dear = {"id": "dear", "operations": [{"times": {"bench": 1}}]}
    Path("day.json").write_text(json.dumps({"machines": [{"id": "bench"}], "jobs": [free, dear]}))
    call("exact", "day.json", "-o", "plan.json")
    assert judged("day.json").value == 6


def test_at_the_time_limit_the_best_schedule_is_written_with_its_gap():
    result = call("exact", HARD, "--time-limit", "1.5", "-o", "plan.json")
    assert "not proved: out of time" in result.stdout
    assert f"flow_time: {judged(HARD).value}, bound " in result.stdout


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_ends_the_proof_once_the_best_is_written(number):
    command = [sys.executable, "-m", "islands", "exact", str(HARD), "-o", "plan.json", "--time-limit", "1h"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as run:
        next(line for line in run.stderr if "bound" in line)
        run.send_signal(number)
        summary, errors = run.communicate()
    assert run.returncode == 128 + number
    assert "interrupted" in summary
    assert "Traceback" not in errors
    assert judged(HARD).feasible


def test_a_large_instance_is_sent_to_solve():
    job = {"id": "soup", "quantity": 100_000, "lot_size": 1, "operations": [{"times": {"bench": 1}}]}
    Path("large.json").write_text(json.dumps({"machines": [{"id": "bench"}], "jobs": [job]}))
    result = call("exact", "large.json", status=2)
    assert "islands solve" in result.stderr


@pytest.mark.parametrize(("path", "mend"), [("model.lp", ".mps"), ("missing/model.mps", "another place")])
def test_a_bad_model_path_is_refused_before_the_search(path, mend):
    result = call("exact", HARD, "--write", path, status=2)
    assert mend in result.stderr
