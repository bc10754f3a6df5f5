"""Full decoding: append each operation to its machine, in the chromosome's order."""

import numpy as np

from decode.chromosome import Chromosome, Score
from decode.jit import inline, kernel, routine
from decode.measures import RawScore, add_up, measure_node, rank
from decode.nodes import assign, empty_lists, is_timed_in_full, link, new_nodes
from decode.precedence import bring_awaited_forward
from decode.problem import NO_TEAM, Array, Problem, operation_count
from decode.teams import assign_team, link_team, team_head
from decode.timing import place


def score(problem: Problem, chromosome: Chromosome) -> Score:
    return Score(*decode(problem, new_nodes(problem), _writable(chromosome)))


def timed_nodes(problem: Problem, chromosome: Chromosome) -> tuple[Array, Score]:
    """A node for each operation, with its machine, start and end."""
    nodes = new_nodes(problem)
    worth = Score(*decode(problem, nodes, _writable(chromosome)))
    return nodes[: operation_count(problem)], worth


def _writable(chromosome: Chromosome) -> Chromosome:
    # A read-only array is another type to numba, which would compile the kernel again.
    return Chromosome(
        np.array(chromosome.order, np.int32), np.require(chromosome.choice, np.int32, ["C", "W", "A"])
    )


@kernel
def decode(problem: Problem, nodes: Array, chromosome: Chromosome) -> RawScore:
    """An order that lists an operation ahead of a job that it comes `after` is mended in place."""
    if len(problem.links):
        bring_awaited_forward(problem, nodes, chromosome.order)
    empty_lists(problem, nodes)
    for position in range(len(chromosome.order)):
        append(problem, nodes, chromosome, chromosome.order[position])
    return rank(problem, add_up(problem, nodes))


@inline
def append(problem: Problem, nodes: Array, genes: Chromosome, operation: int) -> None:
    nodes[operation].deferral = deferral_of(genes, operation)
    time_last(problem, nodes, operation, genes.choice[operation])
    node = nodes[operation]
    link(nodes, operation, node.previous)
    if node.team != NO_TEAM:
        link_team(nodes, operation, node.team_previous)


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
    place(problem, nodes, operation, node.previous, True)
    measure_node(problem, nodes, operation, True)
