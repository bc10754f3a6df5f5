"""Nodes that come, go or do not fit, in a real Ray cluster on loopback."""

import contextlib
import signal

import pytest

from tests.loopback_cluster import PROMPT_HEALTH_CHECKS, LoopbackCluster
from tests.running import (
    DAY,
    SMALL_DAY,
    Command,
    all_advance,
    checked_value,
    long_run,
    named,
    needs_proc,
    standing,
)

pytestmark = needs_proc


@pytest.fixture
def cluster(tmp_path, request):
    """As in cluster.yaml, the head takes no islands."""
    settings = PROMPT_HEALTH_CHECKS if request.node.get_closest_marker("drill") else {}
    with contextlib.closing(LoopbackCluster(tmp_path, head_cpus=0, settings=settings)) as cluster:
        yield cluster


def solving(folder, cluster):
    return long_run(folder, "--address", cluster.address, env=cluster.env)


def islands_on(node):
    return named(node.pid, "IslandActor")


@pytest.mark.drill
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


@pytest.mark.drill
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
