"""The steps of the paper's local searches. `variation.descend` repeats one and keeps what is no worse."""

from decode.chromosome import Chromosome
from decode.jit import inline, routine
from decode.measures import beats, last_to_finish
from decode.problem import UNIT, Array, Problem
from operators.genes import (
    farthest,
    late_job,
    loaded_operation,
    machine_of,
    operation_of,
    pass_neighbour,
    set_size,
    shift_gene,
    unload,
)
from operators.randomness import below
from operators.scratch import VARIATIONS, Scratch, measure, measure_loads, reassign


@VARIATIONS.register("gene_movement", "local search")
@routine
def gene_movement(problem: Problem, scratch: Scratch, genes: Chromosome, stream: Array) -> None:
    """Operations of a job that completes late pass their machine neighbour, left or right."""
    measure(problem, scratch, genes)
    job = late_job(problem, scratch, stream)
    for _ in range(set_size(stream)):
        pass_neighbour(problem, genes, operation_of(problem, job, stream), 2 * below(stream, 2) - 1)


@VARIATIONS.register("grouping", "local search")
@routine
def grouping(problem: Problem, scratch: Scratch, genes: Chromosome, stream: Array) -> None:
    """Lots of one step on one oven or cell are listed together, as far as it holds them."""
    for position in range(len(genes.order)):
        operation = genes.order[position]
        several = problem.jobs[problem.operations[operation].job].lots > 1
        if several and problem.machines[machine_of(problem, genes, operation)].kind != UNIT:
            _fetch_sibling(problem, scratch, genes, position)


@VARIATIONS.register("intelligent_assignment", "local search")
@routine
def intelligent_assignment(problem: Problem, scratch: Scratch, genes: Chromosome, stream: Array) -> None:
    """Operations on heavily loaded machines go to the least loaded that can take them."""
    measure_loads(problem, scratch, genes)
    for _ in range(set_size(stream)):
        unload(problem, scratch, genes, loaded_operation(scratch, len(genes.order), stream))


@VARIATIONS.register("SO1", "local search")
@routine
def so1(problem: Problem, scratch: Scratch, genes: Chromosome, stream: Array) -> None:
    """Random operations pass their machine neighbour: left, or right if blocked."""
    for _ in range(set_size(stream)):
        _resequence(problem, genes, below(stream, len(genes.order)))


@VARIATIONS.register("SO2", "local search")
@routine
def so2(problem: Problem, scratch: Scratch, genes: Chromosome, stream: Array) -> None:
    """As SO1, with operations of a job that completes late."""
    measure(problem, scratch, genes)
    job = late_job(problem, scratch, stream)
    for _ in range(set_size(stream)):
        _resequence(problem, genes, operation_of(problem, job, stream))


@VARIATIONS.register("SO3", "local search")
@routine
def so3(problem: Problem, scratch: Scratch, genes: Chromosome, stream: Array) -> None:
    """As SO1, with the steps of the lot that completes a late job, from the first to a random one."""
    measure(problem, scratch, genes)
    last = last_to_finish(problem, scratch.nodes, late_job(problem, scratch, stream))
    steps = problem.operations[last].step + 1
    for operation in range(last + 1 - steps, last + 1 - below(stream, steps)):
        _resequence(problem, genes, operation)


@VARIATIONS.register("AO1", "local search")
@routine
def ao1(problem: Problem, scratch: Scratch, genes: Chromosome, stream: Array) -> None:
    """Random operations change machine, and are resequenced there if that alone is no better."""
    count = min(set_size(stream), len(genes.order))
    for index in range(count):
        scratch.marks[index] = below(stream, len(genes.order))
    _reassign_picked(problem, scratch, genes, count, stream)


@VARIATIONS.register("AO2", "local search")
@routine
def ao2(problem: Problem, scratch: Scratch, genes: Chromosome, stream: Array) -> None:
    """As AO1, with operations on heavily loaded machines."""
    measure_loads(problem, scratch, genes)
    count = min(set_size(stream), len(genes.order))
    for index in range(count):
        scratch.marks[index] = loaded_operation(scratch, len(genes.order), stream)
    _reassign_picked(problem, scratch, genes, count, stream)


@VARIATIONS.register("AO3", "local search")
@routine
def ao3(problem: Problem, scratch: Scratch, genes: Chromosome, stream: Array) -> None:
    """As AO1, with operations of a job that completes late."""
    measure(problem, scratch, genes)
    job, count = late_job(problem, scratch, stream), min(set_size(stream), len(genes.order))
    for index in range(count):
        scratch.marks[index] = operation_of(problem, job, stream)
    _reassign_picked(problem, scratch, genes, count, stream)


@inline
def _resequence(problem: Problem, genes: Chromosome, operation: int) -> None:
    if not pass_neighbour(problem, genes, operation, -1):
        pass_neighbour(problem, genes, operation, 1)


@routine
def _reassign_picked(
    problem: Problem, scratch: Scratch, genes: Chromosome, count: int, stream: Array
) -> None:
    before = measure(problem, scratch, genes)
    for index in range(count):
        reassign(problem, genes, scratch.marks[index], stream)
    if not beats(measure(problem, scratch, genes), before):
        for index in range(count):
            _resequence(problem, genes, scratch.marks[index])


@inline
def _fetch_sibling(problem: Problem, scratch: Scratch, genes: Chromosome, position: int) -> None:
    """Bring the next lot of this step on this machine to right behind it, if it is ready and fits."""
    operation = genes.order[position]
    entry, machine = problem.operations[operation], machine_of(problem, genes, operation)
    room = problem.machines[machine].capacity - entry.portions
    first = position
    while first > 0 and _siblings(problem, genes, genes.order[first - 1], operation):
        first -= 1
        room -= problem.operations[genes.order[first]].portions
    for source in range(position + 1, len(genes.order)):
        other = genes.order[source]
        fits = _siblings(problem, genes, other, operation) and problem.operations[other].portions <= room
        if fits and farthest(problem, genes, source, -1) <= position + 1:
            shift_gene(genes, source, position + 1)
            break
    scratch.work[0] += (len(genes.order) - position) >> 4


@inline
def _siblings(problem: Problem, genes: Chromosome, one: int, other: int) -> bool:
    entry, other_entry = problem.operations[one], problem.operations[other]
    same_step = entry.job == other_entry.job and entry.step == other_entry.step
    return same_step and machine_of(problem, genes, one) == machine_of(problem, genes, other)
