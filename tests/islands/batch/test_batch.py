import csv
import json
import signal

import pytest

from islands.batch.table import Row, exit_status
from tests.running import DAY, Command, call, checked_value, named, needs_proc, run


def write_bench(path, minutes, due=100):
    path.parent.mkdir(exist_ok=True)
    job = {"id": "soup", "due": due, "operations": [{"times": {"m": minutes}}]}
    path.write_text(json.dumps({"machines": [{"id": "m"}], "jobs": [job]}))


def table(folder):
    with (folder / "plans" / "summary.csv").open(newline="") as file:
        return {row["instance"]: row for row in csv.DictReader(file)}


def test_a_bad_instance_stops_nothing_and_a_rerun_does_only_what_is_left(tmp_path, shared_cluster):
    write_bench(tmp_path / "a" / "day.json", 7)
    write_bench(tmp_path / "b" / "day.json", 8)
    write_bench(tmp_path / "late.json", 9, due=5)
    (tmp_path / "bad.json").write_text("{")
    sources = ["bad.json", "a/day.json", "b/day.json", "late.json"]
    batch = ["batch", *sources, "--out", "plans", "--time-limit", 1, "--islands", 1]
    batch += ["--address", shared_cluster.address]
    run(tmp_path, *batch, status=2, env=shared_cluster.env)
    rows = table(tmp_path)
    assert [rows[source]["state"] for source in sources] == ["bad input", "solved", "solved", "infeasible"]
    for source, value in (("a/day.json", 7), ("b/day.json", 8)):
        assert checked_value(tmp_path / source, tmp_path / "plans" / rows[source]["schedule"]) == value

    write_bench(tmp_path / "bad.json", 3)
    write_bench(tmp_path / "b" / "day.json", 4)
    rerun = run(tmp_path, *batch, status=3, env=shared_cluster.env)
    skipped = [line.partition(":")[0] for line in rerun.stderr.splitlines() if "skipped" in line]
    assert skipped == ["a/day.json", "late.json"]
    assert [table(tmp_path)[source]["value"] for source in sources] == ["3", "7", "4", "9"]


@needs_proc
@pytest.mark.usefixtures("in_tmp_path")
@pytest.mark.drill
def test_sigterm_keeps_the_best_so_far_and_a_rerun_starts_from_it(tmp_path):
    with Command(tmp_path, "batch", DAY, "--out", "plans", "--time-limit", "10m", "--islands", 2) as command:
        command.wait_for(lambda: named(command.process.pid, "IslandActor.take_turn"))
        command.stop(signal.SIGTERM)
    plan = tmp_path / "plans" / "kitchen-day.schedule.json"
    assert table(tmp_path)[str(DAY)]["state"] == "unfinished"
    before = checked_value(DAY, plan)
    call("batch", DAY, "--out", "plans", "--time-limit", 0.01, "--islands", 1)
    assert table(tmp_path)[str(DAY)]["state"] == "solved"
    assert checked_value(DAY, plan) <= before


def test_the_status_is_the_first_of_1_2_3():
    rows = [Row(instance="", state=state) for state in ("solved", "infeasible", "bad input", "failed")]
    assert [exit_status(rows[:count]) for count in (1, 2, 3, 4)] == [0, 3, 2, 1]
