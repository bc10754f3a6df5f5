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
    checked_value,
    descendants,
    history,
    is_alive,
    long_run,
    moves,
    needs_proc,
    quick_config,
    standing,
    wait_for,
)

pytestmark = needs_proc


@pytest.mark.drill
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

    monkeypatch.setenv("RAY_AUTH_MODE", "disabled")
    environment, instance = dict(os.environ), read(DAY)
    with contextlib.closing(Connection(None, workers=2)) as connection:
        connection.open()
        import ray

        from islands.cluster.actors import IslandActor, spawn

        # A client of our own Ray that has no token is turned away.
        address = ray.get_runtime_context().gcs_address
        ask = f"from ray._raylet import GcsClient; GcsClient('{address}').internal_kv_get(b'key', None, 5)"
        tokenless = environment | {
            "HOME": "/nonexistent",
            "RAY_py_gcs_connect_timeout_s": "1",
            "RAY_gcs_rpc_server_connect_timeout_s": "1",
        }
        refusal = subprocess.run([sys.executable, "-c", ask], env=tokenless, capture_output=True, text=True)
        assert refusal.returncode and "auth" in (refusal.stdout + refusal.stderr).lower()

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

    # These recipes trade elites from the start, with no shared annealing ahead of them.
    with long_run(tmp_path, "--islands", 3, "--recipes", "ils1,ils2,ga1") as command:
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


@pytest.mark.drill
def test_a_program_may_search_twice_and_interrupt_it_and_is_left_as_it_was(tmp_path):
    def surroundings():
        handlers = signal.getsignal(signal.SIGINT), signal.getsignal(signal.SIGTERM)
        return dict(os.environ), handlers, sys.excepthook

    def interrupt_once_on_ray(run_dir, over):
        wait_for(lambda: over.is_set() or moves(run_dir).get(1))
        if not over.is_set():
            os.kill(os.getpid(), signal.SIGINT)

    before, config = surroundings(), quick_config(tmp_path)
    for run_dir in (tmp_path / "first", tmp_path / "second"):
        over = threading.Event()
        threading.Thread(target=interrupt_once_on_ray, args=(run_dir, over), daemon=True).start()
        try:
            with pytest.warns(RuntimeWarning, match="interrupted"):
                result = solve(read(DAY), time_limit="3m", islands=2, run_dir=run_dir, config=config)
        finally:
            over.set()
        assert result.feasible
        assert [island.moves > 0 for island in result.statistics.islands] == [True, True]
        assert surroundings() == before
        assert not sys.modules["ray"].is_initialized()


def test_a_sigterm_to_every_process_keeps_the_best(tmp_path):
    with long_run(tmp_path, "--islands", 2) as command:
        command.wait_for(lambda: len(moves(tmp_path / "run")) == 2)
        before = standing(tmp_path / "run").value
        for pid in [*descendants(command.process.pid), command.process.pid]:
            with contextlib.suppress(ProcessLookupError):
                os.kill(pid, signal.SIGTERM)
        command.ends_with(143)
    assert standing(tmp_path / "run").ending == "interrupted"
    assert checked_value(DAY, tmp_path / "run" / "best.json") <= before
