"""Mutations, which the ILS uses as perturbations."""

from decode.chromosome import Chromosome
from decode.jit import routine
from decode.problem import Array, Problem
from operators.construction import order_by_keys
from operators.genes import farthest, machine_of, set_size, shift_gene, unload
from operators.randomness import below, uniform
from operators.scratch import VARIATIONS, Scratch, measure_loads, reassign


@VARIATIONS.register("ROAM", "mutation")
@routine
def roam(problem: Problem, scratch: Scratch, genes: Chromosome, stream: Array) -> None:
    """Random operations go to another of their machines."""
    for _ in range(set_size(stream)):
        reassign(problem, genes, below(stream, len(genes.order)), stream)


@VARIATIONS.register("IOAM", "mutation")
@routine
def ioam(problem: Problem, scratch: Scratch, genes: Chromosome, stream: Array) -> None:
    """Operations go from the most loaded machine to the least loaded one that can take them."""
    measure_loads(problem, scratch, genes)
    for _ in range(set_size(stream)):
        chosen, highest, ties = -1, -1, 0
        for operation in range(len(genes.order)):
            load = scratch.loads[machine_of(problem, genes, operation)]
            if problem.operations[operation].options > 1 and load >= highest:
                highest, ties = load, ties + 1 if load == highest else 1
                chosen = operation if below(stream, ties) == 0 else chosen
        if chosen >= 0:
            unload(problem, scratch, genes, chosen)


@VARIATIONS.register("OSSM", "mutation")
@routine
def ossm(problem: Problem, scratch: Scratch, genes: Chromosome, stream: Array) -> None:
    """Random operations shift to random places between their lot's other steps."""
    for _ in range(set_size(stream)):
        source = below(stream, len(genes.order))
        low, high = farthest(problem, genes, source, -1), farthest(problem, genes, source, 1)
        shift_gene(genes, source, low + below(stream, high - low + 1))


@VARIATIONS.register("shift_job", "mutation")
@routine
def shift_job(problem: Problem, scratch: Scratch, genes: Chromosome, stream: Array) -> None:
    """A whole job, with all its lots, shifts to an earlier or a later time."""
    job = below(stream, len(problem.jobs))
    offset = (2 * uniform(stream) - 1) * min(len(genes.order), 16 * len(problem.machines))
    for position, operation in enumerate(genes.order):
        scratch.keys[operation] = position + offset * (problem.operations[operation].job == job)
    order_by_keys(problem, scratch, genes)
