"""The pool's decisions, with stand-ins for Ray's calls."""

from types import SimpleNamespace
from unittest.mock import Mock

import pytest
from ray.exceptions import ActorDiedError

from islands.cluster import island_pool, nodes
from islands.formats.config import Config, FaultTolerance
from islands.model.errors import IslandsError


@pytest.fixture
def cluster(monkeypatch):
    """One worker of two CPUs, which is asked nothing and changes only as the test says."""
    ray = Mock()
    ray.wait.side_effect = lambda calls, **_: (calls, [])
    ray.get.side_effect = ActorDiedError()
    for module in (island_pool, nodes):
        monkeypatch.setattr(module, "ray", ray)
    monkeypatch.setattr(island_pool, "spawn", lambda *_, **__: Mock())
    monkeypatch.setattr(island_pool, "REVIEW_SECONDS", 0)
    for name in ("_VET", "NodeAffinitySchedulingStrategy"):
        monkeypatch.setattr(nodes, name, Mock())
    found = nodes.Nodes(Mock(), home_only=False)
    found.review, found.ask_for, found.free_cpus, found.head = (
        Mock(),
        Mock(),
        dict,
        Mock(call=lambda call: call()),
    )
    found._nodes["a"] = nodes.Node("a", "a", cpus=2, room=2, state="usable")
    return found


@pytest.fixture
def run():
    settings = SimpleNamespace(config=Config(faults=FaultTolerance(retries=1)), in_lockstep=False)
    return Mock(settings=settings, count=1, finished=set(), islands={0: "its state"})


def test_an_island_is_not_blamed_for_the_loss_of_its_node(cluster, run):
    pool = island_pool.IslandPool(run, cluster, None, 0)
    for old, new in zip("abcd", "bcde", strict=True):
        pool.review()
        assert pool.handles[0].node == old
        pool.collect(0.0)
        del cluster._nodes[old]
        cluster._nodes[new] = nodes.Node(new, new, cpus=2, room=2, state="usable")
    assert run.islands == {0: "its state"}
    run.listener.warn.assert_not_called()


def test_an_island_that_keeps_dying_on_a_live_node_ends_the_run(cluster, run):
    pool = island_pool.IslandPool(run, cluster, None, 0)
    for _ in range(2):
        pool.review()
        pool.collect(0.0)
        cluster._nodes["a"].state = "usable"
    with pytest.raises(IslandsError, match="failed 2 times in a row"):
        pool.review()


def test_a_run_asks_for_the_cpus_that_it_can_use_and_takes_no_more(cluster, run):
    pool = island_pool.IslandPool(run, cluster, None, 16)
    pool.review()
    assert run.count == len(pool.handles) == 2
    cluster.ask_for.assert_called_with(14)
    cluster._nodes["b"] = nodes.Node("b", "b", cpus=100, room=100, state="usable")
    pool.review()
    assert run.count == len(pool.handles) == 16
