"""Taillard's job shop: a block of times and a block of machines, each with a line for each job."""

from islands.formats.benchmarks.lines import (
    LayoutError,
    Line,
    Reading,
    Words,
    expect_end,
    label,
    machine_id,
    numbered_ids,
    read_header,
    take_lines,
)
from islands.model.instance import Instance, Job, Machine, Operation

NAME = "Taillard job shop"

_OPEN_SHOP = (
    'Taillard heads his open shops "processing times", but the file is read as a job shop, '
    "with each job's steps in the order given; head the block Times if that is meant"
)


def read(lines: list[Line]) -> Reading:
    job_count, machine_count, _ = read_header(lines[0])  # then come seeds and bounds
    blocks: dict[str, list[Line]] = {}
    first, warnings = 1, []
    for _ in range(2):
        name = "machines" if "times" in blocks else "times"
        if first < len(lines) and (stated := label(lines[first])):
            if stated in blocks:
                raise LayoutError(lines[first].number, f"a second block of {stated}; head this one {name}")
            if "processing" in lines[first].text.lower():
                warnings.append(f"line {lines[first].number}: {_OPEN_SHOP}")
            name, first = stated, first + 1
        blocks[name] = take_lines(lines, first, job_count, name)
        first += job_count
    times = [Words(line).times(machine_count, "a time") for line in blocks["times"]]
    routes = [_route(Words(line), machine_count) for line in blocks["machines"]]
    expect_end(lines, first)
    ids = numbered_ids(routes, blocks["machines"], machine_count)
    jobs = [
        Job(f"J{number}", [Operation({ids[machine]: time}) for machine, time in zip(*job, strict=True)])
        for number, job in enumerate(zip(routes, times, strict=True), 1)
    ]
    machines = [Machine(machine_id(position)) for position in range(machine_count)]
    return Reading(Instance(machines, jobs), blocks["times"], warnings)


def _route(words: Words, machine_count: int) -> list[int]:
    route = [words.count("a machine", 0, machine_count) for _ in range(machine_count)]
    words.finish()
    # This is also what tells the blocks apart where they have no headings.
    if len(set(route)) < machine_count:
        raise LayoutError(words.line, "a machine is listed twice; in this layout a job visits each one once")
    return route
