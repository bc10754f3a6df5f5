"""Real Windows is not tested. These tests take away what it lacks."""

import csv
import json
import os
import subprocess
import sys

import pytest

from islands.engines import compilation
from islands.model.errors import IslandsError
from islands.storage import heartbeat
from islands.storage.lease import holding, lease_for
from islands.storage.store import open_store
from tests.running import ROOT, SMALL_DAY, call, checked_value, operations, without_ray


@pytest.fixture
def no_posix(monkeypatch):
    monkeypatch.setitem(sys.modules, "fcntl", None)
    monkeypatch.delattr(os, "sysconf")
    monkeypatch.setattr("islands.cluster.connection._start_head", lambda *_: pytest.fail("it started Ray"))


def test_a_fresh_python_solves_writes_and_keeps_a_run_on_one_island(tmp_path):
    outputs = [word for ending in ("json", "xlsx", "html", "pdf") for word in ("-o", f"plan.{ending}")]
    done = subprocess.run(
        [
            sys.executable,
            "-m",
            "tests.without_posix",
            "solve",
            SMALL_DAY,
            "--epochs=1",
            "--run-dir=run",
            *outputs,
        ],
        env={**os.environ, "PYTHONPATH": str(ROOT)},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stderr
    assert "on 1 island" in done.stdout
    assert "warning" not in done.stderr
    assert checked_value(SMALL_DAY, tmp_path / "plan.xlsx") == checked_value(SMALL_DAY, "run/best.json")


@pytest.mark.usefixtures("no_posix")
def test_a_run_is_resumed():
    call("solve", SMALL_DAY, "--time-limit", 0.1, "--run-dir", "run", "-o", "first.json")
    assert json.loads(call("status", "run", "--json").stdout)["state"] == "finished"
    call("resume", "run", "--time-limit", 0.3, "-o", "second.json")
    assert checked_value(SMALL_DAY, "second.json") <= checked_value(SMALL_DAY, "first.json")


def test_several_islands_give_the_schedule_that_they_give_elsewhere(tmp_path, request):
    solve = ["solve", SMALL_DAY, "--islands", 2, "--epochs", 1, "-o"]
    with without_ray():
        call(*solve, "elsewhere.json")
    request.getfixturevalue("no_posix")
    assert "searches alone" in call(*solve, "here.json").stderr
    assert operations(tmp_path / "here.json") == operations(tmp_path / "elsewhere.json")


@pytest.mark.usefixtures("no_posix")
def test_a_batch_solves_one_instance_after_another(tmp_path):
    for minutes in 7, 8:
        job = {"id": "soup", "operations": [{"times": {"m": minutes}}]}
        (tmp_path / f"{minutes}.json").write_text(json.dumps({"machines": [{"id": "m"}], "jobs": [job]}))
    call("batch", "7.json", "8.json", "--out", "plans")
    with (tmp_path / "plans" / "summary.csv").open() as file:
        assert [row["value"] for row in csv.DictReader(file)] == ["7", "8"]


@pytest.mark.usefixtures("no_posix")
def test_a_cluster_is_refused():
    assert "Linux or macOS" in call("solve", SMALL_DAY, "--address", "auto", status=2).stderr


@pytest.mark.usefixtures("no_posix")
def test_a_folder_still_has_one_writer(monkeypatch):
    monkeypatch.setattr(heartbeat.Heartbeat.__init__, "__defaults__", (0.05, 5.0))
    store = open_store("run")
    with holding(store, lease_for(store), print), pytest.raises(IslandsError, match="another run"):
        lease_for(store).acquire(print)
    with holding(store, lease_for(store), pytest.fail):
        assert lease_for(store).is_held()


@pytest.mark.usefixtures("no_posix")
def test_the_first_compilation_needs_no_lock(tmp_path, monkeypatch):
    monkeypatch.setattr(compilation, "kernel_folder", lambda: tmp_path / "kernels-0")
    monkeypatch.setattr(compilation, "_compile_in_children", lambda _: None)
    compilation.compile_kernels()
    assert compilation.is_compiled()


def test_a_plan_that_is_open_in_another_program_is_refused_before_the_search(tmp_path, monkeypatch):
    def locking(path, *how, real=os.open):
        if os.path.basename(path) == "plan.xlsx":
            raise PermissionError(13, "Permission denied")
        return real(path, *how)

    (tmp_path / "plan.xlsx").write_text("the last plan")
    monkeypatch.setattr(os, "open", locking)
    assert "close it" in call("solve", SMALL_DAY, "-o", "plan.xlsx", status=2).stderr
