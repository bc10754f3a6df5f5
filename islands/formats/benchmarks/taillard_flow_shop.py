"""Taillard's flow shop: a line of times for each machine, which all jobs visit in that order."""

from islands.formats.benchmarks.lines import (
    Line,
    Reading,
    Words,
    expect_end,
    label,
    machine_id,
    read_header,
    take_lines,
)
from islands.model.instance import Instance, Job, Machine, Operation

NAME = "Taillard flow shop"


def read(lines: list[Line]) -> Reading:
    job_count, machine_count, _ = read_header(lines[0])  # then come a seed and bounds
    first = 2 if len(lines) > 1 and label(lines[1]) == "times" else 1
    machine_lines = lines[first : first + machine_count]
    rows = [Words(line).times(job_count, "a time") for line in machine_lines]
    take_lines(lines, first, machine_count, "times, one for each machine")
    expect_end(lines, first + machine_count)
    ids = [machine_id(position) for position in range(machine_count)]
    jobs = [
        Job(f"J{number}", [Operation({name: time}) for name, time in zip(ids, times, strict=True)])
        for number, times in enumerate(zip(*rows, strict=True), 1)
    ]
    return Reading(Instance([Machine(name) for name in ids], jobs), machine_lines, [], lines_are_steps=True)
