"""One seed, number of islands and number of epochs give one schedule, wherever the work is done."""

import os
import signal

import pytest

from islands import read, read_schedule, resume, solve
from tests.running import DAY, Command, named, needs_proc, quick_config, run, standing, without_ray

pytestmark = [needs_proc, pytest.mark.drill]


def configured(folder, slicing):
    return quick_config(folder, f'[slicing]\nmode = "{slicing}"\n')


def found_in_process(config, **work):
    with without_ray():
        return solve(read(DAY), seed=7, config=config, **work).schedule.operations


def kill_actors(command, parent):
    working = command.wait_for(lambda: named(parent, "IslandActor.take_turn"))
    for victim in (working[0], *named(parent, "CoordinatorActor")):
        os.kill(victim, signal.SIGKILL)
    command.wait_for(lambda: "restarts" in command.stderr)


def stop_an_epoch_later(command, run_dir):
    done = command.wait_for(lambda: standing(run_dir)).epochs
    command.wait_for(lambda: standing(run_dir).epochs > done)
    command.stop(signal.SIGTERM)


@pytest.mark.parametrize("slicing", ["on", "off"])
def test_begun_on_a_cluster_with_faults_and_finished_in_process(tmp_path, shared_cluster, slicing):
    config, run_dir = configured(tmp_path, slicing), tmp_path / "run"
    # Without --islands a run waits to learn the cluster's CPUs, so Ray does even the first epoch.
    options = ["--epochs", 3, "--seed", 7, "--config", config, "--run-dir", run_dir]
    with Command(
        tmp_path, "solve", DAY, *options, "--address", shared_cluster.address, env=shared_cluster.env
    ) as command:
        kill_actors(command, shared_cluster.head.pid)
        stop_an_epoch_later(command, run_dir)
    assert 0 < standing(run_dir).epochs < 3
    with without_ray():
        found = resume(run_dir).schedule.operations
    assert found == found_in_process(config, epochs=3, islands=2)


def test_begun_in_process_and_handed_to_ray_with_faults(tmp_path):
    config = configured(tmp_path, "off")
    options = ["--epochs", 5, "--seed", 7, "--islands", 2, "--config", config, "-o", "plan.json"]
    with Command(tmp_path, "solve", DAY, *options) as command:
        kill_actors(command, command.process.pid)
        command.ends_with(0)
    found = read_schedule(tmp_path / "plan.json", read(DAY)).operations
    assert found == found_in_process(config, epochs=5, islands=2)


@pytest.mark.parametrize("slicing", ["off", "on"])
def test_handed_to_an_embedded_ray_with_faults_and_resumed(tmp_path, slicing):
    config, run_dir = configured(tmp_path, slicing), tmp_path / "run"
    options = ["--epochs", 5, "--seed", 7, "--islands", 3, "--config", config, "--run-dir", run_dir]
    with Command(tmp_path, "solve", DAY, *options) as command:
        kill_actors(command, command.process.pid)
        stop_an_epoch_later(command, run_dir)
    assert standing(run_dir).epochs < 5
    run(tmp_path, "resume", run_dir, "-o", "plan.json")
    found = read_schedule(tmp_path / "plan.json", read(DAY)).operations
    assert found == found_in_process(config, epochs=5, islands=3)
