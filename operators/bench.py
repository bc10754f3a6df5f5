"""The workbench of operators on whole chromosomes: scratch arrays, and the measures that they share."""

from typing import NamedTuple

import numpy as np

from decode.chromosome import Chromosome, plain_chromosome
from decode.decoder import RawScore, decode, last_to_finish
from decode.jit import inline, routine
from decode.nodes import new_nodes
from decode.problem import Array, Problem, operation_count
from operators.heap import Heap, new_heap
from operators.randomness import below
from operators.registry import Registry

VARIATIONS = Registry()
"""`(problem, bench, genes, stream)`: builds or changes one chromosome in place."""

CROSSOVERS = Registry()
"""`(problem, bench, mother, father, child, stream)`: `child` comes in as a copy of `mother`."""


class Bench(NamedTuple):
    """No array but `work` means anything from one operator to the next."""

    nodes: Array
    keys: Array  # a number an operation
    marks: Array  # a whole number an operation
    loads: Array  # a number a machine
    ready: Heap
    waiting: Heap
    trial: Chromosome
    work: Array  # one counter


def new_bench(problem: Problem) -> Bench:
    count = operation_count(problem)
    return Bench(
        nodes=new_nodes(problem),
        keys=np.zeros(count),
        marks=np.zeros(count, np.int32),
        loads=np.zeros(len(problem.machines), np.int64),
        ready=new_heap(count),
        waiting=new_heap(count),
        trial=plain_chromosome(problem),
        work=np.zeros(1, np.int64),
    )


@routine
def measure(problem: Problem, bench: Bench, genes: Chromosome) -> RawScore:
    """Decode into the bench's nodes."""
    bench.work[0] += len(genes.order) + 8
    return decode(problem, bench.nodes, genes)


@routine
def sort_by_start(bench: Bench, genes: Chromosome) -> None:
    """Of the nearly sorted chromosome last measured. No time changes, but positions come to mean times.

    An operation given another machine then lands among that machine's work of the same time.
    """
    for filled in range(1, len(genes.order)):
        operation, position = genes.order[filled], filled
        while position > 0 and bench.nodes[genes.order[position - 1]].start > bench.nodes[operation].start:
            genes.order[position] = genes.order[position - 1]
            position -= 1
        genes.order[position] = operation
        bench.work[0] += (filled - position) >> 3


@inline
def copy_genes(source: Chromosome, target: Chromosome) -> None:
    for index in range(len(source.order)):
        target.order[index] = source.order[index]
    for index in range(len(source.order)):
        target.choice[index] = source.choice[index]


@inline
def completion(problem: Problem, bench: Bench, job: int) -> int:
    """Of the chromosome last measured."""
    return bench.nodes[last_to_finish(problem, bench.nodes, job)].end


@routine
def measure_loads(problem: Problem, bench: Bench, genes: Chromosome) -> None:
    """Measure, and set each machine's load: the time for which it holds anything."""
    measure(problem, bench, genes)
    for machine in range(len(bench.loads)):
        bench.loads[machine] = 0
    for operation in range(len(genes.order)):
        node = bench.nodes[operation]
        bench.loads[node.machine] += max(0, node.end - max(node.start, bench.nodes[node.previous].peak))


@inline
def lot_start(problem: Problem, operation: int) -> int:
    """The first operation of the same lot."""
    return operation - problem.operations[operation].step


@inline
def has_next_step(problem: Problem, operation: int) -> bool:
    return operation + 1 < len(problem.operations) and problem.operations[operation + 1].step > 0


@inline
def reassign(problem: Problem, genes: Chromosome, operation: int, stream: Array) -> None:
    """To another of its machines, at random, if it has another."""
    options = problem.operations[operation].options
    genes.choice[operation] = (genes.choice[operation] + 1 + below(stream, options - 1)) % options
