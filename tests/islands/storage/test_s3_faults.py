"""A store that is busy or strict, and writers that wake after they were replaced."""

import contextlib
import json
import threading

import pytest

from islands.api import solver
from islands.batch.items import BatchOutcome
from islands.formats import object_store, read
from islands.model.errors import IslandsError
from islands.storage import lease
from islands.storage.run_directory import RunDirectory
from islands.storage.store import open_store
from tests.running import SMALL_DAY, call, checked_value, standing

pytestmark = pytest.mark.usefixtures("in_tmp_path")


def solve(run_dir, *more, status=0):
    return call("solve", SMALL_DAY, "--islands", 1, "--epochs", 1, "--run-dir", run_dir, *more, status=status)


def contents(uri):
    files = open_store(uri)
    return {
        name: files.read(name) for name in files.names() if not name.startswith((".", "lease", "checkpoint"))
    }


@pytest.fixture
def silent_writers(monkeypatch):
    """No writer renews its lease, and none waits for another to do so."""
    heartbeat = lease.Heartbeat
    monkeypatch.setattr(lease, "Heartbeat", lambda files: heartbeat(files, beat=3600, lease=0))


@pytest.mark.usefixtures("silent_writers")
@pytest.mark.parametrize(
    "held",
    ["/checkpoint-", pytest.param("best.json", marks=pytest.mark.drill), "/best.json", "/status.msgpack"],
)
def test_a_request_that_arrives_after_a_successor_has_finished_does_no_harm(s3, tmp_path, held):
    folder, errors = tmp_path.name, []
    arrived, let_go = threading.Event(), threading.Event()

    def hold(method, path):
        if method == "PUT" and held in path and not arrived.is_set():
            arrived.set()
            let_go.wait(120)

    def old_writer():
        try:
            solver.solve(read(SMALL_DAY), islands=1, time_limit=0.3, run_dir=s3.uri(folder))
        except IslandsError as error:
            errors.append(str(error))

    s3.before, direct = hold, s3.uri(folder, direct=True)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("islands.run.session.CONFIRM_SECONDS", 120, raising=False)
        thread = threading.Thread(target=old_writer)
        thread.start()
        assert arrived.wait(120)
        try:
            result = solver.resume(direct, time_limit=0.3)
            finished, status = contents(direct), standing(direct)
        finally:
            let_go.set()
            thread.join()
    assert contents(direct) == finished
    assert (
        RunDirectory(direct).read_checkpoint(pytest.fail).run.best.score.value == result.value == status.value
    )
    assert "taken it over" in errors[0]


@pytest.mark.usefixtures("silent_writers")
def test_a_replaced_batch_writes_nothing(s3, tmp_path, monkeypatch):
    uri, left = s3.uri(tmp_path.name), {}

    @contextlib.contextmanager
    def replaced_while_solving(items, *_how):
        successor = lease.lease_for(open_store(uri))
        successor.acquire(print)
        successor.release()
        left.update(contents(uri))
        yield [BatchOutcome(items[0].row, b"{}")]

    monkeypatch.setattr("islands.batch.solving.solving", replaced_while_solving)
    assert "taken it over" in call("batch", SMALL_DAY, "--out", uri, status=1).stderr
    assert contents(uri) == left


def busy_from_the_first_checkpoint(s3, refusals):
    refused = []

    def refuse(_method, path):
        s3.busy = "/checkpoint-" in path and len(refused) < refusals
        if s3.busy:
            refused.append(path)

    s3.before = refuse


def test_a_lost_last_checkpoint_is_status_1_and_the_outputs_are_written(s3, tmp_path, monkeypatch):
    monkeypatch.setattr("islands.run.session.CONFIRM_SECONDS", 0.1, raising=False)
    monkeypatch.setattr("islands.run.session.LAST_CHECKPOINT_SECONDS", 0.1)
    monkeypatch.setattr(object_store, "RETRY_PAUSES", (), raising=False)
    busy_from_the_first_checkpoint(s3, refusals=10**6)
    failed = solve(s3.uri(tmp_path.name), "-o", "plan.json", status=1)
    assert "error: the last checkpoint could not be written" in failed.stderr
    assert "is kept in" not in failed.stdout
    assert checked_value(SMALL_DAY, tmp_path / "plan.json")


def test_a_checkpoint_outlasts_a_busy_spell(s3, tmp_path, monkeypatch):
    monkeypatch.setattr(object_store, "RETRY_PAUSES", (0.01, 0.01), raising=False)
    busy_from_the_first_checkpoint(s3, refusals=7)
    solve(s3.uri(tmp_path.name))
    assert json.loads(call("status", s3.uri(tmp_path.name), "--json").stdout)["state"] == "finished"


def test_a_store_that_is_busy_at_the_start_is_worth_a_retry(s3, monkeypatch):
    monkeypatch.setattr(object_store, "RETRY_PAUSES", (), raising=False)
    s3.busy = True
    assert "try again" in solve(s3.uri("busy"), status=1).stderr


def test_a_checkpoint_sends_each_file_in_one_request(s3, tmp_path):
    requests = []
    s3.before = lambda method, path: requests.append((method, path))
    solve(s3.uri(tmp_path.name))
    uploads = [
        request for request in requests if "/checkpoint-" in request[1] and request[0] in ("PUT", "POST")
    ]
    assert len(uploads) == len(set(uploads)) > 0


def test_keys_that_are_limited_to_a_prefix_are_enough(s3, tmp_path):
    s3.only_prefix = f"team/{tmp_path.name}/"
    uri = s3.uri(f"team/{tmp_path.name}")
    solve(uri)
    assert json.loads(call("status", uri, "--json").stdout)["state"] == "finished"
    assert "cannot be used" in solve(s3.uri("other-team/day"), status=2).stderr
