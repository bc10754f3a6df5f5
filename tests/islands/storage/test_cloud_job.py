"""From a bucket to a bucket, on moto's S3 server."""

import contextlib
import json
import socket
from types import SimpleNamespace

import pytest

import islands
from islands.batch.items import solve_item
from islands.batch.shard import Shard, read_shard
from islands.formats import object_store
from islands.formats.locations import Uri
from islands.storage.store import open_store
from tests.running import SMALL_DAY, call

pytestmark = pytest.mark.usefixtures("in_tmp_path")
QUICK = ("--islands", 1, "--time-limit", 0.1)


@pytest.fixture
def solved(monkeypatch):
    """The instances that batches solve, which they do without Ray here."""
    names = []

    @contextlib.contextmanager
    def in_turn(items, _address, context):
        names.extend(item.row.schedule for item in items)
        yield (solve_item(item, context.stop) for item in items)

    monkeypatch.setattr("islands.batch.solving.solving", in_turn)
    monkeypatch.setattr(object_store, "RETRY_PAUSES", ())
    return names


@pytest.fixture
def bucket(s3, tmp_path):
    """Makes URIs in a folder of this test's own, where `days/` has five instances."""
    days = open_store(s3.uri(f"{tmp_path.name}/days"))
    for minutes in range(1, 6):
        job = {"id": "soup", "operations": [{"times": {"m": minutes}}]}
        days.write(f"{minutes}.json", json.dumps({"machines": [{"id": "m"}], "jobs": [job]}).encode())
    return lambda name: s3.uri(f"{tmp_path.name}/{name}")


def values(uri):
    store = open_store(uri)
    return [json.loads(store.read(name))["value"] for name in store.names() if name.endswith(".json")]


def test_every_file_may_be_a_uri(bucket):
    call("convert", SMALL_DAY, bucket("tables/"))
    said = call("solve", bucket("tables/"), "-o", bucket("plan.xlsx"), *QUICK).stdout
    assert "plan.xlsx\n" in said and "endpoint" not in said
    saved = bucket("now.json")
    call(
        "replan",
        bucket("tables/"),
        bucket("plan.xlsx"),
        "--now",
        400,
        "--save-instance",
        saved,
        "-o",
        bucket("new.csv"),
        *QUICK,
    )
    assert "keeps every rule" in call("check", saved, bucket("new.csv")).stdout
    assert islands.read(saved).now == 400
    assert "no such file" in call("check", bucket("missing.json"), status=2).stderr
    assert "overwrite an input" in call("solve", saved, "-o", saved, status=2).stderr


def test_an_output_that_cannot_be_written_is_refused_before_the_search(s3):
    s3.only_prefix = "mine/"
    assert "cannot be used" in call("solve", SMALL_DAY, "-o", s3.uri("theirs/plan.json"), status=2).stderr


def test_shards_share_one_folder_and_nothing_is_solved_twice(bucket, solved, monkeypatch):
    batch = ("batch", bucket("days/"), "--out", bucket("out"), *QUICK)
    call(*batch, "--shard", "0/2")
    facts = json.loads(call("status", bucket("out"), "--json").stdout)
    assert (facts["state"], facts["instances"]["solved"], facts["shards"]["missing"]) == ("stopped", 3, 1)
    monkeypatch.setenv("JOB_COMPLETION_INDEX", "1")
    call(*batch, "--shard", "auto/2")
    assert "A batch of 5 instances: finished" in call("status", bucket("out")).stdout
    open_store(bucket("out")).delete("summary-0-of-2.csv")  # as if it had been killed before writing that
    call(*batch)
    assert (len(solved), values(bucket("out"))) == (5, [1, 2, 3, 4, 5])


def test_a_read_that_fails_costs_no_result_and_is_worth_a_retry(s3, bucket, solved):
    batch = ("batch", bucket("days/"), "--out", bucket("out"), *QUICK)
    call(*batch)

    def refuse(_method, path):
        s3.busy = path.endswith("days/2.json")

    s3.before = refuse
    call(*batch, status=1)
    s3.before, s3.busy = lambda *_: None, False
    call(*batch)
    assert (len(solved), values(bucket("out"))) == (5, [1, 2, 3, 4, 5])


@pytest.mark.usefixtures("solved")
def test_a_result_takes_one_request(s3, bucket):
    paths = []
    s3.before = lambda _method, path: paths.append(path)
    call("batch", bucket("days/"), "--out", bucket("out"), *QUICK)
    assert sum("schedule.json" in path for path in paths) == 5


def test_what_does_not_answer_is_worth_a_retry(s3, monkeypatch):
    monkeypatch.setattr(object_store, "RETRY_PAUSES", ())
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        address = f"127.0.0.1:{deaf.getsockname()[1]}"
        uri = f"s3://plans/run?endpoint_override={address}&scheme=http&region=us-east-1"
        assert "try again" in call("solve", SMALL_DAY, "--run-dir", uri, status=1).stderr
        assert "nothing answers" in call("solve", SMALL_DAY, "--address", address, status=1).stderr


def test_no_bucket_is_made_on_gcs_and_azure_is_not_written_to(monkeypatch):
    def on(kind):
        files = SimpleNamespace(type_name=kind)  # any request would fail
        monkeypatch.setattr("pyarrow.fs.FileSystem", SimpleNamespace(from_uri=lambda _: (files, "plans/run")))
        return object_store.ObjectStore(f"{kind}://plans/run")

    on("gcs").create()
    with pytest.raises(islands.InputError, match="cannot be written whole"):
        on("abfs").create()


def test_a_uri_keeps_its_options_out_of_sight():
    uri = Uri("s3://key:secret@plans/week/day.json?scheme=http").parent / "plan.csv"
    assert (uri, uri.whole) == ("s3://plans/week/plan.csv", "s3://key:secret@plans/week/plan.csv?scheme=http")


@pytest.mark.parametrize(
    ("text", "variables"),
    [
        ("2/4", {}),
        ("auto/4", {"AWS_BATCH_JOB_ARRAY_INDEX": "2"}),
        ("auto", {"BATCH_TASK_INDEX": "2", "BATCH_TASK_COUNT": "4"}),
        ("auto", {"SLURM_ARRAY_TASK_ID": "3", "SLURM_ARRAY_TASK_MIN": "1", "SLURM_ARRAY_TASK_COUNT": "4"}),
        ("auto/4", {"SLURM_ARRAY_TASK_ID": "2", "SLURM_ARRAY_TASK_MIN": "2", "SLURM_ARRAY_TASK_COUNT": "1"}),
    ],
)
def test_the_shard_comes_from_the_service(monkeypatch, text, variables):
    for name, value in variables.items():
        monkeypatch.setenv(name, value)
    assert read_shard(text) == Shard(2, 4)


@pytest.mark.parametrize("text", ["4/4", "-1/4", "2", "auto/4", "a/b"])
def test_what_is_no_shard_is_refused(text):
    with pytest.raises(islands.InputError, match="--shard"):
        read_shard(text)
