"""Building a chromosome: an assignment rule chooses machines, then a sequencing rule the order."""

import math

from decode.chromosome import Chromosome
from decode.jit import inline, routine
from decode.nodes import option_of
from decode.problem import NEVER, Array, Problem
from operators.heap import pop, push, size
from operators.randomness import below, uniform
from operators.scratch import VARIATIONS, Scratch, has_next_step


@VARIATIONS.register("RA", "assignment")
@routine
def random_assignment(problem: Problem, scratch: Scratch, genes: Chromosome, stream: Array) -> None:
    """Each operation takes a random one of its machines."""
    for operation in range(len(genes.order)):
        genes.choice[operation] = below(stream, problem.operations[operation].options)


@VARIATIONS.register("SPTA", "assignment")
@routine
def shortest_time_assignment(problem: Problem, scratch: Scratch, genes: Chromosome, stream: Array) -> None:
    """Each operation takes its fastest machine."""
    for operation in range(len(genes.order)):
        genes.choice[operation] = _among_equals(problem, operation, 0, stream)


@VARIATIONS.register("LPTA", "assignment")
@routine
def longest_time_assignment(problem: Problem, scratch: Scratch, genes: Chromosome, stream: Array) -> None:
    """Each operation takes its slowest machine."""
    for operation in range(len(genes.order)):
        slowest = problem.operations[operation].options - 1
        genes.choice[operation] = _among_equals(problem, operation, slowest, stream)


@VARIATIONS.register("MMWA", "assignment")
@routine
def least_workload_assignment(problem: Problem, scratch: Scratch, genes: Chromosome, stream: Array) -> None:
    """In random order, each operation takes the machine whose workload it leaves lowest."""
    for machine in range(len(scratch.loads)):
        scratch.loads[machine] = 0
    for operation in range(len(genes.order)):
        push(scratch.ready, uniform(stream), operation)
    while size(scratch.ready) > 0:
        operation, lowest = pop(scratch.ready), NEVER
        for choice in range(problem.operations[operation].options):
            option = option_of(problem, operation, choice)
            if scratch.loads[option.machine] + option.duration < lowest:
                lowest, genes.choice[operation] = scratch.loads[option.machine] + option.duration, choice
        scratch.loads[option_of(problem, operation, genes.choice[operation]).machine] = lowest


@VARIATIONS.register("RS", "sequencing")
@routine
def random_sequence(problem: Problem, scratch: Scratch, genes: Chromosome, stream: Array) -> None:
    """A random order."""
    for operation in range(len(genes.order)):
        earlier = scratch.keys[operation - 1] if problem.operations[operation].step > 0 else 0.0
        scratch.keys[operation] = earlier - math.log(uniform(stream))
    order_by_keys(problem, scratch, genes)


@VARIATIONS.register("SPTS", "sequencing")
@routine
def shortest_time_sequence(problem: Problem, scratch: Scratch, genes: Chromosome, stream: Array) -> None:
    """Of the operations that can come next, the shortest."""
    for operation in range(len(genes.order)):
        scratch.keys[operation] = _duration(problem, genes, operation) + uniform(stream)
    order_by_keys(problem, scratch, genes)


@VARIATIONS.register("MNOR", "sequencing")
@routine
def most_operations_sequence(problem: Problem, scratch: Scratch, genes: Chromosome, stream: Array) -> None:
    """Next is the lot with the most operations remaining."""
    for operation in range(len(genes.order)):
        scratch.keys[operation] = uniform(stream) - (problem.operations[operation].steps_left + 1)
    order_by_keys(problem, scratch, genes)


@VARIATIONS.register("MWR", "sequencing")
@routine
def most_work_sequence(problem: Problem, scratch: Scratch, genes: Chromosome, stream: Array) -> None:
    """Next is the lot with the most processing time remaining."""
    remaining = 0
    for operation in range(len(genes.order) - 1, -1, -1):
        remaining = remaining * has_next_step(problem, operation) + _duration(problem, genes, operation)
        scratch.keys[operation] = uniform(stream) - remaining
    order_by_keys(problem, scratch, genes)


@routine
def order_by_keys(problem: Problem, scratch: Scratch, genes: Chromosome) -> None:
    """Again and again, list the operation with the smallest key among those that can come next."""
    for operation in range(len(genes.order)):
        if problem.operations[operation].step == 0:
            push(scratch.ready, scratch.keys[operation], operation)
    for position in range(len(genes.order)):
        operation = pop(scratch.ready)
        genes.order[position] = operation
        if has_next_step(problem, operation):
            push(scratch.ready, scratch.keys[operation + 1], operation + 1)
    scratch.work[0] += 4 * len(genes.order)


@inline
def _duration(problem: Problem, genes: Chromosome, operation: int) -> int:
    return option_of(problem, operation, genes.choice[operation]).duration


@inline
def _among_equals(problem: Problem, operation: int, choice: int, stream: Array) -> int:
    """A random one of the options that take as long as `choice`."""
    duration, equals = option_of(problem, operation, choice).duration, 0
    for other in range(problem.operations[operation].options):
        if option_of(problem, operation, other).duration == duration:
            equals += 1
            if below(stream, equals) == 0:
                choice = other
    return choice
