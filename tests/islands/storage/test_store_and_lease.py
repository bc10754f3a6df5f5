import contextlib
import threading

import pytest

from islands.model.errors import InputError
from islands.storage.lease import LEASE, Heartbeat, LeaseLost, lease_for
from islands.storage.store import LocalStore, ObjectStore, open_store, without_secrets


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


def test_a_beating_lease_is_refused_and_a_released_one_is_free(tmp_path):
    store = LocalStore(tmp_path)
    first, second = Heartbeat(store, beat=0.05), Heartbeat(store, beat=0.05)
    first.acquire(print)
    assert second.is_held()
    with pytest.raises(InputError, match="another run is writing"):
        second.acquire(print)
    first.release()
    assert store.read(LEASE) is None


def test_a_silent_lease_is_waited_out_and_its_holder_learns_of_it(tmp_path):
    store, notes = LocalStore(tmp_path), []
    frozen, successor = Heartbeat(store, beat=3600), Heartbeat(store, beat=0.05, lease=0.3)
    frozen.acquire(print)
    successor.acquire(notes.append)
    assert "waiting" in notes[0]
    with pytest.raises(LeaseLost):
        frozen.confirm()
    frozen.release()
    assert store.read(LEASE) is not None
    successor.confirm()
    successor.release()


def test_of_two_that_start_together_one_wins(tmp_path):
    leases, winners = [Heartbeat(LocalStore(tmp_path), beat=0.05) for _ in range(2)], []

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
