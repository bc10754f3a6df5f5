"""Scratch arrays for operators on whole chromosomes, and the measures that they share."""

from typing import NamedTuple

import numpy as np

from decode.by_reference import by_reference
from decode.chromosome import Chromosome, plain_chromosome
from decode.claims import waits_for_setup
from decode.decoder import decode
from decode.jit import inline, routine
from decode.measures import RawScore, last_to_finish
from decode.nodes import new_nodes
from decode.problem import Array, Problem, operation_count
from operators.heap import Heap, new_heap
from operators.randomness import below
from operators.registry import Registry

VARIATIONS = Registry()
"""`(problem, scratch, genes, stream)`: builds or changes one chromosome in place."""

CROSSOVERS = Registry()
"""`(problem, scratch, parents, child, stream)`: `child` comes in as a copy of the mother."""


class Parents(NamedTuple):
    mother: Chromosome
    father: Chromosome


@by_reference
class Scratch(NamedTuple):
    """No array but `work` means anything from one operator to the next."""

    nodes: Array
    keys: Array  # a number an operation
    marks: Array  # a whole number an operation
    loads: Array  # a number a machine
    ready: Heap
    waiting: Heap
    trial: Chromosome
    work: Array  # one counter


def new_scratch(problem: Problem) -> Scratch:
    count = operation_count(problem)
    return Scratch(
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
def measure(problem: Problem, scratch: Scratch, genes: Chromosome) -> RawScore:
    """Decode into the scratch nodes."""
    scratch.work[0] += len(genes.order) + 8
    return decode(problem, scratch.nodes, genes)


@routine
def sort_by_start(problem: Problem, scratch: Scratch, genes: Chromosome) -> None:
    """Of the nearly sorted chromosome last measured. No time changes, but positions come to mean times.

    An operation given another machine then lands among that machine's work of the same time.
    """
    for filled in range(1, len(genes.order)):
        operation, position = genes.order[filled], filled
        while (
            position > 0 and scratch.nodes[genes.order[position - 1]].start > scratch.nodes[operation].start
        ):
            if problem.summary[0].has_setters and waits_for_setup(
                scratch.nodes, operation, genes.order[position - 1]
            ):
                break
            genes.order[position] = genes.order[position - 1]
            position -= 1
        genes.order[position] = operation
        scratch.work[0] += (filled - position) >> 3


@inline
def copy_genes(source: Chromosome, target: Chromosome) -> None:
    for index in range(len(source.order)):
        target.order[index] = source.order[index]
    for index in range(len(source.choice)):
        target.choice[index] = source.choice[index]


@inline
def completion(problem: Problem, scratch: Scratch, job: int) -> int:
    """Of the chromosome last measured."""
    return scratch.nodes[last_to_finish(problem, scratch.nodes, job)].end


@routine
def measure_loads(problem: Problem, scratch: Scratch, genes: Chromosome) -> None:
    """Measure, and set each machine's load: the time for which it holds anything."""
    measure(problem, scratch, genes)
    for machine in range(len(scratch.loads)):
        scratch.loads[machine] = 0
    for operation in range(len(genes.order)):
        node = scratch.nodes[operation]
        scratch.loads[node.machine] += max(0, node.end - max(node.start, scratch.nodes[node.previous].peak))


@inline
def lot_start(problem: Problem, operation: int) -> int:
    """The first operation of the same lot."""
    return operation - problem.operations[operation].step


@inline
def has_next_step(problem: Problem, operation: int) -> bool:
    return problem.operations[operation].steps_left > 0


@inline
def reassign(problem: Problem, genes: Chromosome, operation: int, stream: Array) -> None:
    """To another of its machines, at random, if it has another."""
    options = problem.operations[operation].options
    genes.choice[operation] = (genes.choice[operation] + 1 + below(stream, options - 1)) % options
