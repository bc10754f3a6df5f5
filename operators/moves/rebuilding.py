"""Ruin and recreate: lift a few operations of one machine, or of one span of time, and put them back."""

from decode.edits import NO_SLOT, lift, may_move, node_before
from decode.jit import inline, routine
from decode.nodes import option_of
from decode.plan import Plan
from decode.problem import Array, Problem
from operators.moves.insertion import insert_well
from operators.moves.tools import MOVES, random_choice, walk
from operators.randomness import below

_MOST_OTHERS = 4  # operations lifted beside the first


@MOVES.register("rebuild_machine", "move")
@routine
def rebuild_machine(problem: Problem, plan: Plan, operation: int, stream: Array) -> bool:
    """Lift a few neighbours on a machine, and put each back where it costs little."""
    for _ in range(2 + below(stream, _MOST_OTHERS - 1)):
        if not may_move(plan, operation):
            break
        following = plan.nodes[operation].next
        _lift_if_free(problem, plan, operation)
        operation = following
    return _put_back(problem, plan, stream)


@MOVES.register("rebuild_span", "move")
@routine
def rebuild_span(problem: Problem, plan: Plan, operation: int, stream: Array) -> bool:
    """Lift what an operation's machines do at about its time, and put each back where it costs little."""
    slot = plan.nodes[operation].slot
    _lift_if_free(problem, plan, operation)
    for _ in range(1 + below(stream, _MOST_OTHERS)):
        machine = option_of(problem, operation, random_choice(problem, operation, stream)).machine
        _lift_if_free(problem, plan, walk(plan, node_before(problem, plan, machine, slot), below(stream, 2)))
    return _put_back(problem, plan, stream)


@inline
def _lift_if_free(problem: Problem, plan: Plan, operation: int) -> None:
    """The steps before and after it must stay in place: they bound where it may come back."""
    node = plan.nodes[operation]
    if may_move(plan, operation) and not (_is_lifted(plan, node.before) or _is_lifted(plan, node.after)):
        lift(problem, plan, operation)


@inline
def _is_lifted(plan: Plan, node_index: int) -> bool:
    return node_index < len(plan.order) and plan.nodes[node_index].slot == NO_SLOT


@routine
def _put_back(problem: Problem, plan: Plan, stream: Array) -> bool:
    """In the reverse order of lifting, from a random one on."""
    lifted = plan.ledger[0].edits
    if lifted < 2:
        return False
    earliest = plan.nodes[plan.edits[0].operation].start
    for index in range(1, lifted):
        earliest = min(earliest, plan.nodes[plan.edits[index].operation].start)
    first = below(stream, lifted)
    for turn in range(lifted):
        edit = plan.edits[(first + lifted - turn) % lifted]
        if not insert_well(problem, plan, edit.operation, earliest, edit.slot, stream):
            return False
    return True
