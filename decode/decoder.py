"""Full decoding: append each operation to its machine, in the chromosome's order."""

import numpy as np

from decode.chromosome import Chromosome, Score
from decode.jit import inline, kernel
from decode.nodes import assign, empty_machines, link, new_nodes
from decode.problem import FLOW_TIME, MAKESPAN, Array, Problem, operation_count
from decode.timing import overrun_of, place

RawScore = tuple[int, int, int]


def score(problem: Problem, chromosome: Chromosome) -> Score:
    return Score(*decode(problem, new_nodes(problem), _writable(chromosome)))


def timed_nodes(problem: Problem, chromosome: Chromosome) -> tuple[Array, Score]:
    """A node for each operation, with its machine, start and end."""
    nodes = new_nodes(problem)
    worth = Score(*decode(problem, nodes, _writable(chromosome)))
    return nodes[: operation_count(problem)], worth


def _writable(chromosome: Chromosome) -> Chromosome:
    # A read-only array is another type to numba, which would compile the kernel again.
    return Chromosome(*(np.require(array, np.int32, ["C", "W", "A"]) for array in chromosome))


@kernel
def decode(problem: Problem, nodes: Array, chromosome: Chromosome) -> RawScore:
    empty_machines(problem, nodes)
    overrun = 0
    for position in range(len(chromosome.order)):
        operation = chromosome.order[position]
        append(problem, nodes, operation, chromosome.choice[operation])
        overrun += nodes[operation].overrun
    flow_time = lateness = makespan = 0
    for index in range(len(problem.jobs)):
        job = problem.jobs[index]
        completion = nodes[last_to_finish(problem, nodes, index)].end
        flow_time += job.weight * (completion - job.release)
        lateness += job.late_weight * max(0, completion - job.due)
        makespan = max(makespan, completion)
    return rank(problem, overrun, lateness, flow_time, makespan)


@inline
def append(problem: Problem, nodes: Array, operation: int, choice: int) -> None:
    node = nodes[operation]
    assign(problem, node, operation, choice)
    link(nodes, operation, nodes[len(problem.operations) + node.machine].previous)
    place(problem, nodes, operation, node.previous)
    node.overrun = overrun_of(problem, nodes, node)


@inline
def last_to_finish(problem: Problem, nodes: Array, job_index: int) -> int:
    """The operation that completes the job."""
    job = problem.jobs[job_index]
    latest = job.first_operation + job.steps - 1
    for operation in range(latest + job.steps, job.first_operation + job.steps * job.lots, job.steps):
        if nodes[operation].end > nodes[latest].end:
            latest = operation
    return latest


@inline
def rank(problem: Problem, overrun: int, lateness: int, flow_time: int, makespan: int) -> RawScore:
    objective = problem.summary[0].objective
    if objective == FLOW_TIME:
        return overrun, lateness, flow_time
    if objective == MAKESPAN:
        return overrun, lateness, makespan
    return overrun, 0, lateness


@inline
def beats(one: RawScore, other: RawScore) -> bool:
    if one[0] != other[0]:
        return one[0] < other[0]
    if one[1] != other[1]:
        return one[1] < other[1]
    return one[2] < other[2]
