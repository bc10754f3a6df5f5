"""Prints this project's counterpart of the paper's Tables 5 to 9, as Markdown.

    python scripts/paper_table.py INSTANCE_FOLDER

The paper's four recipes run with its parameters and stop where it does. Every solver has one core.
"""

import argparse
import json
import re
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from bench.process import compile_first
from msgspec.structs import replace

from islands import check, read
from islands.engines.island import STEP_WORK, Island
from islands.engines.recipes.builtin import BUILT_IN
from islands.engines.search_state import SearchState
from islands.engines.timetable import to_schedule
from islands.model.arrays import build_problem
from islands.model.rounding import lot_count

RECIPES = ["ga1", "ga2", "ils1", "ils2"]
DAYS = ["04", "06", "08", "10", "20", "40", "62", "82"]


def islands(*arguments: object) -> str:
    done = subprocess.run(
        [sys.executable, "-m", "islands", *map(str, arguments)], capture_output=True, text=True
    )
    if done.returncode not in (0, 3):
        sys.exit(done.stderr)
    return done.stdout


def instances(folder: Path, scratch: Path) -> list[Path]:
    families = {
        "kitchen-9": ["kitchen", "--dishes", 9],
        "kitchen-30": ["kitchen", "--dishes", 30],
        "uniform-3": ["uniform", "--jobs", 3, "--machines", 6],
        "uniform-20": ["uniform", "--jobs", 20, "--machines", 8],
        "adapted-setup-08": ["adapted", folder / "fattahi-setups/Fattahi_setup_08.fjs"],
        "adapted-mk01": ["adapted", folder / "brandimarte/mk01.fjs"],
    }
    for name, arguments in families.items():
        islands("generate", *arguments, "-o", scratch / f"{name}.json")
    return [
        *(folder / f"kitchen/day-{day}.json" for day in DAYS),
        *(scratch / f"{name}.json" for name in families),
    ]


def cell(value: int, feasible: bool, seconds: float, proved: bool = False) -> str:
    shown = f"**{value}**" if proved else f"{value}{'' if feasible else ' late'}"
    return f"{shown} ({seconds:.{1 if seconds < 10 else 0}f})"


def run_recipe(path: Path, name: str) -> str:
    """From the recipe's own start: `solve` would hide a result worse than its first schedule."""
    instance, recipe = read(path), replace(BUILT_IN[name], stop=True)
    problem = build_problem(instance)
    start = SearchState(problem, recipe, 1, 0).construct()
    began = time.perf_counter()
    island = Island(problem, recipe, 0, 0, start)
    while not island.finished:
        island.advance(STEP_WORK, 2**60)
    seconds = time.perf_counter() - began
    verdict = check(instance, to_schedule(instance, problem, island.best.chromosome))
    if not (verdict.feasible or verdict.only_late):
        sys.exit(f"{name} broke a rule on {path}")
    return cell(verdict.value, verdict.feasible, seconds)


def run_command(path: Path, *arguments: object) -> str:
    with tempfile.TemporaryDirectory() as scratch:
        output, began = Path(scratch) / "schedule.json", time.perf_counter()
        said = islands(arguments[0], path, *arguments[1:], "-o", output)
        schedule, seconds = json.loads(output.read_text()), time.perf_counter() - began
    return cell(schedule["value"], schedule["feasible"], seconds, bool(re.search("optimum proved", said)))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--exact-seconds", type=float, default=120)
    parser.add_argument(
        "--exact-operations", type=int, default=100, help="larger instances skip the exact model"
    )
    parser.add_argument("--default-seconds", type=float, default=5)
    parser.add_argument("--cores", type=int, default=1, help="how many runs at once")
    parser.add_argument("--only", default="", help="a regular expression for the instances' names")
    options = parser.parse_args()
    compile_first()
    print("Flow time (seconds). Bold: proved optimal.\n")
    print(f"| instance | jobs | operations | exact | {' | '.join(RECIPES)} | default |\n{'|---' * 9}|")
    with tempfile.TemporaryDirectory() as scratch, ProcessPoolExecutor(options.cores) as pool:
        rows = []
        for path in instances(options.folder, Path(scratch)):
            if not re.search(options.only, path.stem):
                continue
            jobs = read(path).jobs
            size = sum(lot_count(job) * len(job.operations) for job in jobs)
            exact = size <= options.exact_operations and pool.submit(
                run_command, path, "exact", "--time-limit", options.exact_seconds
            )
            paper = [pool.submit(run_recipe, path, name) for name in RECIPES]
            ours = pool.submit(
                run_command, path, "solve", "--islands", 1, "--time-limit", options.default_seconds
            )
            rows.append(([path.stem, len(jobs), size], [exact, *paper, ours]))
        for facts, runs in rows:
            cells = [*facts, *(run.result() if run else "not run" for run in runs)]
            print(f"| {' | '.join(map(str, cells))} |", flush=True)


if __name__ == "__main__":
    main()
