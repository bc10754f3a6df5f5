from types import SimpleNamespace

import pytest

from islands.control import machine
from islands.control.machine import most_islands, usable_cores


def test_a_containers_limits_count(tmp_path):
    unlimited = usable_cores(tmp_path), most_islands(tmp_path)
    (tmp_path / "cpu.max").write_text("max 100000\n")
    (tmp_path / "memory.max").write_text("max\n")
    assert (usable_cores(tmp_path), most_islands(tmp_path)) == unlimited
    (tmp_path / "cpu.max").write_text("50000 100000\n")
    (tmp_path / "memory.max").write_text(f"{600 << 20}\n")
    assert (usable_cores(tmp_path), most_islands(tmp_path)) == (1, 2)


@pytest.fixture
def large_host(monkeypatch):
    monkeypatch.setattr("os.sched_getaffinity", lambda _: range(64), raising=False)


@pytest.mark.usefixtures("large_host")
@pytest.mark.parametrize(
    ("files", "variables", "cores"),
    [
        ({"job/cpu.max": "300000 100000", "job/step/cpu.max": "max 100000"}, {}, 3),
        ({"cpu.weight": "157"}, {}, 4),
        ({"cpu.weight": "100"}, {}, 64),
        ({"cpu/cpu.shares": "4096"}, {}, 4),
        ({"cpu/cpu.shares": "1024"}, {}, 64),
        ({"cpu/cpu.shares": "1024"}, {"AWS_BATCH_JOB_ID": "a"}, 1),
        ({}, {"SLURM_CPUS_PER_TASK": "6", "SLURM_CPUS_ON_NODE": "12"}, 6),
    ],
)
def test_grants_of_cpus(tmp_path, monkeypatch, files, variables, cores):
    for name, text in (files | {"own": "0::/job/step"}).items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    for name, value in variables.items():
        monkeypatch.setenv(name, value)
    assert usable_cores(tmp_path, tmp_path / "own") == cores


def test_a_larger_instance_leaves_room_for_fewer_islands(tmp_path, monkeypatch):
    monkeypatch.setenv("SLURM_MEM_PER_NODE", "2048")
    assert [most_islands(tmp_path, operations=size) for size in (0, 200_000, 10**6)] == [8, 3, 1]


@pytest.mark.parametrize(("seconds", "expected"), [(0.001, 1), (0.096, 2), (60, 4)])
def test_slowness_is_at_least_one_and_bounded(monkeypatch, seconds, expected):
    monkeypatch.setattr(machine, "time", SimpleNamespace(perf_counter=iter([0, seconds]).__next__))
    assert machine.slowness() == pytest.approx(expected)
