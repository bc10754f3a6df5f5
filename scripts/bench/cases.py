"""Which instances a benchmark runs, under which objective, and against which value."""

import csv
import random
import re
import sys
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from islands.formats import read, write_instance
from islands.model import rounding
from islands.model.errors import InputError
from islands.model.instance import Instance, Objective

SUITE_SECONDS = {
    "optimum": 5,
    "rule-cases": 5,
    "replan-cases": 5,
    "more-rules": 5,
    "earliness": 10,
    "makespan": 60,
    "large": 60,
    "real-week": 180,
    "factory": 60,
    "large-due": 60,
    "setups": 15,
    "hybrid": 15,
}
ONE_ISLAND_SUITES = ("rule-cases", "replan-cases", "more-rules")
USUAL_SECONDS = 30
TABLES = tuple(Path(__file__).parents[1] / name for name in ("reference.csv", "records.csv"))

TIGHT_SOURCES = (
    "kitchen/day-20.json",
    "kitchen/day-40.json",
    "brandimarte/mk10.fjs",
    "fattahi-setups/Fattahi_setup_20.fjs",
    "jobshop/ta21.jsp",
)
ALLOWANCE = (1.0, 1.5)
WEIGHTS = (1, 2, 2, 2, 4)


@dataclass(frozen=True)
class Case:
    suite: str
    name: str
    path: Path
    objective: Objective
    target: int | None
    published: int | None = None  # a peer's

    @property
    def seconds(self) -> int:
        return SUITE_SECONDS.get(self.suite, USUAL_SECONDS)

    @property
    def options(self) -> list[str]:
        return ["--islands", "1"] if self.suite in ONE_ISLAND_SUITES else []


def select_cases(
    folder: Path,
    tables: Sequence[Path],
    suites: Sequence[str],
    only: Sequence[str],
    skip: Sequence[str],
    derived: Path,
) -> list[Case]:
    """The chosen cases whose files exist; no `suites` means all. The tight ones are written to `derived`."""
    listed = [case for table in tables for case in _listed(folder, table)]
    listed += [Case("tight", name, folder / name, "tardiness", None) for name in TIGHT_SOURCES]
    known = list(dict.fromkeys(case.suite for case in listed))
    if unknown := [suite for suite in suites if suite not in known]:
        raise InputError(f"there is no suite {unknown[0]!r}; choose from {', '.join(known)}")
    suites, cases = suites or known, []
    for case in listed:
        wanted = not only or any(re.search(pattern, case.name) for pattern in only)
        if case.suite not in suites or not wanted or any(re.search(pattern, case.name) for pattern in skip):
            continue
        if not case.path.exists():
            print(f"note: {case.name} is not in {folder}, so {case.suite} goes without it", file=sys.stderr)
        elif case.suite == "tight":
            derived.mkdir(parents=True, exist_ok=True)
            path = derived / f"{case.path.stem}-tight.json"
            write_instance(with_tight_due_times(read(case.path)), path)
            cases.append(replace(case, path=path))
        else:
            cases.append(case)
    return sorted(cases, key=lambda case: suites.index(case.suite))


def _listed(folder: Path, table: Path) -> Iterator[Case]:
    with table.open(newline="", encoding="utf-8") as file:
        for row in csv.DictReader(file):
            yield from [_record_case(folder, row)] if "set" in row else _reference_cases(folder, row)


def _record_case(folder: Path, row: dict[str, str]) -> Case:
    path = folder / row["instance"]
    objective = row["objective"] or (read(path).objective if path.exists() else "flow_time")
    published = int(row["peer"]) if row["peer"] else None
    return Case(row["set"], row["instance"], path, objective, int(row["best"]), published)


def _reference_cases(folder: Path, row: dict[str, str]) -> Iterator[Case]:
    name = row["instance"]
    if row.get("optimum"):
        yield Case("optimum", name, folder / name, "flow_time", int(row["optimum"]))
    elif row.get("reference"):
        yield Case("flow_time", name, folder / name, "flow_time", int(row["reference"]))
    if row.get("best_makespan"):
        yield Case("makespan", name, folder / name, "makespan", int(row["best_makespan"]))


def with_tight_due_times(instance: Instance) -> Instance:
    """Each job gets a weight, and 1 to 1.5 times what a lot of it takes alone on the fastest machines."""
    rng = random.Random(0)
    machines = {machine.id: machine for machine in instance.machines}
    jobs = []
    for job in instance.jobs:
        portions = rounding.lot_portions(job)[0]
        work = sum(
            min(
                rounding.duration(machines[name], operation, time, portions)
                for name, time in operation.times.items()
            )
            for operation in job.operations
        )
        due = rounding.round_up(job.release) + round(work * rng.uniform(*ALLOWANCE))
        jobs.append(replace(job, due=due, weight=WEIGHTS[int(rng.random() * len(WEIGHTS))]))
    return replace(instance, jobs=jobs, name=f"{instance.name}-tight", objective="tardiness")
