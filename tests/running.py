"""Running the command as a user does, and looking at what it leaves."""

import contextlib
import json
import os
import subprocess
import sys
import time
import warnings
from pathlib import Path

import pytest
from click.testing import CliRunner
from pyarrow import BufferReader, parquet

import islands
from decode.cache import cache_root
from islands.commands.group import group
from islands.formats import read, read_schedule
from islands.model.checker import check
from islands.storage.run_directory import RunDirectory

ROOT = Path(islands.__file__).parent.parent
DAY = ROOT / "examples" / "kitchen-day.json"
SMALL_DAY = ROOT / "tests" / "data" / "kitchen" / "day-20.json"
QUICK = "[checkpoints]\ninterval = 0.3\n[migration]\ninterval = 0.3\n"

needs_proc = pytest.mark.skipif(sys.platform != "linux", reason="looks at processes through /proc")


def call(*arguments, status=0):
    """`islands ARGUMENTS` in this process and the current folder, which spares seconds of imports."""
    result = CliRunner().invoke(group, list(map(str, arguments)), catch_exceptions=False)
    assert result.exit_code == status, result.output
    return result


@contextlib.contextmanager
def without_ray():
    """Ray's process cannot start, so this one does the work of every island."""
    with pytest.MonkeyPatch.context() as patch, warnings.catch_warnings():
        patch.setattr(sys, "executable", "false")
        warnings.filterwarnings("ignore", message="Ray did not start")
        yield


class Command:
    """`islands ARGUMENTS` as a process in `folder`, for a test that signals it or has it join a cluster.

    Leaving the `with` block kills it if it still runs.
    """

    def __init__(self, folder, *arguments, env=None, before=()):
        self._out, self._err = (folder / f"{time.time_ns()}.{stream}" for stream in ("out", "err"))
        inherited = {"PYTHONPATH": str(ROOT), "ISLANDS_CACHE_DIR": str(cache_root())}
        with self._out.open("w") as out, self._err.open("w") as err:
            self.process = subprocess.Popen(
                [*before, sys.executable, "-m", "islands", *map(str, arguments)],
                cwd=folder,
                env={**os.environ, **inherited, **(env or {})},
                stdout=out,
                stderr=err,
            )

    def __enter__(self):
        return self

    def __exit__(self, *_error):
        self.process.kill()
        self.process.wait()

    @property
    def stdout(self):
        return self._out.read_text()

    @property
    def stderr(self):
        return self._err.read_text()

    def ends_with(self, status):
        with self:
            self.process.wait(300)
        assert self.process.returncode == status, self.stdout + self.stderr
        assert "Traceback" not in self.stderr, self.stderr
        return self

    def stop(self, number):
        self.process.send_signal(number)
        return self.ends_with(128 + number)

    def wait_for(self, condition):
        def met():
            ended = self.process.poll() is not None
            value = condition()
            assert value or not ended, self.stdout + self.stderr
            return value

        return wait_for(met)


def run(folder, *arguments, status=0, env=None):
    return Command(folder, *arguments, env=env).ends_with(status)


def wait_for(condition, patience=150):
    deadline = time.monotonic() + patience
    while not (value := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.05)
    return value


def quick_config(folder, more=""):
    (folder / "quick.toml").write_text(QUICK + more)
    return folder / "quick.toml"


def long_run(folder, *more, config="", **how):
    """A search that lasts until it is stopped, and leaves `run` and `plan.json` in the folder."""
    options = ["--time-limit", "10m", "--run-dir", "run", "--config", quick_config(folder, config)]
    return Command(folder, "solve", DAY, "-o", "plan.json", *options, *more, **how)


def standing(run_dir):
    return RunDirectory(run_dir).read_status()


def moves(run_dir):
    """By island, at the last checkpoint; nothing until its best keeps every rule."""
    found = standing(run_dir)
    return {island.island: island.moves for island in found.islands} if found and found.feasible else {}


def all_advance(command, run_dir, count):
    """Twice over, since a checkpoint may still hold news from before a fault."""
    for _ in range(2):
        before = moves(run_dir)
        command.wait_for(
            lambda old=before: all(moves(run_dir).get(i, 0) > old.get(i, 0) for i in range(count))
        )


def checked_value(instance_path, schedule_path):
    instance = read(instance_path)
    verdict = check(instance, read_schedule(schedule_path, instance))
    assert verdict.feasible, verdict.violations
    return verdict.value


def operations(schedule_path):
    return json.loads(schedule_path.read_text())["operations"]


def descendants(pid):
    """The living processes below `pid`, with their command lines."""
    parents = {}
    for entry in Path("/proc").glob("[0-9]*"):
        if facts := _stat(entry.name):
            parents[int(entry.name)] = int(facts[1])
    found, level = {}, {pid}
    while level := {child for child, parent in parents.items() if parent in level}:
        found |= {child: _read(child, "cmdline").replace("\0", " ") for child in level}
    return found


def named(pid, title):
    return [child for child, line in descendants(pid).items() if line.startswith(f"ray::{title}")]


def is_alive(pid):
    return _stat(pid) is not None


def _stat(pid):
    facts = _read(pid, "stat").rpartition(")")[2].split()
    return facts if facts and facts[0] != "Z" else None


def _read(pid, name):
    try:
        return Path(f"/proc/{pid}/{name}").read_text(errors="replace")
    except OSError:
        return ""


def history(run_dir):
    """Read in one go: given the path, pyarrow opens it twice, and a live run may replace it in between."""
    path = run_dir / "history.parquet"
    return parquet.read_table(BufferReader(path.read_bytes())).to_pylist() if path.exists() else []
