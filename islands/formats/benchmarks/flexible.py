"""The flexible job shop format, with or without a setup matrix for each machine."""

from islands.formats.benchmarks.lines import (
    Line,
    Reading,
    Words,
    expect_end,
    last_times,
    machine_id,
    numbered_ids,
    read_header,
    take_lines,
)
from islands.model.instance import Instance, Job, Machine, Number, Operation, SetupTable

NAME = "flexible job shop"

Route = list[list[tuple[int, Number]]]


def read(lines: list[Line]) -> Reading:
    job_count, machine_count, _ = read_header(lines[0])
    job_lines = lines[1 : 1 + job_count]
    routes = [_route(Words(line), machine_count) for line in job_lines]
    take_lines(lines, 1, job_count, "jobs")
    machines = [Machine(machine_id(position)) for position in range(machine_count)]
    used = ((machine for options in route for machine, _ in options) for route in routes)
    ids = numbered_ids(used, job_lines, machine_count)
    warnings: list[str] = []
    jobs = [
        Job(f"J{number}", [Operation(last_times(options, ids, line.number, warnings)) for options in route])
        for number, (route, line) in enumerate(zip(routes, job_lines, strict=True), 1)
    ]
    instance = Instance(machines, jobs)
    if len(lines) > 1 + job_count:
        _add_setups(instance, lines, 1 + job_count)
    return Reading(instance, job_lines, warnings)


def _route(words: Words, machine_count: int) -> Route:
    route = [list(words.options(machine_count)) for _ in range(words.count("the count of steps", 1))]
    words.finish()
    return route


def _add_setups(instance: Instance, lines: list[Line], first: int) -> None:
    """Each operation becomes a family, and each matrix a table of the operations its machine can do."""
    operations = []
    for job in instance.jobs:
        for step, operation in enumerate(job.operations, 1):
            operation.family = f"{job.id}.{step}"
            operations.append(operation)
    size = len(operations)
    if len(lines[first].text.split()) != size and len(lines) != first + size * len(instance.machines):
        expect_end(lines, first)
    tables = {}
    for machine in instance.machines:
        rows = take_lines(lines, first, size, f"the setup matrix of {machine.id}")
        first += size
        machine.setups = machine.id
        tables[machine.id] = _table(rows, operations, machine.id)
    expect_end(lines, first)
    instance.setups = tables


def _table(rows: list[Line], operations: list[Operation], machine: str) -> SetupTable:
    families = {index: str(step.family) for index, step in enumerate(operations) if machine in step.times}
    pairs: list[tuple[str, str, Number]] = []
    for before, row in enumerate(rows):
        times = Words(row).times(len(operations), "a setup time")
        if before in families:
            pairs += [(families[before], families[after], times[after]) for after in families if times[after]]
    return SetupTable(pairs=pairs)
