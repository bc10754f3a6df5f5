"""The teams' lists in a plan. Moves edit only the machines' lists; these follow when a move is evaluated."""

import numpy as np
from numba.cpython.unsafe.numbers import leading_zeros

from decode.claims import assign_claim, last_in_team
from decode.dirty import mark_owner
from decode.jit import inline, routine, signed
from decode.nodes import Record
from decode.plan import Plan, roster_word
from decode.problem import NO_TEAM, Problem
from decode.teams import assign_team, link_team, team_head, unlink_team


@inline
def team_node_before(problem: Problem, plan: Plan, team: int, slot: int) -> int:
    """The team's last node in a slot below `slot`: its sentinel if there is none."""
    first, word = roster_word(plan, team, 0), roster_word(plan, team, slot)
    bits = plan.rosters[word] & ((np.uint64(1) << np.uint64(slot & 63)) - np.uint64(1))
    while bits == 0:
        if word == first:
            return team_head(problem, team)
        word -= 1
        bits = plan.rosters[word]
    highest = 63 - signed(leading_zeros(bits))  # type: ignore[call-arg]
    operation = signed(plan.occupants[((word - first) << 6) + highest])
    return last_in_team(plan.nodes, operation, team, plan.nodes[operation].end_claim)


@inline
def join_team(problem: Problem, plan: Plan, operation: int) -> None:
    """Of its present choice, at its present slot. Whoever else is in that list must be at theirs."""
    node = plan.nodes[operation]
    assign_team(problem, node, operation)
    _enter(problem, plan, operation, node.slot)


@routine
def join_claim(problem: Problem, plan: Plan, index: int) -> None:
    """After its operation's own node, and its earlier claims."""
    claim = plan.nodes[index]
    assign_claim(problem, plan.nodes, claim)
    _enter(problem, plan, index, plan.nodes[claim.owner].slot)


@inline
def _enter(problem: Problem, plan: Plan, index: int, slot: int) -> None:
    node = plan.nodes[index]
    if node.team != NO_TEAM:
        word, bit = roster_word(plan, node.team, slot), np.uint64(1) << np.uint64(slot & 63)
        if plan.rosters[word] & bit:
            link_team(plan.nodes, index, last_in_team(plan.nodes, node.owner, node.team, index))
        else:
            link_team(plan.nodes, index, team_node_before(problem, plan, node.team, slot))
        node.team_slot, node.soonest = slot, plan.nodes[node.team_next].soonest
        plan.rosters[word] |= bit


@inline
def leave_team(plan: Plan, index: int) -> None:
    """An operation and its claims all leave, before any joins again."""
    node = plan.nodes[index]
    if node.team != NO_TEAM:
        unlink_team(plan.nodes, index)
        word = roster_word(plan, node.team, node.team_slot)
        plan.rosters[word] &= ~(np.uint64(1) << np.uint64(node.team_slot & 63))
        node.team = NO_TEAM


@inline
def note_asked(plan: Plan, operation: int) -> None:
    """Keep `soonest` at or below the `asked` of a node and of all behind it. Only loading raises it."""
    asked = plan.nodes[operation].asked
    while plan.nodes[operation].soonest > asked and plan.nodes[operation].owner < len(plan.order):
        plan.nodes[operation].soonest = asked
        operation = plan.nodes[operation].team_previous


@inline
def mark_team(plan: Plan, node: Record, taken: tuple[int, int], freed: tuple[int, int]) -> int:
    """Mark the team's later nodes that work in the span just taken, or were put off in the one just freed."""
    latest = max(taken[1] if taken[0] < taken[1] else 0, freed[1] if freed[0] < freed[1] else 0)
    following, marked, visits = node.team_next, 0, 0
    while plan.nodes[following].soonest < latest:
        other = plan.nodes[following]
        put_off = other.asked < other.start and max(other.asked, freed[0]) < min(other.until, freed[1])
        if put_off or max(other.asked, taken[0]) < min(other.until, taken[1]):
            marked += mark_owner(plan, following)
        following, visits = other.team_next, visits + 1
    plan.ledger[0].work += visits >> 2
    return marked


@inline
def without(start: int, end: int, other_start: int, other_end: int) -> tuple[int, int]:
    """The least span that holds what the first has and the other has not."""
    if other_start <= start:
        return max(start, other_end), end
    return start, min(end, other_start) if other_end >= end else end
