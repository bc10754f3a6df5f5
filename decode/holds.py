"""Holds keep `max_wait`: a step is held back until the next one can follow it in time.

A hold is a gene, the time before which its operation does not start. Decoding only obeys it. It is set
here for whole chromosomes, and by `decode.retiming` during a move.
"""

from decode.chromosome import Chromosome
from decode.decoder import append
from decode.jit import inline, kernel, routine
from decode.nodes import empty_lists, terms_of, unlink
from decode.precedence import bring_awaited_forward
from decode.problem import NO_TEAM, Array, Problem
from decode.teams import unlink_team

LATEST_HOLD = 2**31 - 1
_FARTHEST_BACK = 1000  # positions that are decoded again for one hold


@inline
def needless_wait(problem: Problem, nodes: Array, operation: int) -> int:
    """By how much the operation waits longer than it may. Negative while it has time to spare."""
    node = nodes[operation]
    return node.start - nodes[node.before].end - terms_of(problem, operation).max_wait


@inline
def may_hold(problem: Problem, operation: int) -> bool:
    """False for sentinels too."""
    return operation < len(problem.operations) and terms_of(problem, operation).may_hold != 0


@inline
def most_raises(problem: Problem, operation: int) -> int:
    """A hold that has to be raised more often is given up: it delays the very step that it waits for."""
    return 2 + problem.operations[operation].steps_left


@kernel
def fit_holds(problem: Problem, nodes: Array, genes: Chromosome, afresh: bool) -> int:
    """Raise the holds until every wait is kept that can be; `afresh`, from none. Returns the work."""
    count, work = len(genes.order), 0
    if problem.summary[0].has_holds:
        bring_awaited_forward(problem, nodes, genes.order)
        empty_lists(problem, nodes)
        for position in range(count):
            if afresh:
                genes.choice[count + genes.order[position]] = 0
            work += append_and_hold(problem, nodes, genes, position)
    return work


@routine
def append_and_hold(problem: Problem, nodes: Array, genes: Chromosome, last: int) -> int:
    """Append the operation at position `last`, going back wherever a step must be held. Returns the work."""
    count, position, work = len(genes.order), last, 0
    nodes[genes.order[last]].slot, nodes[genes.order[last]].raises = last, 0
    while position <= last:
        operation = genes.order[position]
        append(problem, nodes, genes, operation)
        position, work, held = position + 1, work + 2, nodes[operation].before
        if not may_hold(problem, held) or last - nodes[held].slot > _FARTHEST_BACK:
            continue
        excess, raises_left = (
            needless_wait(problem, nodes, operation),
            most_raises(problem, held) - nodes[held].raises,
        )
        if excess > 0 and raises_left >= 0:
            genes.choice[count + held] = min(nodes[held].start + excess, LATEST_HOLD) if raises_left else 0
            nodes[held].raises += 1
            while position > nodes[held].slot:
                position -= 1
                unlink(nodes, genes.order[position])
                if nodes[genes.order[position]].team != NO_TEAM:
                    unlink_team(nodes, genes.order[position])
    return work
