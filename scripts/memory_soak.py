"""Run a long search with checkpoints, and show how each process's memory grows after the second minute.

    python scripts/memory_soak.py [INSTANCE] [--minutes 20]

The status is 1 if any process grew by more than 10%. Linux only.
"""

import argparse
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import ray  # noqa: F401  (it brings psutil)

# isort: split
import psutil

SETTLED_SECONDS = 120
SAMPLE_SECONDS = 5
MOST_GROWTH = 0.10


def resident_megabytes(root: psutil.Process) -> dict[tuple[int, str], float]:
    sizes = {}
    for process in (root, *root.children(recursive=True)):
        try:
            name = "driver" if process is root else Path(process.cmdline()[0]).name.partition(".")[0]
            sizes[process.pid, name] = process.memory_info().rss / 2**20
        except (psutil.Error, IndexError):
            continue
    return sizes


def soak(instance: Path, minutes: float, folder: str) -> list[dict[tuple[int, str], float]]:
    """Samples from the end of the second minute until just before the run's own end."""
    options = ["--time-limit", f"{minutes}m", "--islands", "2", "--run-dir", "run"]
    samples = []
    with subprocess.Popen([sys.executable, "-m", "islands", "solve", instance, *options], cwd=folder) as run:
        began, driver = time.monotonic(), psutil.Process(run.pid)
        time.sleep(SETTLED_SECONDS)
        while time.monotonic() - began < 60 * minutes - SAMPLE_SECONDS and run.poll() is None:
            samples.append(resident_megabytes(driver))
            time.sleep(SAMPLE_SECONDS)
    if run.returncode not in (0, 3) or not samples:
        sys.exit(f"the run ended with status {run.returncode}, after {len(samples)} samples")
    return samples


def main() -> None:
    from bench.process import compile_first

    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "instance", nargs="?", default=Path(__file__).parents[1] / "examples/kitchen-day.json"
    )
    parser.add_argument("--minutes", type=float, default=20)
    arguments = parser.parse_args()
    compile_first()
    with tempfile.TemporaryDirectory() as folder:
        samples = soak(Path(arguments.instance).absolute(), arguments.minutes, folder)
    print(f"{'process':24}{'at 2 min':>12}{'peak':>12}{'growth':>9}")
    growths = []
    for process, first in samples[0].items():
        peak = max(sample.get(process, 0) for sample in samples)
        growths.append(peak / first - 1)
        note = "" if process in samples[-1] else "  (ended early)"
        print(f"{process[1]:24}{first:9.0f} MB{peak:9.0f} MB{growths[-1]:9.1%}{note}")
    sys.exit(max(growths) > MOST_GROWTH)


if __name__ == "__main__":
    main()
