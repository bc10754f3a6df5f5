"""A team's people. Its operations are linked in the chromosome's order, and earlier ones come first.

An operation takes the first span in which enough people are free, even a gap before earlier-listed work.
"""

from decode.jit import inline, signed
from decode.nodes import Record, option_of
from decode.problem import NEVER, Array, Problem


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
def wait_for_people(problem: Problem, nodes: Array, node: Record) -> bool:
    """If too few are free at some time in the node's span, put its start off until one leaves then."""
    if node.until == node.start:
        return False
    room = problem.teams[node.team].size - node.people
    busy, departure, leaver, coming = busy_at(problem, nodes, node, node.start)
    # The number at work rises only where other work starts.
    inside, at_most = node.team_previous, busy + coming
    while busy <= room < at_most and nodes[inside].team_peak > node.start:
        other = nodes[inside]
        if node.start < other.start < node.until:
            busy, departure, leaver, _ = busy_at(problem, nodes, node, other.start)
        inside = other.team_previous
    if busy > room:
        node.start, node.cause = departure, leaver
    return busy > room


@inline
def busy_at(problem: Problem, nodes: Array, node: Record, time: int) -> tuple[int, int, int, int]:
    """How many of its team are at earlier-listed work then, when the first leaves, and from which node.

    The last number is of those who take up such work later in the node's span.
    """
    team = problem.teams[node.team]
    busy, departure, leaver, coming = 0, NEVER, team_head(problem, node.team), 0
    for index in range(team.first_running, team.end_running):
        if problem.running[index].end > time:
            busy += problem.running[index].amount
            departure = min(departure, problem.running[index].end)
    inside = node.team_previous
    while nodes[inside].team_peak > time:
        other = nodes[inside]
        if other.start <= time < other.until:
            busy += other.people
            if other.until < departure:
                departure, leaver = other.until, signed(inside)
        coming += other.people * (time < other.start < node.until)
        inside = other.team_previous
    return busy, departure, leaver, coming
