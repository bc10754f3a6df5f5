"""The Ray that the product starts by itself."""

import contextlib
import os
import re
import shutil
import signal
import subprocess
import sys
import threading
from pathlib import Path

import pytest

from islands.api.solver import solve
from islands.cluster.connection import Connection
from islands.formats import read
from islands.model.arrays import build_problem
from tests.running import (
    DAY,
    Command,
    checked_value,
    descendants,
    history,
    is_alive,
    moves,
    named,
    operations,
    quick_config,
    run,
    standing,
    wait_for,
)

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="looks at processes through /proc")


def long_run(folder, *more, config="", before=()):
    options = ["--time-limit", "10m", "--run-dir", "run", "--config", quick_config(folder, config)]
    return Command(folder, "solve", DAY, "-o", "plan.json", *options, *more, before=before)


def test_inside_a_program_with_ray_the_instance_is_a_view_of_the_object_store(monkeypatch):
    def mappings(actor):
        lines = [line.split() for line in Path("/proc/self/maps").read_text().splitlines()]
        spans = [([int(end, 16) for end in line[0].split("-")], " ".join(line[5:])) for line in lines]
        return [
            (array.flags.writeable, name)
            for array in actor.problem
            for (low, high), name in spans
            if array.size and low <= array.ctypes.data < high
        ]

    environment, instance = dict(os.environ), read(DAY)
    with contextlib.closing(Connection(None, workers=2)) as connection:
        connection.open()
        import ray

        from islands.cluster.actors import IslandActor, spawn

        problem, node = build_problem(instance, "flow_time"), ray.get_runtime_context().get_node_id()
        actor = spawn(IslandActor, ray.put(problem), None, node=node, cpus=0)
        found = ray.get(actor.__ray_call__.remote(mappings))
        assert len(found) == sum(array.size > 0 for array in problem)
        assert all(not writeable and "plasma" in name for writeable, name in found)

        monkeypatch.setattr("islands.cluster.connection._OURS", threading.Lock())  # now it is the program's
        assert len(solve(instance, epochs=1).statistics.islands) == 2
        assert ray.is_initialized()
    assert dict(os.environ) == environment


def test_an_elite_found_on_one_island_arrives_on_another_and_ctrl_c_keeps_it(tmp_path):
    def travellers():
        events = history(tmp_path / "run")
        found = {(e["island"], e["value"]) for e in events if e["kind"] == "improvement"}
        return [e for e in events if e["kind"] == "migration" and (e["source"], e["value"]) in found]

    with long_run(tmp_path, "--islands", 3) as command:
        command.wait_for(lambda: len(moves(tmp_path / "run")) == 3)
        migrant = command.wait_for(travellers)[0]
        processes = descendants(command.process.pid)
        command.stop(signal.SIGINT)
    assert migrant["source"] == (migrant["island"] - 1) % 3
    assert len({island.recipe for island in standing(tmp_path / "run").islands}) == 3
    assert checked_value(DAY, tmp_path / "plan.json") == standing(tmp_path / "run").value
    assert not any(map(is_alive, processes))


@pytest.mark.skipif(not (shutil.which("strace") and shutil.which("ss")), reason="needs strace and ss")
def test_it_stays_on_loopback_and_a_killed_driver_leaves_nothing(tmp_path):
    tracer = ["strace", "-f", "--seccomp-bpf", "-e", "trace=connect", "-o", tmp_path / "trace"]
    with long_run(tmp_path, "--islands", 2, before=tracer) as command:
        command.wait_for(lambda: len(moves(tmp_path / "run")) == 2)
        processes = descendants(command.process.pid)
        sockets = subprocess.run(["ss", "-ltnpH"], capture_output=True, text=True, check=True).stdout
        os.kill(next(iter(processes)), signal.SIGKILL)
        wait_for(lambda: not any(map(is_alive, processes)))
    ours = [line.split()[3] for line in sockets.splitlines() if any(f"pid={p}," in line for p in processes)]
    assert ours
    assert all("127.0.0.1" in address for address in ours)
    trace = (tmp_path / "trace").read_text()
    addresses = set(re.findall(r'(?:inet_addr\(|AF_INET6, )"([^"]+)"', trace))
    assert addresses
    assert addresses <= {"127.0.0.1", "::1", "::ffff:127.0.0.1"}
    (folder,) = set(
        re.findall(r"/\S*?/islands-\w{8}(?=/session)", " ".join(processes.values()).replace("=", " "))
    )
    assert not os.path.exists(folder)


@pytest.mark.alone
def test_a_hung_island_holds_nobody_up_and_one_that_keeps_dying_ends_the_run(tmp_path):
    run_dir = tmp_path / "run"
    with long_run(tmp_path, "--islands", 2, config="[faults]\ntimeout = 5\nretries = 2\n") as command:
        command.wait_for(lambda: len(moves(run_dir)) == 2)
        os.kill(named(command.process.pid, "IslandActor")[0], signal.SIGSTOP)
        seen = set()
        command.wait_for(lambda: seen.add(sum(moves(run_dir).values())) or "no answer for" in command.stderr)
        assert len(seen) > 3
        before = standing(run_dir).value
        while command.process.poll() is None:
            for island in named(command.process.pid, "IslandActor"):
                with contextlib.suppress(ProcessLookupError):
                    os.kill(island, signal.SIGKILL)
        command.ends_with(1)
    assert "failed 3 times in a row" in command.stderr
    assert checked_value(DAY, tmp_path / "plan.json") <= before


@pytest.mark.parametrize("slicing", ["off", "on"])
def test_epochs_give_one_schedule_through_a_resume_a_fault_and_without_ray(tmp_path, monkeypatch, slicing):
    config = quick_config(tmp_path, f'[slicing]\nmode = "{slicing}"\n')
    monkeypatch.setattr("islands.run.session._needs_ray", lambda *_: False)
    expected = solve(read(DAY), epochs=5, seed=7, islands=3, config=config).schedule.operations

    options = ["--epochs", 5, "--seed", 7, "--islands", 3, "--config", config, "--run-dir", "run"]
    with Command(tmp_path, "solve", DAY, *options) as command:
        working = command.wait_for(lambda: named(command.process.pid, "IslandActor.take_turn"))
        for victim in (working[0], *named(command.process.pid, "CoordinatorActor")):
            os.kill(victim, signal.SIGKILL)
        done = standing(tmp_path / "run").epochs
        command.wait_for(lambda: standing(tmp_path / "run").epochs > done)
        command.stop(signal.SIGTERM)
    assert "restarts" in command.stderr
    assert standing(tmp_path / "run").epochs < 5
    run(tmp_path, "resume", "run", "-o", "plan.json")
    found = [
        (o["job"], o["lot"], o["step"], o["machine"], o["start"]) for o in operations(tmp_path / "plan.json")
    ]
    assert found == [(o.job, o.lot, o.step, o.machine, o.start) for o in expected]
