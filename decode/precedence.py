"""`after` in the order: an operation is listed behind the last steps of the jobs that it waits for."""

from decode.jit import inline, routine, signed
from decode.nodes import terms_of
from decode.problem import Array, Problem

_UNLISTED, _LISTED = 0, 1


@routine
def bring_awaited_forward(problem: Problem, nodes: Array, order: Array) -> None:
    """List whatever an operation waits for ahead of it. An order that already does so is left as it is.

    So no crossover or mutation needs to know the rule. It borrows fields of the nodes, to be decoded next.
    """
    count, listed = len(order), 0
    for operation in range(count):
        nodes[operation].window = _UNLISTED
        nodes[operation].cause = terms_of(problem, operation).first_awaited
    for position in range(count):
        operation = signed(order[position])
        nodes[operation].next = count  # a stack of those that wait
        while operation < count and nodes[operation].window == _UNLISTED:
            awaited = _first_unlisted(problem, nodes, operation)
            if awaited < count:
                nodes[awaited].next, operation = operation, awaited
            else:
                nodes[operation].window, nodes[listed].previous = _LISTED, operation
                listed, operation = listed + 1, signed(nodes[operation].next)
    for position in range(count):
        order[position] = nodes[position].previous


@inline
def _first_unlisted(problem: Problem, nodes: Array, operation: int) -> int:
    node, count = nodes[operation], len(problem.operations)
    if node.before < count and nodes[node.before].window == _UNLISTED:
        return signed(node.before)
    while node.cause < terms_of(problem, operation).end_awaited:
        if nodes[problem.links[node.cause]].window == _UNLISTED:
            return signed(problem.links[node.cause])
        node.cause += 1
    return count


@inline
def is_in_order(problem: Problem, nodes: Array, operation: int) -> bool:
    """Of a node of a plan."""
    terms, slot = terms_of(problem, operation), nodes[operation].slot
    in_order = True
    for link in range(terms.first_awaited, terms.end_awaited):
        in_order &= nodes[problem.links[link]].slot < slot
    for link in range(terms.first_dependent, terms.end_dependent):
        in_order &= nodes[problem.links[link]].slot > slot
    return in_order
