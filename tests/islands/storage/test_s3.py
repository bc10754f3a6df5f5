"""Run directories and batches on a real S3 server: moto's, on loopback."""

import functools
import json
import signal

import pytest

from islands.storage import lease
from islands.storage.store import open_store
from tests.running import DAY, SMALL_DAY, Command, call, checked_value, moves, quick_config, run, standing

pytestmark = pytest.mark.usefixtures("in_tmp_path")


@pytest.fixture
def uri(s3):
    return s3.uri


def test_solve_status_and_resume(tmp_path, uri, monkeypatch):
    run_dir = uri("day")
    solve = ["solve", DAY, "--islands", 1, "--time-limit", "10m", "--run-dir", run_dir]

    def status():
        return json.loads(call("status", run_dir, "--json").stdout)

    with Command(tmp_path, *solve, "--config", quick_config(tmp_path)) as first:
        first.wait_for(lambda: moves(run_dir))
        assert status()["state"] == "running"
        assert "another run is writing" in call(*solve, status=1).stderr
        first.stop(signal.SIGTERM)
    stopped = status()
    assert stopped["state"] == "stopped"

    with Command(tmp_path, "resume", run_dir) as killed:
        killed.wait_for(lambda: moves(run_dir)[0] > stopped["islands"][0]["moves"])
    assert "waiting up to" not in killed.stderr
    before = standing(run_dir).value
    monkeypatch.setattr(lease, "Heartbeat", functools.partial(lease.Heartbeat, lease=1.0))
    successor = call("resume", run_dir, "--epochs", 1, "-o", "plan.json")
    assert "waiting up to" in successor.stderr
    assert checked_value(DAY, tmp_path / "plan.json") == status()["value"] <= before
    assert status()["state"] == "finished"
    assert sum(name.startswith("checkpoint") for name in open_store(run_dir).names()) == 4


def test_batch(tmp_path, uri, shared_cluster):
    batch = ["batch", SMALL_DAY, "--out", uri("batch"), "--epochs", 1, "--islands", 1]
    run(tmp_path, *batch, "--address", shared_cluster.address, env=shared_cluster.env)
    (tmp_path / "plan.json").write_bytes(open_store(uri("batch")).read("day-20.schedule.json"))
    value = checked_value(SMALL_DAY, tmp_path / "plan.json")
    assert f"solved,flow_time,{value}," in open_store(uri("batch")).read("summary.csv").decode()
    assert "skipped" in call(*batch).stderr


def test_a_missing_bucket_is_bad_input(uri):
    refusal = call("solve", DAY, "--run-dir", uri("day", bucket="missing"), status=2)
    assert "s3://missing/day: cannot be used" in refusal.stderr
