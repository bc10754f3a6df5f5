"""Entry points that run the variations: one alone, as a descent, or as a perturbation."""

import numpy as np

from decode.chromosome import Chromosome
from decode.decoder import RawScore, beats
from decode.jit import inline, kernel
from decode.problem import Array, Problem
from operators import construction, mutation, neighbours
from operators.bench import VARIATIONS, Bench, copy_genes, measure, sort_by_start
from operators.genes import machine_of
from operators.randomness import weighted

__all__ = ["VARIATIONS", "construction", "descend", "distance", "mutation", "neighbours", "perturb", "vary"]

_apply = VARIATIONS.call

_MOST_KICKS = 200  # some chromosomes cannot be moved as far as asked


@kernel
def vary(problem: Problem, bench: Bench, genes: Chromosome, number: int, stream: Array) -> None:
    bench.work[0] += len(genes.order) >> 3
    _apply(number, (problem, bench, genes, stream))


@kernel
def descend(
    problem: Problem, bench: Bench, genes: Chromosome, wheel: Array, iterations: int, stream: Array
) -> RawScore:
    """Try so many variations drawn from the wheel, keeping each that is no worse; the final score."""
    score = measure(problem, bench, genes)
    for _ in range(iterations):
        copy_genes(genes, bench.trial)
        vary(problem, bench, bench.trial, weighted(stream, wheel), stream)
        tried = measure(problem, bench, bench.trial)
        if not beats(score, tried):
            score = tried
            sort_by_start(bench, bench.trial)
            copy_genes(bench.trial, genes)
    return score


@kernel
def perturb(
    problem: Problem, bench: Bench, genes: Chromosome, wheel: Array, far: float, stream: Array
) -> int:
    """The paper's PO: vary until the `distance` from the start is at least `far`; the last variation."""
    copy_genes(genes, bench.trial)
    number = 0
    for _ in range(_MOST_KICKS):
        number = weighted(stream, wheel)
        vary(problem, bench, genes, number, stream)
        if distance(problem, bench, genes, bench.trial) >= far:
            break
    return number


@kernel
def distance(problem: Problem, bench: Bench, one: Chromosome, other: Chromosome) -> float:
    """One less the similarity: the share of operations with another machine, or predecessor on it."""
    count = len(one.order)
    _start_machines(bench)
    for operation in one.order:
        machine = machine_of(problem, one, operation)
        bench.marks[operation], bench.loads[machine] = bench.loads[machine], operation
    _start_machines(bench)
    different = 0
    for operation in other.order:
        machine = machine_of(problem, other, operation)
        same = (
            one.choice[operation] == other.choice[operation]
            and bench.marks[operation] == bench.loads[machine]
        )
        different += not same
        bench.loads[machine] = operation
    bench.work[0] += count >> 1
    return different / np.float64(count)


@inline
def _start_machines(bench: Bench) -> None:
    for machine in range(len(bench.loads)):
        bench.loads[machine] = -1
