"""The job shop format: a line for each job, of `machine time` pairs."""

from islands.formats.benchmarks.lines import (
    Line,
    Reading,
    Words,
    expect_end,
    machine_id,
    numbered_ids,
    read_header,
    take_lines,
)
from islands.model.instance import Instance, Job, Machine, Number, Operation

NAME = "job shop"

END_OF_ROUTE = ["-1", "-1"]  # how Da Col and Teppan close a line


def read(lines: list[Line]) -> Reading:
    job_count, machine_count, rest = read_header(lines[0])
    rest.finish()
    job_lines = lines[1 : 1 + job_count]
    routes = [_route(Words(line), machine_count) for line in job_lines]
    take_lines(lines, 1, job_count, "jobs")
    expect_end(lines, 1 + job_count)
    ids = numbered_ids((machines for machines, _ in routes), job_lines, machine_count)
    jobs = [
        Job(f"J{number}", [Operation({ids[machine]: time}) for machine, time in zip(*route, strict=True)])
        for number, route in enumerate(routes, 1)
    ]
    machines = [Machine(machine_id(position)) for position in range(machine_count)]
    return Reading(Instance(machines, jobs), job_lines, [])


def _route(words: Words, machine_count: int) -> tuple[list[int], list[Number]]:
    machines, times = [], []
    words.drop_ending(END_OF_ROUTE)
    while words:
        machines.append(words.count("a machine", 0, machine_count))
        times.append(words.time("a time"))
    return machines, times
