"""Keeping a plan's arrivals true during a move: see `decode.stays`.

A change returns the lowest slot that it has marked, and how many more operations wait to be retimed.
"""

from decode.dirty import mark, touch
from decode.jit import inline, routine, signed
from decode.nodes import terms_of
from decode.plan import Plan
from decode.problem import NEVER, SETUP, Problem
from decode.rosters import mark_team
from decode.stays import LATEST_ARRIVAL, ends_stay, stay_begins
from decode.teams import team_head

# Of one arrival in a move. Any more are taken for a deadlock, but deferrals also move a step again and again.
_MOST_CHANGES, _MOST_WITH_WAITS = 4, 16


@routine
def adjust_arrival(problem: Problem, plan: Plan, operation: int) -> tuple[int, int]:
    """Fit it to the operation, which has just been retimed."""
    node = plan.nodes[operation]
    is_late = node.arrival > max(node.start, stay_begins(problem, plan.nodes, node))
    most = _MOST_WITH_WAITS if problem.summary[0].has_overwait else _MOST_CHANGES
    if not (node.clash or is_late) or node.arrival_changes >= most:
        return NEVER, 0
    if not ends_stay(problem, plan.nodes, operation):
        return NEVER, 0
    suspend_clash(plan, operation)
    node.arrival_changes += 1
    return _change(problem, plan, operation, min(node.start, LATEST_ARRIVAL))


@inline
def suspend_clash(plan: Plan, operation: int) -> None:
    """Until it is retimed again, it must not make the move look hopeless."""
    plan.ledger[0].more_clash -= plan.nodes[operation].clash
    plan.nodes[operation].clash = 0


@routine
def forget_arrivals(problem: Problem, plan: Plan, operation: int) -> tuple[int, int]:
    """Of the stays before and after an operation that has moved. Old ones could hold each other up."""
    lowest, marked = NEVER, 0
    for step in range(operation, operation + 1 + min(1, problem.operations[operation].steps_left)):
        if plan.nodes[step].arrival > 0:
            slot, more = _change(problem, plan, step, 0)
            lowest, marked = min(lowest, slot), marked + more
    return lowest, marked


@inline
def _change(problem: Problem, plan: Plan, operation: int, arrival: int) -> tuple[int, int]:
    node = plan.nodes[operation]
    touch(plan, operation)
    latest, node.arrival = max(arrival, signed(node.arrival)), arrival
    marked = mark(plan, operation)
    if node.before < len(plan.order):
        return signed(plan.nodes[node.before].slot), marked + mark(plan, node.before)
    return 0, marked + _mark_after_history(problem, plan, operation, latest)


@routine
def _mark_after_history(problem: Problem, plan: Plan, operation: int, until: int) -> int:
    terms, marked = terms_of(problem, operation), 0
    if terms.held_on >= 0:
        first = plan.nodes[len(plan.order) + terms.held_on].next
        plan.nodes[first].reach = max(plan.nodes[first].reach, until)
        marked += mark(plan, first)
    for index in range(terms.first_need, terms.end_need):
        if problem.needs[index].kind != SETUP:
            head = plan.nodes[team_head(problem, problem.needs[index].team)]
            marked += mark_team(plan, head, (0, until), (0, until))
    return marked
