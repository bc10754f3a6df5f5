import contextlib

import pytest

from islands.engines.compilation import compile_kernels

pytest.register_assert_rewrite("tests.running")


@pytest.fixture(scope="session", autouse=True)
def _compiled_kernels():
    compile_kernels()


@pytest.fixture
def in_tmp_path(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(scope="session")
def _one_node(tmp_path_factory):
    from tests.loopback_cluster import LoopbackCluster

    with contextlib.closing(LoopbackCluster(tmp_path_factory.mktemp("home"), head_cpus=2)) as cluster:
        yield cluster


@pytest.fixture
def shared_cluster(_one_node):
    """One node of two CPUs. Only a `Command` may join it: its `env` must be set before Ray is imported."""
    from tests.running import wait_for

    yield _one_node
    wait_for(lambda: not any(_one_node.actors(kind) for kind in ("Island", "Coordinator", "Solver")))
