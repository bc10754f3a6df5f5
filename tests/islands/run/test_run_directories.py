"""Checkpoints and resuming, on one island in this process."""

import errno
import json
import os
import shutil
import signal
import warnings
from pathlib import Path

import msgpack
import pytest

from islands.api.solver import resume, solve
from islands.formats import read
from islands.model.checker import check
from islands.model.errors import InputError
from islands.storage.run_directory import RunDirectory
from islands.storage.store import LocalStore
from tests.running import (
    DAY,
    ROOT,
    SMALL_DAY,
    Command,
    call,
    checked_value,
    moves,
    quick_config,
    standing,
)

OFTEN = {"checkpoints": {"interval": 0.1}}


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    folder = tmp_path_factory.mktemp("finished")
    return folder, solve(read(SMALL_DAY), epochs=2, islands=1, run_dir=folder, config=OFTEN)


@pytest.fixture
def run_dir(finished, tmp_path):
    return shutil.copytree(finished[0], tmp_path / "run")


def total_moves(result):
    return sum(island.moves for island in result.statistics.islands)


def test_it_holds_two_checkpoints_and_the_best_as_ordinary_json(finished):
    folder, result = finished
    assert len(list(folder.glob("checkpoint-*.arrow"))) == len(list(folder.glob("checkpoint-*.msgpack"))) == 2
    assert checked_value(folder / "instance.json", folder / "best.json") == result.value


def test_a_finished_run_only_gives_its_result_until_it_is_asked_for_more(finished, run_dir):
    again = solve(read(SMALL_DAY), epochs=2, islands=1, run_dir=run_dir)
    for result in (again, resume(run_dir)):
        assert (result.schedule, total_moves(result)) == (finished[1].schedule, total_moves(finished[1]))
    solve(read(SMALL_DAY), epochs=3, islands=1, run_dir=run_dir)
    assert standing(run_dir).epochs == 3
    resume(run_dir, epochs=1)
    assert standing(run_dir).epochs == 4


def test_a_time_limit_on_resume_counts_from_now(finished, run_dir):
    spent = standing(run_dir).seconds
    assert resume(run_dir, time_limit=0.5).value <= finished[1].value
    assert RunDirectory(run_dir).read_manifest(print).time_limit == pytest.approx(spent + 0.5, abs=0.05)


@pytest.mark.parametrize("ending", ["arrow", "msgpack"])
@pytest.mark.parametrize(
    "harm", [lambda data: data[: len(data) // 2], lambda data: data[:-9] + b"?" + data[-8:]]
)
def test_a_damaged_checkpoint_is_skipped(finished, run_dir, ending, harm):
    newest = max(run_dir.glob(f"checkpoint-*.{ending}"))
    newest.write_bytes(harm(newest.read_bytes()))
    with pytest.warns(RuntimeWarning, match=f"{newest.stem}.msgpack is damaged"):
        assert resume(run_dir).schedule == finished[1].schedule
    assert not newest.exists()


def test_with_every_checkpoint_damaged_the_best_schedule_is_still_kept(finished, run_dir):
    for path in run_dir.glob("checkpoint-*"):
        path.write_bytes(b"")
    with pytest.warns(RuntimeWarning, match="damaged"):
        assert resume(run_dir, time_limit=0.01).value <= finished[1].value


def test_a_damaged_manifest_is_replaced_from_a_checkpoint(finished, run_dir):
    (run_dir / "manifest.msgpack").write_bytes(b"\x81")
    with pytest.warns(RuntimeWarning, match="manifest.msgpack is damaged"):
        assert resume(run_dir).value == finished[1].value


def test_refusals(run_dir, tmp_path):
    with pytest.raises(InputError, match="different instance"):
        solve(read(DAY), run_dir=run_dir)
    with pytest.raises(InputError, match="minimises flow_time"):
        solve(read(SMALL_DAY), run_dir=run_dir, objective="makespan")
    with pytest.raises(InputError, match="no run is there"):
        resume(tmp_path / "mistyped")
    assert not (tmp_path / "mistyped").exists()
    (tmp_path / "best.json").write_text("the user's own")
    with pytest.raises(InputError, match="would overwrite best"):
        solve(read(SMALL_DAY), run_dir=tmp_path)
    (run_dir / "manifest.msgpack").write_bytes(msgpack.packb({"format": 99}))
    with pytest.raises(InputError, match=r"format 99.*upgrade"):
        resume(run_dir)


def test_an_unwritable_directory_is_refused_before_the_search(tmp_path):
    (tmp_path / "file").touch()
    places = [tmp_path / "file", tmp_path / "file" / "run"]
    if os.geteuid() != 0:  # root may write anywhere
        (tmp_path / "locked").mkdir(mode=0o500)
        places.append(tmp_path / "locked")
    for place in places:
        with pytest.raises(InputError, match="cannot be used"):
            solve(read(SMALL_DAY), run_dir=place)


@pytest.mark.parametrize("failures", [1, 10**6])
def test_a_full_disk_is_reported_and_retried_while_the_search_goes_on(
    finished, run_dir, monkeypatch, failures
):
    write, refused = LocalStore.write, []

    def write_to_full_disk(store, name, data):
        if name.startswith("checkpoint") and name.endswith("msgpack") and len(refused) < failures:
            refused.append(name)
            raise OSError(errno.ENOSPC, "No space left on device")
        write(store, name, data)

    monkeypatch.setattr(LocalStore, "write", write_to_full_disk)
    monkeypatch.setattr("islands.run.session.LAST_CHECKPOINT_SECONDS", 0.1 if failures > 1 else 60)
    monkeypatch.setattr("islands.run.session.CONFIRM_SECONDS", 0.1)
    with pytest.warns(RuntimeWarning, match="No space left"):
        result = resume(run_dir, epochs=2)
    assert total_moves(result) > total_moves(finished[1])
    assert RunDirectory(run_dir).read_checkpoint(pytest.fail).run.epochs == (4 if failures == 1 else 2)


@pytest.mark.usefixtures("in_tmp_path")
def test_a_killed_runs_successor_starts_at_once_and_a_second_writer_is_refused(tmp_path):
    options = ["--islands", 1, "--time-limit", "10m", "--run-dir", "run", "--config", quick_config(tmp_path)]

    def state():
        return json.loads(call("status", "run", "--json").stdout)["state"]

    with Command(tmp_path, "solve", DAY, *options) as killed:
        killed.wait_for(lambda: moves(tmp_path / "run"))
        assert state() == "running"
        assert "another run is writing" in call("resume", "run", status=1).stderr
    assert state() == "stopped"
    before = standing(tmp_path / "run")
    heeding = ["env", "--default-signal=HUP"]  # in case the tests run under nohup
    with Command(tmp_path, "solve", DAY, *options, "-o", "plan.json", before=heeding) as retry:
        retry.wait_for(lambda: moves(tmp_path / "run")[0] > before.islands[0].moves)
        retry.stop(signal.SIGHUP)
    assert "1 fault survived" in call("status", "run").stdout
    assert standing(tmp_path / "run").seconds > before.seconds
    assert checked_value(DAY, tmp_path / "plan.json") <= before.value
    assert "islands resume" in call("status", "run").stdout


@pytest.mark.parametrize(
    "stored", sorted((ROOT / "tests" / "data" / "runs").iterdir()), ids=lambda path: path.name
)
def test_a_run_directory_of_every_release_resumes(tmp_path, stored):
    run_dir = shutil.copytree(stored, tmp_path / "run")
    before = standing(run_dir)
    assert before.ending == "interrupted"
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        warnings.filterwarnings("ignore", message=".*goes on from its elites")
        result = resume(run_dir, islands=1)
    assert check(read(run_dir / "instance.json"), result.schedule).value == result.value <= before.value
    assert standing(run_dir).epochs > before.epochs


def test_a_finished_run_mends_files_that_lag_behind_its_last_checkpoint(finished, run_dir):
    (run_dir / "best.json").write_text('{"value": 999999, "feasible": true, "operations": []}')
    resume(run_dir)
    assert checked_value(SMALL_DAY, run_dir / "best.json") == finished[1].value


def test_a_full_disk_does_not_hold_up_the_plan(tmp_path, monkeypatch):
    def fail(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(RunDirectory, "write_checkpoint", fail)
    monkeypatch.setattr("islands.run.session.LAST_CHECKPOINT_SECONDS", 0.1)
    monkeypatch.setattr("islands.run.session.CONFIRM_SECONDS", 3600)  # to wait for this would hang the test
    said = call(
        "solve",
        SMALL_DAY,
        "--islands",
        1,
        "--time-limit",
        0.2,
        "--run-dir",
        tmp_path / "run",
        "-o",
        tmp_path / "plan.json",
        status=1,
    )
    assert "No space left" in said.stderr and checked_value(SMALL_DAY, tmp_path / "plan.json")


@pytest.mark.usefixtures("in_tmp_path")
def test_patience_ends_a_search_that_has_stopped_gaining_and_the_log_tells_of_it():
    said = call(
        "solve", SMALL_DAY, "--islands", 1, "--time-limit", "1h", "--patience", 0.4, "--run-dir", "run"
    )
    assert "it had stopped gaining" in said.stdout
    events = [json.loads(line) for line in Path("run/events.jsonl").read_text().splitlines()]
    assert (events[0]["kind"], events[-1]["kind"], events[-1]["text"]) == ("start", "end", "patience")
    facts = json.loads(call("status", "run", "--json").stdout)
    assert (facts["state"], facts["nodes"], facts["faults"]) == ("finished", 1, [])
    assert facts["best"][0]["value"] >= facts["best"][-1]["value"] == facts["value"]


def test_a_record_that_is_replaced_while_it_is_read_is_read_again(finished, run_dir, monkeypatch):
    read_file, lengths = LocalStore.read, [20]
    monkeypatch.setattr(
        LocalStore, "read", lambda *where: read_file(*where)[: lengths.pop() if lengths else None]
    )
    assert standing(run_dir).value == finished[1].value
    assert not lengths
