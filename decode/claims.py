"""Claims: what an operation takes besides its machine and its team. That is its tools, and its setter.

Each is a node in the list of its tool or team, right behind its operation's other nodes there, and takes the
first span with room as a team's work does. A claim that is not in use has no team, or an empty span.
"""

from decode.jit import inline, routine, signed
from decode.nodes import Record, terms_of
from decode.problem import KEPT, NEVER, NO_OPERATION, NO_TEAM, SETUP, Array, Problem
from decode.stays import leaves
from decode.teams import wait_for_people
from decode.windows import first_fitting


@inline
def assign_claim(problem: Problem, nodes: Array, claim: Record) -> None:
    need = problem.needs[claim.choice]
    claim.team = problem.machines[nodes[claim.owner].machine].setters if need.kind == SETUP else need.team


@inline
def last_in_team(nodes: Array, operation: int, team: int, end_claim: int) -> int:
    """Of the operation's own node and its claims below `end_claim`."""
    for claim in range(end_claim - 1, signed(nodes[operation].first_claim) - 1, -1):
        if nodes[claim].team == team:
            return claim
    return operation if nodes[operation].team == team else NO_OPERATION


@inline
def clear_claims(nodes: Array, node: Record) -> None:
    for index in range(node.first_claim, node.end_claim):
        claim = nodes[index]
        claim.asked, claim.start, claim.until, claim.duration = NEVER, 0, 0, 0


@routine
def wait_for_tools(problem: Problem, nodes: Array, node: Record) -> bool:
    """If one is short at some time while the timed node needs it, put its start off until one comes back."""
    for index in range(node.first_claim, node.end_claim):
        claim, kind = nodes[index], problem.needs[nodes[index].choice].kind
        if kind != SETUP and claim.team != NO_TEAM:
            claim.start, claim.until = node.start, leaves(nodes, node) if kind == KEPT else node.end
            claim.asked = min(claim.asked, claim.start)
            if _wait_for_room(problem, nodes, claim):
                node.start, node.cause = claim.start, claim.cause
                return True
    return False


@inline
def has_setter(problem: Problem, nodes: Array, node: Record) -> bool:
    return problem.machines[node.machine].setters != NO_TEAM and nodes[node.first_claim].team != NO_TEAM


@routine
def book_setter(problem: Problem, nodes: Array, node: Record, earliest: int, length: int) -> None:
    """The setup ends at its claim's `until`. Only one that is pinned so may have begun before now."""
    claim, now = nodes[node.first_claim], problem.summary[0].now
    team, pinned = problem.teams[claim.team], terms_of(problem, claim.owner).setup_start
    begins = earliest if pinned == NEVER else max(earliest, pinned)
    claim.start = claim.asked = max(begins, now)
    claim.duration, claim.cause = length, node.previous
    if begins == pinned < now:
        claim.until = begins + length
        claim.start = min(now, claim.until)
        if not _wait_for_room(problem, nodes, claim):
            return
    while True:
        claim.shift = first_fitting(problem.windows, team, claim.shift, claim.start, length)
        claim.start = max(claim.start, problem.windows[claim.shift].opens)
        if claim.start > earliest and claim.cause == node.previous:
            claim.cause = len(problem.operations) + node.machine
        claim.until = claim.start + length
        if not _wait_for_room(problem, nodes, claim):
            return


@routine
def _wait_for_room(problem: Problem, nodes: Array, claim: Record) -> bool:
    return wait_for_people(problem, nodes, claim, True)


@inline
def waits_for_setup(nodes: Array, operation: int, other: int) -> bool:
    """Whether the other's setup has put it off. Listed ahead of that one, it would get other times."""
    node, setup = nodes[operation], nodes[nodes[other].first_claim]
    if nodes[other].first_claim == nodes[other].end_claim or setup.start >= nodes[other].start:
        return False
    has_claims = node.first_claim < node.end_claim
    return _is_put_off(node, setup) or (has_claims and _is_put_off(nodes[node.first_claim], setup))


@inline
def _is_put_off(node: Record, setup: Record) -> bool:
    return node.team == setup.team and node.asked < min(node.start, setup.until) and setup.start < node.start
