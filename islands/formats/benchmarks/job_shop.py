"""The job shop format: a line for each job, of `machine time` pairs."""

from islands.formats.benchmarks.lines import (
    Line,
    Reading,
    Words,
    expect_end,
    machine_id,
    read_header,
    take_lines,
)
from islands.model.instance import Instance, Job, Machine, Operation

NAME = "job shop"

END_OF_ROUTE = ["-1", "-1"]  # how Da Col and Teppan close a line


def read(lines: list[Line]) -> Reading:
    job_count, machine_count, rest = read_header(lines[0])
    rest.finish()
    ids = [machine_id(position) for position in range(machine_count)]
    job_lines = lines[1 : 1 + job_count]
    jobs = [Job(f"J{number}", _route(Words(line), ids)) for number, line in enumerate(job_lines, 1)]
    take_lines(lines, 1, job_count, "jobs")
    expect_end(lines, 1 + job_count)
    return Reading(Instance([Machine(name) for name in ids], jobs), job_lines, [])


def _route(words: Words, ids: list[str]) -> list[Operation]:
    route = []
    words.drop_ending(END_OF_ROUTE)
    while words:
        machine = words.count("a machine", 0, len(ids) - 1)
        route.append(Operation({ids[machine]: words.time("a time")}))
    return route
