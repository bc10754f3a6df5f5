"""Moves of whole runs: lots that share a batch, or follow each other with one family."""

from decode.edits import lift, log_is_full, may_move, node_before
from decode.jit import inline, routine
from decode.nodes import Record, option_of
from decode.plan import Plan
from decode.problem import BATCH, Array, Problem
from operators.moves.tools import MOVES, NO_CHOICE, choice_on, drag_lot, drop_after, random_choice, walk
from operators.randomness import below, chance, log_uniform

_LONGEST_RUN = 16
_FARTHEST = 8  # runs passed on a machine
_SEARCHED = 24  # operations looked at for a run to join


@MOVES.register("shift_run", "move")
@routine
def shift_run(problem: Problem, plan: Plan, operation: int, stream: Array) -> bool:
    """Move a whole run along its machine or to another."""
    nodes = plan.nodes
    first, size = run_of(problem, plan, operation)
    if size == 1 and problem.machines[nodes[operation].machine].kind != BATCH:
        return False
    machine = option_of(problem, operation, random_choice(problem, operation, stream)).machine
    previous = node_before(problem, plan, machine, nodes[first].slot)
    passes = log_uniform(stream, _FARTHEST) - (machine != nodes[first].machine)
    if chance(stream, 0.5):
        for _ in range(passes):
            if previous < len(plan.order):
                previous = nodes[run_of(problem, plan, previous)[0]].previous
    else:
        previous = walk(plan, previous, size if machine == nodes[first].machine else 0)
        for _ in range(passes):
            previous = _end_of_run(problem, plan, walk(plan, previous, 1))
    return move_all(problem, plan, first, size, _end_of_run(problem, plan, previous))


@MOVES.register("merge", "move")
@routine
def merge(problem: Problem, plan: Plan, operation: int, stream: Array) -> bool:
    """Take a lot, or its whole run, to a nearby run of its kind. Taking one lot splits the old run."""
    nodes = plan.nodes
    option = option_of(problem, operation, random_choice(problem, operation, stream))
    first, size = run_of(problem, plan, operation) if chance(stream, 0.5) else (operation, 1)
    batch = problem.machines[option.machine].kind == BATCH
    host = node_before(problem, plan, option.machine, nodes[operation].slot)
    forwards, skips = chance(stream, 0.5), below(stream, 3) // 2
    for _ in range(_SEARCHED):
        host = nodes[host].next if forwards else host
        if host >= len(plan.order):
            return False
        alike = nodes[host].group == option.group if batch else nodes[host].family == nodes[operation].family
        if alike and not _in_run_with(problem, plan, host, operation):
            if skips == 0:
                return _join(problem, plan, first, size, host)
            skips -= 1
        host = host if forwards else nodes[host].previous
    return False


@inline
def _join(problem: Problem, plan: Plan, first: int, size: int, host: int) -> bool:
    """A run waits only for the lot listed first, so a latecomer goes in front."""
    nodes = plan.nodes
    previous = _end_of_run(problem, plan, host)
    if nodes[nodes[first].before].end > nodes[host].start:
        previous = nodes[run_of(problem, plan, host)[0]].previous
    return move_all(problem, plan, first, size, previous)


@routine
def move_all(problem: Problem, plan: Plan, first: int, size: int, previous: int) -> bool:
    """Move `size` neighbours on a machine to behind node `previous`, unless that is where they are."""
    nodes = plan.nodes
    machine, operation = nodes[previous].machine, first
    lowest, highest = nodes[nodes[first].previous].slot, nodes[walk(plan, first, size - 1)].slot
    if machine == nodes[first].machine and lowest <= nodes[previous].slot <= highest:
        return False
    for _ in range(size):
        if not may_move(plan, operation) or operation == previous or log_is_full(plan):
            return False
        choice, following = (
            choice_on(problem, operation, machine, nodes[operation].team),
            nodes[operation].next,
        )
        if choice == NO_CHOICE:
            return False
        lift(problem, plan, operation)
        if not drop_after(problem, plan, operation, choice, previous, nodes[previous].slot):
            return False
        if not drag_lot(problem, plan, operation):
            return False
        previous, operation = operation, following
    return True


@inline
def _together(problem: Problem, one: Record, other: Record) -> bool:
    if problem.machines[one.machine].kind == BATCH:
        return one.start == other.start
    return one.family == other.family and other.group >= 0  # a sentinel may have its history's family


@inline
def _in_run_with(problem: Problem, plan: Plan, one: int, other: int) -> bool:
    same_machine = plan.nodes[one].machine == plan.nodes[other].machine
    return same_machine and run_of(problem, plan, one)[0] == run_of(problem, plan, other)[0]


@inline
def run_of(problem: Problem, plan: Plan, operation: int) -> tuple[int, int]:
    """The first operation and the size of an operation's run."""
    nodes = plan.nodes
    first, size = operation, 1
    while size < _LONGEST_RUN and _together(problem, nodes[first], nodes[nodes[first].previous]):
        first, size = nodes[first].previous, size + 1
    last = operation
    while size < _LONGEST_RUN and _together(problem, nodes[last], nodes[nodes[last].next]):
        last, size = nodes[last].next, size + 1
    return first, size


@inline
def _end_of_run(problem: Problem, plan: Plan, node_index: int) -> int:
    if node_index >= len(plan.order):
        return node_index
    first, size = run_of(problem, plan, node_index)
    return walk(plan, first, size - 1)
