"""Listing the lots of batch runs so that the decoder forms those runs."""

from decode.chromosome import Chromosome
from decode.decoder import append, begin, deferral_of
from decode.jit import inline, kernel
from decode.problem import Array, Problem
from decode.timing import readiness
from operators.genes import shift_gene


@kernel
def lead_with_latest(problem: Problem, nodes: Array, genes: Chromosome, runs: Array) -> None:
    """A run waits only for the lot listed first, so list each run's lots from the last to be ready.

    `runs` numbers the positions of the order; a run's lots are neighbours with one number.
    """
    begin(problem, nodes, genes)
    for position in range(len(genes.order)):
        latest, other = position, position + 1
        while other < len(runs) and runs[other] == runs[position]:
            if _ready(problem, nodes, genes, other) > _ready(problem, nodes, genes, latest):
                latest = other
            other += 1
        shift_gene(genes, latest, position)
        append(problem, nodes, genes, genes.order[position])


@inline
def _ready(problem: Problem, nodes: Array, genes: Chromosome, position: int) -> int:
    operation = genes.order[position]
    nodes[operation].deferral = deferral_of(genes, operation)
    return readiness(problem, nodes, operation)[0]
