"""Entry points that run the variations: one alone, or as a descent."""

import numpy as np

from decode.chromosome import Chromosome
from decode.deadlocks import fit_stays
from decode.deferrals import fit_deferrals
from decode.jit import inline, kernel
from decode.measures import RawScore, beats
from decode.problem import Array, Problem
from operators import construction, dispatching, mutation, neighbours
from operators.genes import machine_of
from operators.randomness import weighted
from operators.scratch import VARIATIONS, Scratch, copy_genes, measure, sort_by_start

__all__ = ["VARIATIONS", "construction", "dispatching", "mutation", "neighbours"]  # which register them

_apply = VARIATIONS.call
_DISPATCH = VARIATIONS.number("dispatch")


@kernel
def vary(problem: Problem, scratch: Scratch, genes: Chromosome, number: int, stream: Array) -> None:
    scratch.work[0] += len(genes.order) >> 3
    _apply(number, (problem, scratch, genes, stream))
    if number != _DISPATCH:  # it sets its own deferrals
        scratch.work[0] += fit_deferrals(problem, scratch.nodes, genes, True)
    else:
        scratch.work[0] += fit_stays(problem, scratch.nodes, genes, True)


@kernel
def descend(
    problem: Problem, scratch: Scratch, genes: Chromosome, wheel: Array, iterations: int, stream: Array
) -> RawScore:
    """Try so many variations drawn from the wheel, keeping each that is no worse; the final score."""
    score = measure(problem, scratch, genes)
    for _ in range(iterations):
        copy_genes(genes, scratch.trial)
        vary(problem, scratch, scratch.trial, weighted(stream, wheel), stream)
        tried = measure(problem, scratch, scratch.trial)
        if not beats(score, tried):
            score = tried
            sort_by_start(problem, scratch, scratch.trial)
            copy_genes(scratch.trial, genes)
    return score


@kernel
def distance(problem: Problem, scratch: Scratch, one: Chromosome, other: Chromosome) -> float:
    """One less the similarity: the share of operations with another machine, or predecessor on it."""
    count = len(one.order)
    _start_machines(scratch)
    for operation in one.order:
        machine = machine_of(problem, one, operation)
        scratch.marks[operation], scratch.loads[machine] = scratch.loads[machine], operation
    _start_machines(scratch)
    different = 0
    for operation in other.order:
        machine = machine_of(problem, other, operation)
        same = (
            one.choice[operation] == other.choice[operation]
            and scratch.marks[operation] == scratch.loads[machine]
        )
        different += not same
        scratch.loads[machine] = operation
    scratch.work[0] += count >> 1
    return different / np.float64(count)


@inline
def _start_machines(scratch: Scratch) -> None:
    for machine in range(len(scratch.loads)):
        scratch.loads[machine] = -1
