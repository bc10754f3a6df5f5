"""A team's people. Its operations are linked in the chromosome's order, and earlier ones come first.

An operation takes the first span in which enough people are free, even a gap before earlier-listed work.
"""

from decode.jit import inline, signed
from decode.nodes import Record, option_of
from decode.problem import NEVER, Array, Problem
from decode.stays import running_end


@inline
def team_head(problem: Problem, team: int) -> int:
    """The sentinel that closes the team's circular list."""
    return len(problem.operations) + len(problem.machines) + len(problem.jobs) + team


@inline
def assign_team(problem: Problem, node: Record, operation: int) -> None:
    node.team = option_of(problem, operation, node.choice).team
    node.people = problem.machines[node.machine].people


@inline
def link_team(nodes: Array, operation: int, previous: int) -> None:
    following = nodes[previous].team_next
    nodes[operation].team_previous, nodes[operation].team_next = previous, following
    nodes[previous].team_next = nodes[following].team_previous = operation


@inline
def unlink_team(nodes: Array, operation: int) -> None:
    node = nodes[operation]
    nodes[node.team_previous].team_next = node.team_next
    nodes[node.team_next].team_previous = node.team_previous


@inline
def wait_for_people(problem: Problem, nodes: Array, node: Record, is_claim: bool) -> bool:
    """If too few are free at some time in the node's span, put its start off until one leaves then."""
    if node.until == node.start:
        return False
    room = problem.teams[node.team].size - (problem.needs[node.choice].count if is_claim else node.people)
    busy, departure, leaver, coming = busy_at(problem, nodes, node, node.start, is_claim)
    # The number at work rises only where other work starts.
    inside, at_most = _last_other(nodes, node, is_claim), busy + coming
    while busy <= room < at_most and nodes[inside].team_peak > node.start:
        other = nodes[inside]
        if node.start < other.start < node.until:
            busy, departure, leaver, _ = busy_at(problem, nodes, node, other.start, is_claim)
        inside = other.team_previous
    if busy > room:
        node.start, node.cause = departure, nodes[leaver].owner
    return busy > room


@inline
def busy_at(
    problem: Problem, nodes: Array, node: Record, time: int, is_claim: bool
) -> tuple[int, int, int, int]:
    """How many of its team are at earlier-listed work then, when the first leaves, and from which node.

    The last number is of those who take up such work later in the node's span. A claim does not count the
    tools that its own lot brings along.
    """
    team = problem.teams[node.team]
    busy, departure, leaver, coming = 0, NEVER, team_head(problem, node.team), 0
    for index in range(team.first_running, team.end_running):
        running = problem.running[index]
        end = running_end(nodes, running) if is_claim else running.end
        if end > time and not (is_claim and running.successor == node.owner):
            busy, departure = busy + running.amount, min(departure, end)
    inside = _last_other(nodes, node, is_claim)
    while nodes[inside].team_peak > time:
        other = nodes[inside]
        if other.start <= time < other.until and not (is_claim and other.owner == node.before):
            busy += other.people
            if other.until < departure:
                departure, leaver = other.until, signed(inside)
        coming += other.people * (time < other.start < node.until)
        inside = other.team_previous
    return busy, departure, leaver, coming


@inline
def _last_other(nodes: Array, node: Record, is_claim: bool) -> int:
    """The team's last node that belongs to an earlier-listed operation."""
    inside = signed(node.team_previous)
    while is_claim and nodes[inside].owner == node.owner:
        inside = signed(nodes[inside].team_previous)
    return inside
