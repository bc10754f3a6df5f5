import contextlib
import threading
import time

import msgpack
import pytest

from islands.formats.locations import without_secrets
from islands.formats.object_store import ObjectStore
from islands.model.errors import InputError
from islands.storage.heartbeat import Heartbeat
from islands.storage.lease import lease_for
from islands.storage.refusals import LeaseLost
from islands.storage.store import LocalStore, open_store
from tests.running import wait_for


@pytest.mark.parametrize("kind", [LocalStore, lambda folder: ObjectStore(folder.as_uri())])
def test_files_come_and_go(tmp_path, kind):
    store = kind(tmp_path / "a b" / "run")
    assert (store.names(), store.read("x")) == ([], None)
    store.create()
    store.write("x.gz", b"old")
    store.write("x.gz", b"new")
    assert (store.names(), store.read("x.gz")) == (["x.gz"], b"new")
    assert (tmp_path / "a b" / "run" / "x.gz").read_bytes() == b"new"
    store.delete("x.gz")
    store.delete("x.gz")
    assert store.names() == []


def test_locations(tmp_path):
    assert open_store((tmp_path / "a b").as_uri()).folder == tmp_path / "a b"
    with pytest.raises(InputError, match="give a folder, or a URI"):
        open_store("nonsense://place/run")
    assert without_secrets("s3://key:se/cret@bucket/run?session_token=t") == "s3://bucket/run"


def test_a_folder_has_one_writer(tmp_path):
    first, second = lease_for(LocalStore(tmp_path)), lease_for(LocalStore(tmp_path))
    assert not second.is_held()
    first.acquire(print)
    assert second.is_held()
    with pytest.raises(InputError, match="another run is writing"):
        second.acquire(print)
    first.release()
    second.acquire(print)
    second.release()


@pytest.fixture
def store(s3, tmp_path):
    return open_store(s3.uri(tmp_path.name))


def test_a_beating_lease_is_refused_and_a_released_one_is_free(store):
    first, second = Heartbeat(store, beat=0.05), Heartbeat(store, beat=0.05)
    first.acquire(print)
    assert second.is_held()
    with pytest.raises(InputError, match="another run is writing"):
        second.acquire(print)
    first.release()
    wait_for(lambda: not second.is_held())
    second.acquire(pytest.fail)
    second.release()


def test_a_silent_lease_is_waited_out_and_is_lost_for_good(store):
    notes = []
    frozen, successor = Heartbeat(store, beat=3600), Heartbeat(store, beat=0.05, lease=0.3)
    frozen.acquire(print)
    successor.acquire(notes.append)
    assert "waiting" in notes[0]
    successor.publish({"plan": b"new"})
    successor.release()
    with pytest.raises(LeaseLost):
        frozen.publish({"plan": b"old"})
    frozen.release()
    assert store.read("plan") == b"new"


def test_a_lease_of_format_1_is_waited_out(store):
    store.write("lease.msgpack", msgpack.packb({"owner": "a", "time": time.time()}))
    notes, successor = [], Heartbeat(store, beat=0.05, lease=0.1)
    assert successor.is_held()
    successor.acquire(notes.append)
    successor.release()
    assert "waiting" in notes[0]
    assert "lease.msgpack" not in store.names()


def test_of_two_that_start_together_one_wins(store):
    leases, winners = [Heartbeat(store, beat=0.2) for _ in range(2)], []

    def compete(lease):
        with contextlib.suppress(InputError):
            lease.acquire(print)
            winners.append(lease)

    threads = [threading.Thread(target=compete, args=(lease,)) for lease in leases]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert len(winners) == 1
    winners[0].release()
