"""Faults in mid-run, on a real Ray cluster of several nodes on loopback."""

import contextlib
import os
import signal
import sys

import pytest

from tests.loopback_cluster import LoopbackCluster
from tests.running import (
    DAY,
    SMALL_DAY,
    Command,
    checked_value,
    history,
    moves,
    named,
    quick_config,
    run,
    standing,
)

pytestmark = [
    pytest.mark.alone,
    pytest.mark.skipif(sys.platform != "linux", reason="looks at processes through /proc"),
]


@pytest.fixture
def cluster(tmp_path):
    """As in cluster.yaml, the head takes no islands."""
    with contextlib.closing(LoopbackCluster(tmp_path, head_cpus=0)) as cluster:
        yield cluster


def solving(folder, cluster):
    options = ["--time-limit", "10m", "--run-dir", "run", "--config", quick_config(folder), "-o", "plan.json"]
    return Command(folder, "solve", DAY, "--address", cluster.address, *options, env=cluster.env)


def all_advance(command, run_dir, count):
    """Twice over, since a checkpoint may still hold news from before a fault."""
    for _ in range(2):
        before = moves(run_dir)
        command.wait_for(
            lambda old=before: all(moves(run_dir).get(i, 0) > old.get(i, 0) for i in range(count))
        )


def islands_on(node):
    return named(node.pid, "IslandActor")


@pytest.mark.parametrize("victim", ["IslandActor", "CoordinatorActor"])
def test_a_killed_actor_restarts(tmp_path, cluster, victim):
    cluster.add_node(1)
    cluster.add_node(1)

    def victims():
        return [pid for node in cluster.nodes for pid in named(node.pid, victim)]

    def migrations():
        events = history(tmp_path / "run")
        return max((event["seconds"] for event in events if event["kind"] == "migration"), default=0)

    with solving(tmp_path, cluster) as command:
        all_advance(command, tmp_path / "run", 2)
        before, killed = standing(tmp_path / "run"), victims()[0]
        os.kill(killed, signal.SIGKILL)
        command.wait_for(lambda: "it restarts" in command.stderr)
        all_advance(command, tmp_path / "run", 2)
        since = standing(tmp_path / "run").seconds
        command.wait_for(lambda: migrations() > since)
        command.stop(signal.SIGTERM)
    assert checked_value(DAY, tmp_path / "plan.json") <= before.value


def test_islands_leave_a_lost_node_and_fill_a_new_one(tmp_path, cluster):
    staying, doomed = cluster.add_node(1), cluster.add_node(1)
    with solving(tmp_path, cluster) as command:
        all_advance(command, tmp_path / "run", 2)
        assert len(islands_on(staying)) == len(islands_on(doomed)) == 1
        before = standing(tmp_path / "run").value
        cluster.kill(doomed)
        command.wait_for(lambda: len(islands_on(staying)) == 2)
        all_advance(command, tmp_path / "run", 2)

        new = cluster.add_node(2)
        command.wait_for(lambda: (len(islands_on(staying)), len(islands_on(new))) == (1, 2))
        all_advance(command, tmp_path / "run", 3)
        command.stop(signal.SIGTERM)
    assert "was lost" in command.stderr
    assert checked_value(DAY, tmp_path / "plan.json") <= before


def test_a_node_with_another_version_is_refused(tmp_path, cluster):
    other = tmp_path / "other" / "islands"
    other.mkdir(parents=True)
    (other / "__init__.py").write_text("")
    (other / "version.py").write_text('__version__ = "0.0.1"\n')
    cluster.add_node(1, WORKERS_PYTHONPATH=str(other.parent))
    refusal = solving(tmp_path, cluster).ends_with(1)
    assert "has islands 0.0.1" in refusal.stderr
    assert "install the same version" in refusal.stderr
    assert checked_value(DAY, tmp_path / "plan.json")


def test_a_batch_uses_every_node_and_outlives_one(tmp_path, cluster):
    nodes = cluster.add_node(1), cluster.add_node(1)
    options = ["--out", "plans", "--address", cluster.address, "--time-limit", 3]
    with Command(tmp_path, "batch", DAY, SMALL_DAY, *options, env=cluster.env) as command:
        command.wait_for(lambda: all(named(node.pid, "SolverActor") for node in nodes))
        cluster.kill(nodes[1])
        command.ends_with(0)
    assert "starts again" in command.stderr
    for source in (DAY, SMALL_DAY):
        assert checked_value(source, tmp_path / "plans" / f"{source.stem}.schedule.json")


def test_an_address_where_nothing_listens_is_bad_input(tmp_path, cluster):
    cluster.close()
    assert "nothing answers" in run(tmp_path, "solve", DAY, "--address", cluster.address, status=2).stderr
