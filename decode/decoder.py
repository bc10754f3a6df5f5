"""Full decoding: append each operation to its machine, in the chromosome's order."""

import numpy as np

from decode.chromosome import Chromosome, Score
from decode.claims import assign_claim, last_in_team
from decode.jit import inline, kernel, routine
from decode.measures import RawScore, add_up, measure_node, rank
from decode.nodes import assign, empty_lists, is_timed_in_full, link, new_nodes
from decode.precedence import bring_awaited_forward
from decode.problem import NO_OPERATION, NO_TEAM, Array, Problem, operation_count
from decode.stays import set_arrival
from decode.teams import assign_team, link_team, team_head
from decode.timing import place

_MOST_PASSES = 8  # in which arrivals are raised


def score(problem: Problem, chromosome: Chromosome) -> Score:
    return Score(*decode(problem, new_nodes(problem), _writable(chromosome)))


def timed_nodes(problem: Problem, chromosome: Chromosome) -> tuple[Array, Score]:
    """A node for each operation, with its machine, start and end."""
    nodes = new_nodes(problem)
    worth = Score(*decode(problem, nodes, _writable(chromosome)))
    return nodes[: operation_count(problem)], worth


def _writable(chromosome: Chromosome) -> Chromosome:
    # A read-only array is another type to numba, which would compile the kernel again.
    return Chromosome(np.array(chromosome.order, np.int32), np.array(chromosome.choice, np.int32))


def sort_by_start(problem: Problem, nodes: Array, genes: Chromosome) -> Score:
    """Decode, and make positions mean times. That changes no time, or it is left undone."""
    worth, order = Score(*decode(problem, nodes, genes)), genes.order
    given, starts = order.copy(), nodes["start"][: len(order)].copy()
    order[:] = order[np.argsort(starts[order], kind="stable")]
    if problem.summary["has_setters"][0]:  # a setup lies ahead of its operation's start
        trial = genes.copy()
        if decode(problem, nodes, trial) != worth or (nodes["start"][: len(order)] != starts).any():
            order[:] = given
            decode(problem, nodes, genes)
    return worth


@kernel
def decode(problem: Problem, nodes: Array, chromosome: Chromosome) -> RawScore:
    """Two things are mended in place: an operation that is listed ahead of a job that it comes `after`, and
    an arrival that is too early.
    """
    if len(problem.links):
        bring_awaited_forward(problem, nodes, chromosome.order)
    for passes in range(_MOST_PASSES + 1):
        begin(problem, nodes, chromosome)
        raises, has_raised = problem.summary[0].has_stays and passes < _MOST_PASSES, False
        for position in range(len(chromosome.order)):
            operation = chromosome.order[position]
            append(problem, nodes, chromosome, operation)
            if raises and nodes[operation].clash:
                has_raised = True
                arrive(problem, nodes, chromosome, operation)
        if not has_raised:
            break
    return rank(problem, add_up(problem, nodes))


@inline
def begin(problem: Problem, nodes: Array, genes: Chromosome) -> None:
    """Before the first `append`."""
    empty_lists(problem, nodes)
    count = len(genes.order)
    for operation in range(count if problem.summary[0].has_stays else 0):
        nodes[operation].arrival = genes.choice[2 * count + operation]


@inline
def arrive(problem: Problem, nodes: Array, genes: Chromosome, operation: int) -> None:
    """End its lot's stay when the operation, which has just been appended, starts."""
    set_arrival(problem, nodes, operation, nodes[operation].start)
    genes.choice[2 * len(genes.order) + operation] = nodes[operation].arrival


@inline
def append(problem: Problem, nodes: Array, genes: Chromosome, operation: int) -> None:
    nodes[operation].deferral = deferral_of(genes, operation)
    time_last(problem, nodes, operation, genes.choice[operation])
    node = nodes[operation]
    link(nodes, operation, node.previous)
    if node.team != NO_TEAM:
        link_team(nodes, operation, node.team_previous)
    for claim in range(node.first_claim, node.end_claim):
        if nodes[claim].team != NO_TEAM:
            link_team(nodes, claim, nodes[claim].team_previous)


@inline
def deferral_of(genes: Chromosome, operation: int) -> int:
    return genes.choice[len(genes.order) + operation] if len(genes.choice) > len(genes.order) else 0


@inline
def time_last(problem: Problem, nodes: Array, operation: int, choice: int) -> None:
    """Time the operation behind all that its machine and its team have so far, without linking it."""
    node = nodes[operation]
    assign(problem, node, operation, choice)
    node.previous = nodes[len(problem.operations) + node.machine].previous
    if is_timed_in_full(problem):
        _time_last_in_full(problem, nodes, operation)
    else:
        place(problem, nodes, operation, node.previous, False)
        measure_node(problem, nodes, operation, False)


@routine
def _time_last_in_full(problem: Problem, nodes: Array, operation: int) -> None:
    node = nodes[operation]
    assign_team(problem, node, operation)
    if node.team != NO_TEAM:
        node.team_previous = nodes[team_head(problem, node.team)].team_previous
    for index in range(node.first_claim, node.end_claim):
        claim = nodes[index]
        assign_claim(problem, nodes, claim)
        if claim.team != NO_TEAM:
            own, head = last_in_team(nodes, operation, claim.team, index), team_head(problem, claim.team)
            claim.team_previous = nodes[head].team_previous if own == NO_OPERATION else own
    place(problem, nodes, operation, node.previous, True)
    measure_node(problem, nodes, operation, True)
