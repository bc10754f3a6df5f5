"""One run of the peer. It gets an interpreter of its own, since OR-Tools and highspy clash in one process."""

import json
import math
import re
import subprocess
from collections import Counter
from pathlib import Path

from islands.formats import read
from islands.model import rounding
from islands.model.errors import InputError
from islands.model.instance import Instance, Job, Machine, Operation, SetupTable, Team
from islands.model.objective import weights
from islands.model.schedule import Schedule, ScheduledOperation
from islands.model.shop.calendar import usable_windows
from islands.model.shop.changeovers import Changeovers
from islands.model.shop.eligibility import Eligibility
from islands.model.shop.spans import FOR_EVER

from .cases import Case
from .process import failure, run_measured
from .records import Record

CAVEAT = (
    "In the PyJobShop model a batch machine takes one lot at a time, no work pauses, "
    "and people stay to the end of an operation."
)
HAS_FIXED_WORK = "the PyJobShop model has no fixed work"
TOO_LARGE = "too large for PyJobShop's setups"
# CP-SAT gets a binary and three constraints for each; a million take gigabytes before the search begins.
MOST_SETUP_PAIRS = 1_000_000
IMPROVEMENT_IN_LOG = re.compile(r"^#\d+\s+([\d.]+)s\s+best:([\d.e+]+)\s", re.MULTILINE)


def peer_label(workers: int) -> str:
    return f"pyjobshop-{workers}"


def require_peer(python: str) -> None:
    try:
        subprocess.run([python, "-c", "import pyjobshop"], check=True, capture_output=True)
    except (OSError, subprocess.CalledProcessError):
        raise InputError(f"{python} cannot import pyjobshop: install it, or give --peer-python") from None


def run_peer(record: Record, folder: Path, case: Case, python: str, seconds: float, workers: int) -> None:
    instance = read(case.path)
    if _setup_pairs(instance) > MOST_SETUP_PAIRS:
        record.note = TOO_LARGE
        return
    if instance.fixed:
        record.note = HAS_FIXED_WORK
        return
    request, answer, log = folder / "problem.json", folder / "answer.json", folder / "log.txt"
    search = {"objective": weights(case.objective), "seconds": seconds, "workers": workers}
    request.write_text(json.dumps(whole_numbers(instance) | search), encoding="utf-8")
    script = Path(__file__).with_name("peer_model.py")
    if status := run_measured([python, str(script), str(request), str(answer)], log, record):
        record.note = failure(status, log)
        return
    improvements = IMPROVEMENT_IN_LOG.findall(log.read_text(errors="replace"))
    record.progress = [(float(moment), round(float(value))) for moment, value in improvements]
    if rows := json.loads(answer.read_text(encoding="utf-8")):
        record.judge(case, instance, Schedule([ScheduledOperation(**row) for row in rows]))
    else:
        record.note = "no schedule"


def whole_numbers(instance: Instance) -> dict:
    """The instance with its lots split and its times rounded, for a process that has no `islands`."""
    eligibility = Eligibility(instance)
    return {
        "now": rounding.round_up(instance.now),
        "machines": [_machine(machine, instance.setups.get(machine.setups)) for machine in instance.machines],
        "teams": [{"id": team.id, "size": team.size, "windows": _windows(team)} for team in instance.teams],
        "jobs": [_job(job, eligibility) for job in instance.jobs],
    }


def _windows(resource: Machine | Team) -> list[tuple[int, int | None]]:
    windows = usable_windows(resource)
    return [(opens, None if closes == FOR_EVER else closes) for opens, closes in windows]


def _machine(machine: Machine, table: SetupTable | None) -> dict:
    setups = table and {
        "same": rounding.round_up(table.same),
        "default": rounding.round_up(table.default),
        "pairs": [[*pair, time] for pair, time in Changeovers(table).pairs.items()],
    }
    return {
        "id": machine.id,
        "room": machine.capacity if machine.kind == "shared" else None,
        "people": machine.people,
        "windows": _windows(machine),
        "setups": setups,
    }


def _job(job: Job, eligibility: Eligibility) -> dict:
    def modes(step: Operation, portions: int) -> list[tuple[str, str | None, int]]:
        options = eligibility.options(step, portions)
        return [(machine.id, team and team.id, duration) for machine, team, duration in options]

    return {
        "id": job.id,
        "release": rounding.round_up(job.release),
        "due": None if job.due is None else math.floor(job.due),
        "weight": job.weight,
        "steps": [
            {
                "family": rounding.family(job, step),
                "min_wait": rounding.round_up(step.min_wait),
                "max_wait": None if step.max_wait is None else math.floor(step.max_wait),
                "after": list(step.after),
            }
            for step in job.operations
        ],
        "lots": [
            {"portions": portions, "modes": [modes(step, portions) for step in job.operations]}
            for portions in rounding.lot_portions(job)
        ],
    }


def _setup_pairs(instance: Instance) -> int:
    lots: Counter[str] = Counter()
    for job in instance.jobs:
        for operation in job.operations:
            lots.update(dict.fromkeys(operation.times, rounding.lot_count(job)))
    return sum(lots[machine.id] ** 2 for machine in instance.machines if machine.setups is not None)
