"""Kill a checkpointing run with SIGKILL at random moments, and check every resume.

    python scripts/kill_and_resume.py [INSTANCE] [--kills 20] [--islands 2] [--seed 0]

Checkpoints are written ten times a second, so that many kills fall in the middle of one. After each kill a
copy of the directory is resumed to its end, and the run itself is resumed to be killed again.
"""

import argparse
import random
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import islands
from islands.formats import read_schedule
from islands.storage.run_directory import RunDirectory

COMMAND = [sys.executable, "-m", "islands"]


def kill_at_random(arguments: list[str], folder: Path, delay: float) -> None:
    """`delay` counts from the moment that the run has its directory."""
    directory = RunDirectory(folder / "run")
    with subprocess.Popen([*COMMAND, *arguments], cwd=folder, stderr=subprocess.DEVNULL) as run:
        while run.poll() is None and not (directory.lease.is_held() and directory.read_manifest(print)):
            time.sleep(0.01)
        time.sleep(delay)
        if run.poll() is not None:
            sys.exit(f"FAILED: the run ended by itself, with status {run.returncode}")
        run.kill()


def resumed_score(folder: Path, instance: islands.Instance) -> tuple[bool, int]:
    """Whether it is infeasible, and its value. There is no time to search, and so to hide a loss."""
    shutil.rmtree(folder / "copy", ignore_errors=True)
    shutil.copytree(folder / "run", folder / "copy")
    arguments = ["resume", "copy", "--time-limit", "0.01", "-o", "plan.json"]
    resumed = subprocess.run([*COMMAND, *arguments], cwd=folder, capture_output=True, text=True, check=False)
    if resumed.returncode not in (0, 3) or "warning" in resumed.stderr:
        sys.exit(f"FAILED: resume ended with status {resumed.returncode}\n{resumed.stderr}")
    verdict = islands.check(instance, read_schedule(folder / "plan.json", instance))
    if not (verdict.feasible or verdict.only_late):
        sys.exit(f"FAILED: {verdict.violations[0].message}")
    return not verdict.feasible, verdict.value


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "instance", nargs="?", default=Path(__file__).parents[1] / "examples/kitchen-day.json"
    )
    parser.add_argument("--kills", type=int, default=20)
    parser.add_argument("--islands", default="2")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--longest", type=float, default=10, help="the most seconds before a kill")
    asked = parser.parse_args()
    source, rng = Path(asked.instance).absolute(), random.Random(asked.seed)
    instance = islands.read(source)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "often.toml").write_text("[checkpoints]\ninterval = 0.1\n")
        arguments = ["solve", str(source), "--time-limit", "5m", "--islands", asked.islands]
        arguments += ["--run-dir", "run", "--config", "often.toml"]
        for kill in range(1, asked.kills + 1):
            delay = rng.uniform(0, asked.longest)
            kill_at_random(arguments, folder, delay)
            standing, score = RunDirectory(folder / "run").read_status(), resumed_score(folder, instance)
            saved = standing.value if standing else "none"
            print(f"kill {kill:2} after {delay:4.1f} s: checkpoint {saved}, resumed {score[1]}", flush=True)
            if standing and standing.feasible and score > (False, standing.value):
                sys.exit("FAILED: worse than the last checkpoint")
            arguments = ["resume", "run"]
    print(f"All {asked.kills} resumes worked, and none was worse than its checkpoint.")


if __name__ == "__main__":
    main()
