"""Runs of counted work. Islands take turns in one process, which gives what `solve --epochs` gives on Ray."""

import json
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import asdict, dataclass, replace
from pathlib import Path

from islands.control.context import RunContext
from islands.formats import read
from islands.run import lockstep
from islands.run.finishing import ScheduleChecker
from islands.run.in_process import LocalIslands
from islands.run.options import Options
from islands.run.preparation import Preparation
from islands.run.request import RunRequest


@dataclass(frozen=True)
class Trial:
    """`instance` is a path, with any objective after a colon. `shape` is ISLANDSxEPOCHS, and with -off has no
    migration.
    """

    instance: str
    shape: str
    seed: int
    without: str = ""
    value: int | None = None
    feasible: bool | None = None

    @property
    def name(self) -> str:
        return Path(self.instance.partition(":")[0]).name.split(".")[0]


def size_of(shape: str) -> tuple[int, int]:
    islands, epochs = shape.removesuffix("-off").split("x")
    return int(islands), int(epochs)


def perform(folder: Path, trial: Trial) -> Trial:
    (path, _, objective), (islands, epochs) = trial.instance.partition(":"), size_of(trial.shape)
    instance = read(folder / path)
    config = {"migration": {"topology": "none"}} if trial.shape.endswith("-off") else None
    options = Options(
        epochs=epochs, islands=islands, seed=trial.seed, objective=objective or None, config=config
    )
    request = RunRequest(instance=instance, manifest=options.manifest(instance), address=None)
    run = Preparation(request, 0, RunContext()).run
    lockstep.search(run, LocalIslands(run, lambda: False))
    schedule = ScheduleChecker(instance, run.problem).schedule(run.best)
    return replace(trial, value=schedule.value, feasible=schedule.feasible)


def obtain(
    wanted: Sequence[Trial], how: Callable[[Trial], Trial], results: Path, processes: int
) -> dict[Trial, Trial]:
    """All that are in `results`, to which those that were missing have been added."""
    lines = results.read_text().splitlines() if results.exists() else []
    known = {_asked(trial): trial for trial in (Trial(**json.loads(line)) for line in lines)}
    missing = [trial for trial in dict.fromkeys(wanted) if trial not in known]
    with ProcessPoolExecutor(processes) as pool, results.open("a") as file:
        for trial in pool.map(how, missing):
            known[_asked(trial)] = trial
            print(json.dumps(asdict(trial)), file=file, flush=True)
    return known


def _asked(trial: Trial) -> Trial:
    return replace(trial, value=None, feasible=None)
