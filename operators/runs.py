"""Listing the lots of batch runs so that the decoder forms those runs."""

from decode.chromosome import Chromosome
from decode.decoder import append
from decode.jit import kernel
from decode.nodes import empty_machines
from decode.problem import Array, Problem
from operators.genes import shift_gene


@kernel
def lead_with_latest(problem: Problem, nodes: Array, genes: Chromosome, runs: Array) -> None:
    """A run waits only for the lot listed first, so list each run's lots from the last to be ready.

    `runs` numbers the positions of the order; a run's lots are neighbours with one number.
    """
    empty_machines(problem, nodes)
    for position in range(len(genes.order)):
        latest, other = position, position + 1
        while other < len(runs) and runs[other] == runs[position]:
            ready = nodes[nodes[genes.order[other]].before].end
            if ready > nodes[nodes[genes.order[latest]].before].end:
                latest = other
            other += 1
        shift_gene(genes, latest, position)
        append(problem, nodes, genes.order[position], genes.choice[genes.order[position]])
