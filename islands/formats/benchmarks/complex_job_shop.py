"""The complex job shop format of Knopp, Dauzère-Pérès and Yugma: batch machines and family setups."""

from islands.formats.benchmarks.lines import (
    LayoutError,
    Line,
    Reading,
    Words,
    expect_end,
    last_times,
    machine_id,
    read_header,
    take_lines,
)
from islands.model import limits
from islands.model.instance import Instance, Job, Machine, Number, Objective, Operation, SetupTable
from islands.model.validation.faults import shown
from islands.model.validation.sizes import too_many

NAME = "complex job shop"

_OBJECTIVES: dict[str, Objective] = {"twc": "flow_time", "twt": "tardiness", "makespan": "makespan"}
_TABLE = "families"


def read(lines: list[Line]) -> Reading:
    job_count, machine_count, rest = read_header(lines[0])
    family_count = rest.count("the count of families", 1)
    rest.finish()
    objective = _objective(lines[1])
    first, parts = 2, []
    for count, things in (
        (job_count, "jobs"),
        (machine_count, "capacities"),
        (family_count, "families"),
        (family_count, "the setup matrix"),
    ):
        parts.append(take_lines(lines, first, count, things))
        first += count
    job_lines, machine_lines, family_lines, setup_lines = parts
    machines = [_machine(position, Words(line)) for position, line in enumerate(machine_lines)]
    ids = [machine.id for machine in machines]
    warnings: list[str] = []
    times = [_family_times(Words(line), ids, warnings) for line in family_lines]
    jobs = [_job(number, Words(line), times, objective) for number, line in enumerate(job_lines, 1)]
    setups = {_TABLE: _setup_table(setup_lines)}
    expect_end(lines, first)
    _check_pairs(jobs, job_lines)
    instance = Instance(machines, jobs, setups=setups, objective=objective)
    return Reading(instance, job_lines, warnings, steps_share_times=True)


def _family(position: int) -> str:
    return f"F{position + 1}"


def _objective(line: Line) -> Objective:
    if line.text.lower() not in _OBJECTIVES:
        raise LayoutError(line.number, f"the objective is {shown(line.text)}; write TWC, TWT or Makespan")
    return _OBJECTIVES[line.text.lower()]


def _machine(position: int, words: Words) -> Machine:
    capacity = words.count("a capacity", 1)
    words.finish()
    return Machine(machine_id(position), "batch", capacity=capacity, mix=True, setups=_TABLE)


def _family_times(words: Words, ids: list[str], warnings: list[str]) -> dict[str, Number]:
    options = list(words.options(len(ids) - 1))
    words.finish()
    return last_times(options, ids, words.line, warnings)


def _job(number: int, words: Words, times: list[dict[str, Number]], objective: Objective) -> Job:
    release, due, weight = words.time("the release"), words.time("the due date"), words.count("the weight")
    route = [words.count("a family", 0, len(times) - 1) for _ in range(words.count("the count of steps", 1))]
    words.finish()
    operations = [Operation(times[family], family=_family(family)) for family in route]
    return Job(
        f"J{number}",
        operations,
        release=release,
        due=due if objective == "tardiness" else None,
        weight=weight,
    )


def _setup_table(rows: list[Line]) -> SetupTable:
    families = [_family(position) for position in range(len(rows))]
    return SetupTable(
        pairs=[
            (before, after, time)
            for before, row in zip(families, rows, strict=True)
            for after, time in zip(families, Words(row).times(len(rows), "a setup time"), strict=True)
            if time
        ]
    )


def _check_pairs(jobs: list[Job], lines: list[Line]) -> None:
    """Steps share their family's times, so a small file can ask for more than validation could walk."""
    pairs = 0
    for job, line in zip(jobs, lines, strict=True):
        pairs += sum(len(operation.times) for operation in job.operations)
        if pairs > limits.MAX_ELIGIBLE_PAIRS:
            fault = too_many(pairs, limits.MAX_ELIGIBLE_PAIRS, "eligible pairs of an operation and a machine")
            raise LayoutError(line.number, f"up to job {job.id}, {fault}; plan fewer jobs at a time")
