"""The timing rules. Full decoding, incremental decoding and the moves' estimates all call `place`.

Where `in_full` is a constant False, the compiler drops the rules that a plain shop does not have.
"""

import numpy as np

from decode.claims import book_setter, clear_claims, has_setter, wait_for_tools
from decode.jit import inline, routine, signed
from decode.nodes import Record, terms_of
from decode.problem import BATCH, NEVER, NO_TEAM, SHARED, Array, Problem
from decode.stays import leaves, running_end
from decode.teams import wait_for_people
from decode.windows import first_fitting, paused_span


@inline
def place(problem: Problem, nodes: Array, operation: int, previous: int, in_full: bool) -> None:
    """Time an assigned operation as early as it can go after node `previous` of its machine."""
    node, last = nodes[operation], nodes[previous]
    machine = problem.machines[node.machine]
    ready, awaited = nodes[node.before].end, signed(node.before)
    if in_full:
        ready, awaited = readiness(problem, nodes, operation)
        if machine.holds or node.first_claim < node.end_claim:
            _place_with_claims(problem, nodes, node, previous, ready, awaited)
            return
    if _join_run(machine, node, last, previous, ready, in_full):
        return
    free = last.start if machine.kind == SHARED else last.end + setup_time(problem, last, node)
    node.cause = previous if free > ready else awaited
    node.start = max(free, ready)
    if machine.kind == SHARED:
        _wait_in_cell(problem, nodes, node, previous, in_full)
    _wait_for_hours(problem, nodes, node, last, in_full)


@routine
def _place_with_claims(
    problem: Problem, nodes: Array, node: Record, previous: int, ready: int, awaited: int
) -> None:
    """The same, with stays, tools and setters."""
    machine, last = problem.machines[node.machine], nodes[previous]
    clear_claims(nodes, node)
    joins = _may_share_setup(problem, node, previous) and _join_run(
        machine, node, last, previous, ready, True
    )
    if not joins or wait_for_tools(problem, nodes, node):
        free, cause = (
            (last.start, previous) if machine.kind == SHARED else _set_up(problem, nodes, node, previous)
        )
        node.start, node.cause = max(free, ready), cause if free > ready else awaited
        if machine.kind == SHARED:
            _wait_for_room(problem, nodes, node, previous, True, machine.holds != 0)
        asked = NEVER
        while True:
            _wait_for_hours(problem, nodes, node, last, True)
            asked = node.asked = min(asked, node.asked)
            if not wait_for_tools(problem, nodes, node):
                break
    node.left = leaves(nodes, node)
    node.vacated = max(last.vacated, node.left) if machine.holds else 0


@inline
def _may_share_setup(problem: Problem, node: Record, previous: int) -> bool:
    """A lot whose setup is pinned leads its run, or follows one that is pinned alike."""
    pinned = terms_of(problem, node.owner).setup_start
    return pinned == NEVER or (
        previous < len(problem.operations) and terms_of(problem, previous).setup_start == pinned
    )


@inline
def _join_run(machine: Record, node: Record, last: Record, previous: int, ready: int, in_full: bool) -> bool:
    joins = machine.kind == BATCH and ready <= last.start and fits_run(machine, last, node)
    if joins:
        node.start, node.end, node.peak = last.start, last.end, last.peak
        node.fill, node.window, node.cause = last.fill + node.portions, last.window, previous
        if in_full:
            node.asked = node.until = node.start  # a run is staffed once
    return joins


@inline
def _set_up(problem: Problem, nodes: Array, node: Record, previous: int) -> tuple[int, int]:
    """When the machine is empty and set up for the node, and which node decides that."""
    last, machine = nodes[previous], problem.machines[node.machine]
    empty, stays = _emptied(problem, nodes, node, previous) if machine.holds else (last.end, False)
    begins, length = last.end if stays else empty, setup_time(problem, last, node) * (last.family >= 0)
    free, cause = begins + length, previous
    if length > 0 and has_setter(problem, nodes, node):
        book_setter(problem, nodes, node, begins, length)
        free, cause = nodes[node.first_claim].until, signed(nodes[node.first_claim].cause)
    if empty > last.end and cause == previous:  # it waits for a later step, which may be listed behind it
        cause = len(problem.operations) + signed(node.machine)
    return max(free, empty), cause


@inline
def _emptied(problem: Problem, nodes: Array, node: Record, previous: int) -> tuple[int, bool]:
    """When the other lots of the last run have left, and whether the node's own lot is in that run."""
    count, last, machine = len(problem.operations), nodes[previous], problem.machines[node.machine]
    empty, stays, inside = last.end, False, previous
    while inside < count and nodes[inside].start == last.start:
        stays |= inside == node.before
        empty = empty if inside == node.before else max(empty, nodes[inside].left)
        inside = signed(nodes[inside].previous) if machine.kind == BATCH else count
    for index in range(machine.first_running, machine.end_running if previous >= count else 0):
        is_own = problem.running[index].successor == node.owner
        stays |= is_own
        empty = empty if is_own else max(empty, running_end(nodes, problem.running[index]))
    return empty, stays


@inline
def _wait_for_hours(problem: Problem, nodes: Array, node: Record, last: Record, in_full: bool) -> None:
    if in_full and node.team != NO_TEAM:
        _wait_for_team(problem, nodes, node, last.window)
    else:
        _wait_for_window(problem, node, last.window, in_full)
    node.peak = max(last.peak, node.end)
    node.fill = node.portions


@inline
def readiness(problem: Problem, nodes: Array, operation: int) -> tuple[int, int]:
    """When its lot, its components, its pin and its deferral let it start, and which node says so."""
    node, terms = nodes[operation], terms_of(problem, operation)
    ready, awaited = nodes[node.before].end + terms.min_wait, signed(node.before)
    for link in range(terms.first_awaited, terms.end_awaited):
        if nodes[problem.links[link]].end > ready:
            ready, awaited = nodes[problem.links[link]].end, signed(problem.links[link])
    if max(terms.earliest, node.deferral) > ready:
        return max(terms.earliest, node.deferral), len(problem.operations) + signed(node.machine)
    return ready, awaited


@inline
def fits_run(machine: Record, last: Record, node: Record) -> bool:
    """Whether `node` may share the run that ends with `last`, readiness aside."""
    alike = last.group == node.group and last.duration == node.duration
    return alike and last.fill + node.portions <= machine.capacity


@inline
def setup_time(problem: Problem, last: Record, node: Record) -> int:
    changeover = problem.setups[np.uint32(last.setup_row + node.setup_column)]
    return node.same_setup if last.family == node.family else changeover


@routine
def _wait_in_cell(problem: Problem, nodes: Array, node: Record, previous: int, in_full: bool) -> None:
    _wait_for_room(problem, nodes, node, previous, in_full, False)


@inline
def _wait_for_room(
    problem: Problem, nodes: Array, node: Record, previous: int, in_full: bool, holds: bool
) -> None:
    """All that is inside started earlier, so the load only falls: wait for departures until there is room."""
    machine, head = problem.machines[node.machine], len(problem.operations) + signed(node.machine)
    while True:
        load, departure, leaver = signed(node.portions), NEVER, previous
        inside = previous
        while (nodes[inside].vacated if holds else nodes[inside].peak) > node.start:
            other = nodes[inside]
            end = other.left if holds and inside != node.before else other.end
            if end > node.start:
                load += other.portions
                if end < departure:
                    departure, leaver = end, inside if end == other.end else head
            inside = other.previous
        for index in range(machine.first_running, machine.end_running if in_full else machine.first_running):
            running = problem.running[index]
            end = running_end(nodes, running) if holds and running.successor != node.owner else running.end
            if end > node.start:
                load += running.amount
                if end < departure:
                    departure, leaver = end, head
        if load <= machine.capacity:
            return
        node.start, node.cause = departure, leaver


@inline
def _wait_for_window(problem: Problem, node: Record, near: int, in_full: bool) -> None:
    """Sets the end too."""
    machine, window = problem.machines[node.machine], problem.windows[np.uint32(near)]
    if window.opens < node.start and node.start + node.duration <= window.closes:
        node.end, node.window = node.start + node.duration, near
        return
    if in_full and machine.pauses and node.duration > 0:
        opens, node.end, node.window, _ = paused_span(
            problem.windows, machine, machine, (near, near), node.start, node.duration
        )
        _wait_for_opening(problem, node, opens)
        return
    node.window = first_fitting(problem.windows, machine, near, node.start, node.duration)
    _wait_for_opening(problem, node, problem.windows[node.window].opens)
    node.end = node.start + node.duration


@routine
def _wait_for_team(problem: Problem, nodes: Array, node: Record, near: int) -> None:
    """The machine's hours, the team's shifts and its people each put the start off, until none does."""
    machine, team = problem.machines[node.machine], problem.teams[node.team]
    node.asked = NEVER
    while True:
        if machine.pauses and machine.attended == NEVER and node.duration > 0:
            opens, node.end, node.window, node.shift = paused_span(
                problem.windows, machine, team, (near, signed(node.shift)), node.start, node.duration
            )
            _wait_for_opening(problem, node, opens)
            node.until = node.end
        else:
            _wait_for_window(problem, node, near, True)
            attended = min(node.end - node.start, machine.attended)
            node.shift = first_fitting(problem.windows, team, node.shift, node.start, attended)
            if _wait_for_opening(problem, node, problem.windows[node.shift].opens):
                continue
            node.until = node.start + attended
        node.asked = min(node.asked, node.start)
        if not wait_for_people(problem, nodes, node, False):
            return


@inline
def _wait_for_opening(problem: Problem, node: Record, opens: int) -> bool:
    waits = node.start < opens
    if waits:
        node.start, node.cause = opens, len(problem.operations) + node.machine
    return waits
