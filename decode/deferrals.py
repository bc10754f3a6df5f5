"""Deferrals keep `max_wait`: a step is deferred until the next one can follow it in time.

A deferral is a gene, the time before which its operation does not start. Decoding only obeys it. It is set
here for whole chromosomes, and by `decode.retiming` during a move.
"""

from decode.chromosome import Chromosome
from decode.deadlocks import fit_stays
from decode.decoder import append, begin, deferral_of
from decode.jit import inline, kernel, routine, signed
from decode.nodes import terms_of, unlink
from decode.precedence import bring_awaited_forward
from decode.problem import NO_TEAM, Array, Problem
from decode.teams import unlink_team

LATEST_DEFERRAL = 2**31 - 1
_RAISES_APART, _MOST_RAISES = 3, 40  # before the step is moved, and before its wait is given up


@inline
def needless_wait(problem: Problem, nodes: Array, operation: int) -> int:
    """By how much the operation waits longer than it may. Negative while it has time to spare."""
    node = nodes[operation]
    return node.start - nodes[node.before].end - terms_of(problem, operation).max_wait


@inline
def may_defer(problem: Problem, operation: int) -> bool:
    """False for sentinels too."""
    return operation < len(problem.operations) and terms_of(problem, operation).may_defer != 0


@kernel
def fit_deferrals(problem: Problem, nodes: Array, genes: Chromosome, afresh: bool) -> int:
    """Keep every stay, and every wait that can be kept; `afresh`, from no such genes. Returns the work."""
    count, work = len(genes.order), 0
    for index in range(count, len(genes.choice) if afresh else 0):
        genes.choice[index] = 0
    if problem.summary[0].has_deferrals and problem.summary[0].has_overwait:
        bring_awaited_forward(problem, nodes, genes.order)
        begin(problem, nodes, genes)
        for position in range(count):
            work += append_and_defer(problem, nodes, genes, position)
    return work + fit_stays(problem, nodes, genes, afresh)


@routine
def append_and_defer(problem: Problem, nodes: Array, genes: Chromosome, last: int) -> int:
    """Append the operation at position `last`, going back wherever a step must be deferred. Returns the work.

    A deferral can delay the very step that it waits for, through those listed between the two. Its step is
    then listed right before that one instead.
    """
    count, position, lowest, work = len(genes.order), last, last, 0
    newest = nodes[genes.order[last]]
    newest.raises, newest.settled_deferral = 0, deferral_of(genes, genes.order[last])
    while position <= last:
        operation = genes.order[position]
        append(problem, nodes, genes, operation)
        nodes[operation].slot = position
        position, work, before = position + 1, work + 2, nodes[operation].before
        if not may_defer(problem, before):
            continue
        deferred, excess = nodes[before], needless_wait(problem, nodes, operation)
        if excess <= 0 or deferred.raises > _MOST_RAISES:
            continue
        slot = signed(deferred.slot)
        lowest = min(lowest, slot)
        if slot < position - 2 and deferred.raises >= _RAISES_APART:
            _take_off(nodes, genes, lowest, position)
            _forget_raises(nodes, genes, lowest, last)
            for index in range(slot, position - 2):
                genes.order[index] = genes.order[index + 1]
            genes.order[position - 2], position = before, lowest
        else:
            deferred.raises += 1
            hopeless = deferred.raises > _MOST_RAISES
            genes.choice[count + before] = 0 if hopeless else min(deferred.start + excess, LATEST_DEFERRAL)
            _take_off(nodes, genes, slot, position)
            position = slot
    for position in range(lowest, last + 1):
        node = nodes[genes.order[position]]
        node.settled_deferral, node.raises = node.deferral, node.raises if node.raises > _MOST_RAISES else 0
    return work


@inline
def _take_off(nodes: Array, genes: Chromosome, first: int, end: int) -> None:
    for position in range(end - 1, first - 1, -1):
        operation = genes.order[position]
        unlink(nodes, operation)
        if nodes[operation].team != NO_TEAM:
            unlink_team(nodes, operation)
        for claim in range(nodes[operation].first_claim, nodes[operation].end_claim):
            if nodes[claim].team != NO_TEAM:
                unlink_team(nodes, claim)


@inline
def _forget_raises(nodes: Array, genes: Chromosome, first: int, last: int) -> None:
    """Those since the last operation was appended."""
    for position in range(first, last + 1):
        node = nodes[genes.order[position]]
        if 0 < node.raises <= _MOST_RAISES:
            genes.choice[len(genes.order) + genes.order[position]], node.raises = node.settled_deferral, 0
