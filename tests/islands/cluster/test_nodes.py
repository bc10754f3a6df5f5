"""Nodes that come, go or do not fit, in a real Ray cluster on loopback."""

import contextlib
import os
import signal
import subprocess
import sys

import pytest

from tests.loopback_cluster import PROMPT_HEALTH_CHECKS, LoopbackCluster
from tests.running import (
    DAY,
    SMALL_DAY,
    Command,
    all_advance,
    checked_value,
    descendants,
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


@pytest.mark.drill
def test_the_only_worker_may_be_lost_again_and_again_and_the_driver_searches_meanwhile(tmp_path, cluster):
    run_dir, no_retries = tmp_path / "run", "[faults]\nretries = 0\n"
    with long_run(tmp_path, "--address", cluster.address, config=no_retries, env=cluster.env) as command:
        for loss in (1, 2):
            worker = cluster.add_node(1)
            command.wait_for(lambda worker=worker: named(worker.pid, "IslandActor.take_turn"))
            all_advance(command, run_dir, 1)
            cluster.kill(worker)
            command.wait_for(lambda loss=loss: command.stderr.count("this process searches") >= loss)
            all_advance(command, run_dir, 1)
        command.stop(signal.SIGTERM)
    assert "failed" not in command.stderr


@pytest.mark.drill
def test_epochs_go_on_in_the_driver_when_every_worker_is_gone(tmp_path, cluster):
    worker, options = (
        cluster.add_node(1),
        ["--epochs", 1000, "--run-dir", "run", "--address", cluster.address],
    )
    with Command(tmp_path, "solve", DAY, *options, env=cluster.env) as command:
        command.wait_for(lambda: named(worker.pid, "IslandActor.take_turn"))
        cluster.kill(worker)
        command.wait_for(lambda: "this process searches" in command.stderr)
        before = standing(tmp_path / "run").epochs
        command.wait_for(lambda: standing(tmp_path / "run").epochs > before + 1)
        command.stop(signal.SIGTERM)


@pytest.mark.drill
@pytest.mark.parametrize("whole_node", [False, True])
def test_the_best_is_written_when_the_head_is_lost(tmp_path, cluster, whole_node):
    worker = cluster.add_node(1)
    with solving(tmp_path, cluster) as command:
        command.wait_for(lambda: named(worker.pid, "IslandActor.take_turn"))
        all_advance(command, tmp_path / "run", 1)
        before = standing(tmp_path / "run").value
        if whole_node:
            cluster.kill(cluster.head)
        else:
            (server,) = (pid for pid, line in descendants(cluster.head.pid).items() if "/gcs_server " in line)
            os.kill(server, signal.SIGSTOP)
        command.ends_with(1)
    assert checked_value(DAY, tmp_path / "plan.json") == standing(tmp_path / "run").value <= before
    assert "head is lost" in command.stderr


@pytest.mark.drill
def test_a_batch_shares_cpus_that_another_program_holds(tmp_path, cluster):
    cluster.add_node(1)
    program = (
        f"import ray, sys; ray.init({cluster.address!r}); "
        "ray.get((held := ray.util.placement_group([{'CPU': 1}])).ready()); print('held', flush=True); "
        "sys.stdin.read()"
    )
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "env": {**os.environ, **cluster.env}}
    with subprocess.Popen([sys.executable, "-c", program], **pipes) as other:
        assert b"held\n" in other.stdout
        options = ["--out", "plans", "--address", cluster.address, "--time-limit", 1]
        with Command(tmp_path, "batch", SMALL_DAY, *options, env=cluster.env) as command:
            command.wait_for(lambda: "another program holds" in command.stderr)
            command.ends_with(0)
    assert checked_value(SMALL_DAY, tmp_path / "plans" / "day-20.schedule.json")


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
