"""Which team should take an operation that has just moved. A move chooses its machine and its turn."""

import math

from decode.jit import inline, routine, signed
from decode.nodes import Record, assign, option_of
from decode.plan import Plan
from decode.prices import job_price
from decode.problem import Problem
from decode.rosters import team_node_before
from decode.teams import assign_team, busy_at
from decode.timing import place

_TEAMS_TRIED = 4
_FOLLOWERS_SEEN = 6


@routine
def choose_team(problem: Problem, plan: Plan, operation: int) -> None:
    """Of the move's choice and a few of the machine's fastest, the one that seems to cost least.

    All that is listed before the operation must be timed. The node's own times are overwritten.
    """
    node, ledger = plan.nodes[operation], plan.ledger[0]
    given, machine, duration = signed(node.choice), node.machine, node.duration
    best, lowest, tried = given, math.inf, 0
    for choice in range(problem.operations[operation].options):
        if option_of(problem, operation, choice).machine != machine or choice == given:
            continue
        if tried == 0:
            lowest = _cost(problem, plan, operation, given)
        # The draw's bits pass over one team in four, so that a move does not always end the same way.
        if (ledger.draw >> (2 * (choice & 15))) & 3:
            cost = _cost(problem, plan, operation, choice)
            if cost < lowest:
                best, lowest = choice, cost
        tried += 1
        if tried == _TEAMS_TRIED:
            break
    assign(problem, node, operation, best)
    ledger.more_busy += node.duration - duration
    ledger.work += 8 * tried


@routine
def _cost(problem: Problem, plan: Plan, operation: int, choice: int) -> float:
    node, ledger = plan.nodes[operation], plan.ledger[0]
    assign(problem, node, operation, choice)
    assign_team(problem, node, operation)
    cost = ledger.change_rate * option_of(problem, operation, choice).change
    if node.team < 0:
        return cost
    node.team_previous = team_node_before(problem, plan, node.team, node.slot)
    place(problem, plan.nodes, operation, node.previous, True)
    cost += (max(node.price, job_price(problem, plan, node.job)) + ledger.slack_rate) * node.end
    cost += ledger.overrun_rate * max(0, node.until - problem.teams[node.team].closes)
    return cost + _crowding(problem, plan, node)


@inline
def _crowding(problem: Problem, plan: Plan, node: Record) -> float:
    """About what it costs that later-listed work of the team finds too few people."""
    following = plan.nodes[node.team_previous].team_next
    for _ in range(_FOLLOWERS_SEEN):
        other = plan.nodes[following]
        if following >= len(plan.order) or other.soonest >= node.until:
            break
        time = max(node.start, other.start)
        if time < min(node.until, other.until):
            busy = busy_at(problem, plan.nodes, other, time, False)[0] + other.people + node.people
            if busy > problem.teams[node.team].size:
                return (node.until - other.start) * (other.price + 0.5 * plan.ledger[0].slack_rate)
        following = other.team_next
    return 0.0
