"""Turning any order into one without a deadlock, by listing the lots that are in the way first.

A step is listed only while all that its lot needs, until it next keeps nothing, is free. So the lot that was
listed last can always go on, and following obstacles from there ends. Only history can start from a circle.
While a lot's next step is not listed, its arrival is `_OPEN`. The nodes lend `slot` and `team_slot`.
"""

from decode.chromosome import Chromosome
from decode.decoder import append, arrive, decode, deferral_of, time_last
from decode.jit import inline, kernel, routine, signed
from decode.measures import DEADLOCK
from decode.nodes import Record, empty_lists, option_of, terms_of
from decode.problem import BATCH, KEPT, NO_OPERATION, SETUP, SHARED, Array, Problem
from decode.stays import LATEST_ARRIVAL, ends_stay, set_arrival
from decode.teams import team_head

_OPEN = LATEST_ARRIVAL
_UNLISTED, _LISTED = 0, 1
_LONGEST_CHAIN = 1000
_WORK_AN_OPERATION = 12


@kernel
def fit_stays(problem: Problem, nodes: Array, genes: Chromosome, afresh: bool) -> int:
    """Unless `afresh`, an order that needs only later arrivals is kept. Returns the work."""
    work = 0
    for attempt in range(int(afresh), 3 if problem.summary[0].has_stays else 0):
        if attempt > 0:
            _relist(problem, nodes, genes, attempt > 1)
        work += _WORK_AN_OPERATION * len(genes.order)
        if decode(problem, nodes, genes)[0] < DEADLOCK:
            break
    return work


@routine
def _relist(problem: Problem, nodes: Array, genes: Chromosome, keeps_times: bool) -> None:
    """Once the stays are known, work may go earlier and take another's place. `keeps_times` forbids that."""
    count, listed = len(genes.order), 0
    empty_lists(problem, nodes)
    for position in range(count):
        node = nodes[position]
        node.slot, node.team_slot, node.arrival = _UNLISTED, genes.order[position], _OPEN
    for position in range(count):
        while nodes[nodes[position].team_slot].slot == _UNLISTED:
            operation = _first_free(problem, nodes, genes, signed(nodes[position].team_slot))
            append(problem, nodes, genes, operation)
            genes.order[listed], nodes[operation].slot, listed = operation, _LISTED, listed + 1
            genes.choice[2 * count + operation] = 0
            if ends_stay(problem, nodes, operation):
                arrive(problem, nodes, genes, operation)
            if keeps_times:
                genes.choice[count + operation] = min(nodes[operation].start, LATEST_ARRIVAL)


@routine
def _first_free(problem: Problem, nodes: Array, genes: Chromosome, wanted: int) -> int:
    """The operation itself, or else one that is in its way. In a circle, lots are taken to change places."""
    looks_ahead = True
    while True:
        operation = wanted
        for links in range(min(_LONGEST_CHAIN, 2 * len(genes.order))):
            obstacle = _obstacle(problem, nodes, genes, operation, looks_ahead, links == 0)
            if obstacle == NO_OPERATION:
                return operation
            operation = obstacle
        if not looks_ahead:
            operation = _first_open(problem, nodes, genes, operation)
            set_arrival(problem, nodes, operation, 0)
            wanted = operation
        looks_ahead = False


@inline
def _first_open(problem: Problem, nodes: Array, genes: Chromosome, operation: int) -> int:
    """On from an operation of a circle, the first that is in the way by what its lot keeps."""
    while _awaited(problem, nodes, operation) != NO_OPERATION:
        operation = _awaited(problem, nodes, operation)
    obstacle = _obstacle(problem, nodes, genes, operation, False, False)
    return operation if obstacle == NO_OPERATION else obstacle


@routine
def _obstacle(
    problem: Problem, nodes: Array, genes: Chromosome, operation: int, looks_ahead: bool, oldest: bool
) -> int:
    """The next step of a lot that keeps what this one needs: of the `oldest` such lot, or else the newest."""
    step = operation
    while True:
        machine, terms = option_of(problem, step, genes.choice[step]).machine, terms_of(problem, step)
        found = _awaited(problem, nodes, step)
        if found == NO_OPERATION and problem.machines[machine].holds:
            found = _in_machine(problem, nodes, genes, operation, step, oldest)
        for index in range(terms.first_need, terms.end_need):
            if found == NO_OPERATION and problem.needs[index].kind != SETUP:
                found = _with_tool(problem, nodes, operation, problem.needs[index], oldest)
        stays = problem.operations[step].steps_left > 0 and (problem.machines[machine].holds or terms.keeps)
        if found != NO_OPERATION or not (stays and looks_ahead):
            return found
        step += 1


@inline
def _awaited(problem: Problem, nodes: Array, operation: int) -> int:
    """The first unlisted step of a job that it comes after."""
    terms = terms_of(problem, operation)
    for link in range(terms.first_awaited, terms.end_awaited):
        step = signed(problem.links[link])
        if nodes[step].slot == _UNLISTED:
            while problem.operations[step].step > 0 and nodes[step - 1].slot == _UNLISTED:
                step -= 1
            return step
    return NO_OPERATION


@inline
def _in_machine(
    problem: Problem, nodes: Array, genes: Chromosome, operation: int, step: int, oldest: bool
) -> int:
    number = signed(option_of(problem, step, genes.choice[step]).machine)
    machine, inside = problem.machines[number], signed(nodes[len(genes.order) + number].previous)
    if step == operation and machine.kind == BATCH:
        nodes[step].deferral = deferral_of(genes, step)
        time_last(problem, nodes, step, genes.choice[step])
        if nodes[step].start == nodes[inside].start:
            return NO_OPERATION
    found, load = NO_OPERATION, signed(nodes[step].portions)
    while nodes[inside].vacated >= _OPEN:
        other = nodes[inside]
        if other.after != operation and nodes[other.after].arrival == _OPEN:
            found, load = inside + 1 if oldest or found == NO_OPERATION else found, load + other.portions
        inside = signed(other.previous)
    found, load = _in_history(problem, nodes, machine, operation, (found, load), oldest)
    return found if machine.kind != SHARED or load > machine.capacity else NO_OPERATION


@inline
def _with_tool(problem: Problem, nodes: Array, operation: int, need: Record, oldest: bool) -> int:
    found, load = NO_OPERATION, signed(need.count)
    inside = signed(nodes[team_head(problem, need.team)].team_previous)
    while nodes[inside].team_peak >= _OPEN:
        claim, successor = nodes[inside], signed(nodes[nodes[inside].owner].after)
        is_kept = problem.needs[claim.choice].kind == KEPT and nodes[successor].arrival == _OPEN
        if is_kept and successor != operation:
            found, load = successor if oldest or found == NO_OPERATION else found, load + claim.people
        inside = signed(claim.team_previous)
    found, load = _in_history(problem, nodes, problem.teams[need.team], operation, (found, load), oldest)
    return found if load > problem.teams[need.team].size else NO_OPERATION


@inline
def _in_history(
    problem: Problem, nodes: Array, resource: Record, operation: int, so_far: tuple[int, int], oldest: bool
) -> tuple[int, int]:
    found, load = so_far
    for index in range(resource.first_running, resource.end_running):
        successor = problem.running[index].successor
        if successor != NO_OPERATION and successor != operation and nodes[successor].arrival == _OPEN:
            found = successor if oldest or found == NO_OPERATION else found
            load += problem.running[index].amount
    return found, load
