import os
import tempfile

import pytest
from llvmlite import binding

from decode import cache


@pytest.fixture
def new_process(tmp_path, monkeypatch):
    """Gives the kernels' folder as a newly started process finds it."""
    monkeypatch.setenv("ISLANDS_CACHE_DIR", str(tmp_path / "cache"))
    monkeypatch.delenv("NUMBA_CPU_NAME", raising=False)
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    monkeypatch.setattr(cache, "_temporary_root", cache._temporary_root.__wrapped__)
    return cache.kernel_folder.__wrapped__


def test_each_type_of_processor_has_its_own_folder_unless_a_class_is_named(new_process, monkeypatch):
    def folders():
        for name in ("skylake", "znver3"):
            monkeypatch.setattr(binding, "get_host_cpu_name", lambda name=name: name)
            yield new_process()

    assert len(set(folders())) == 2
    monkeypatch.setenv("NUMBA_CPU_NAME", "generic")
    assert len(set(folders())) == 1


def test_processes_share_a_copy_of_a_cache_that_they_cannot_write(new_process, monkeypatch):
    built = new_process()
    (built / "moves").mkdir(parents=True)
    (built / "moves" / "swap.nbc").write_text("code")
    (built / "annealing.compiled").touch()
    monkeypatch.setattr(os, "access", lambda *_: False)
    spare = new_process()
    assert built != spare == new_process()
    assert (spare / "moves" / "swap.nbc").read_text() == "code"


def test_a_temporary_folder_that_others_may_write_is_not_trusted(new_process, tmp_path, monkeypatch):
    monkeypatch.setattr(os, "access", lambda *_: False)
    planted = tmp_path / f"fjsp-islands-{os.getuid()}"
    planted.mkdir()
    planted.chmod(0o777)
    assert new_process().parent != planted
