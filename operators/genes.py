"""Picking genes and shifting them in the list, for the mutations and the paper's local searches."""

from decode.chromosome import Chromosome
from decode.jit import inline, routine
from decode.nodes import option_of
from decode.problem import NEVER, Array, Problem
from operators.randomness import below
from operators.scratch import Scratch, completion, lot_start

_LARGEST_SET = 3
_CONTESTANTS = 3


@inline
def set_size(stream: Array) -> int:
    """How many operations make "a set of operations", which the paper leaves open."""
    return 1 + below(stream, 1 + below(stream, _LARGEST_SET))


@inline
def machine_of(problem: Problem, genes: Chromosome, operation: int) -> int:
    return option_of(problem, operation, genes.choice[operation]).machine


@inline
def position_of(genes: Chromosome, operation: int) -> int:
    position = 0
    while genes.order[position] != operation:
        position += 1
    return position


@inline
def shift_gene(genes: Chromosome, source: int, target: int) -> None:
    operation, step = genes.order[source], 1 if target > source else -1
    for position in range(source, target, step):
        genes.order[position] = genes.order[position + step]
    genes.order[target] = operation


@routine
def farthest(problem: Problem, genes: Chromosome, position: int, direction: int) -> int:
    """How far the gene can shift, left (-1) or right (1), before it meets a step of its own lot."""
    lot = lot_start(problem, genes.order[position])
    while 0 <= position + direction < len(genes.order):
        if lot_start(problem, genes.order[position + direction]) == lot:
            break
        position += direction
    return position


@routine
def pass_neighbour(problem: Problem, genes: Chromosome, operation: int, direction: int) -> bool:
    """Shift the gene past the next one of its machine that way; False if its lot is in the way."""
    source, machine = position_of(genes, operation), machine_of(problem, genes, operation)
    for target in range(
        source + direction, farthest(problem, genes, source, direction) + direction, direction
    ):
        if machine_of(problem, genes, genes.order[target]) == machine:
            shift_gene(genes, source, target)
            return True
    return False


@routine
def late_job(problem: Problem, scratch: Scratch, stream: Array) -> int:
    """The last to complete of a few random jobs, in the chromosome last measured."""
    latest = below(stream, len(problem.jobs))
    for _ in range(_CONTESTANTS - 1):
        job = below(stream, len(problem.jobs))
        if completion(problem, scratch, job) > completion(problem, scratch, latest):
            latest = job
    return latest


@inline
def operation_of(problem: Problem, index: int, stream: Array) -> int:
    job = problem.jobs[index]
    return job.first_operation + below(stream, job.operations)


@routine
def loaded_operation(scratch: Scratch, count: int, stream: Array) -> int:
    """Of a few random operations, the one on the most loaded machine, by `measure_loads`."""
    chosen = below(stream, count)
    for _ in range(_CONTESTANTS - 1):
        operation = below(stream, count)
        if scratch.loads[scratch.nodes[operation].machine] > scratch.loads[scratch.nodes[chosen].machine]:
            chosen = operation
    return chosen


@routine
def unload(problem: Problem, scratch: Scratch, genes: Chromosome, operation: int) -> None:
    """Send the operation to the least loaded of its other machines, and update the loads."""
    old = best = genes.choice[operation]
    lowest = NEVER
    for choice in range(problem.operations[operation].options):
        load = scratch.loads[option_of(problem, operation, choice).machine]
        if choice != old and load < lowest:
            best, lowest = choice, load
    source, target = option_of(problem, operation, old), option_of(problem, operation, best)
    scratch.loads[source.machine] -= source.duration
    scratch.loads[target.machine] += target.duration
    genes.choice[operation] = best
