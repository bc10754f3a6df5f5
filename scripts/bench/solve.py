"""One run of the real `islands solve` command."""

import subprocess
import sys
from pathlib import Path

from islands.formats import read, read_schedule, read_statistics, write_instance
from islands.model.objective import objective_text
from islands.model.result import Statistics

from .cases import Case
from .process import failure, run_measured
from .records import Record


def run_solve(record: Record, folder: Path, case: Case, judge: Path | None = None) -> None:
    output, log = folder / "schedule.json", folder / "log.txt"
    output.unlink(missing_ok=True)
    command = [sys.executable, "-m", "islands", "solve", str(case.path), "-o", str(output)]
    command += ["--objective", objective_text(case.objective), "--seed", str(record.seed), *record.options]
    status = run_measured(command, log, record)
    if status not in (0, 3):
        record.note = failure(status, log)
        return
    instance = read(case.path)
    record.judge(case, instance, read_schedule(output, instance))
    if judge and record.value is not None:
        as_json = case.path
        if as_json.suffix != ".json":
            write_instance(instance, as_json := folder / "instance.json")
        if objection := second_opinion(judge, as_json, output):
            record.value, record.note = None, f"{judge.name} refuses it: {objection}"
    if statistics := read_statistics(output):
        record.progress = best_over_time(statistics)
        record.outside_search = max(
            (
                island.other_seconds / (island.other_seconds + island.search_seconds)
                for island in statistics.islands
                if island.search_seconds
            ),
            default=None,
        )


def second_opinion(judge: Path, instance: Path, schedule: Path) -> str | None:
    """What another checker has against the schedule, if anything."""
    command = [sys.executable, judge, instance, schedule]
    run = subprocess.run(command, capture_output=True, text=True, check=False)
    if run.returncode == 0:
        return None
    return [*run.stdout.splitlines()[:1], *run.stderr.splitlines()[-1:], f"status {run.returncode}"][0]


def best_over_time(statistics: Statistics) -> list[tuple[float, int]]:
    """The moments at which the best feasible value of all islands fell."""
    progress: list[tuple[float, int]] = []
    for event in sorted(statistics.history, key=lambda event: event.seconds):
        if event.feasible and (not progress or event.value < progress[-1][1]):
            progress.append((round(event.seconds, 2), event.value))
    return progress
