"""The timing rules. Full decoding, incremental decoding and the moves' estimates all call `place`.

Where `in_full` is a constant False, the compiler drops the rules that a plain shop does not have.
"""

import numpy as np

from decode.jit import inline, routine, signed
from decode.nodes import Record, terms_of
from decode.problem import BATCH, NEVER, NO_TEAM, SHARED, Array, Problem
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
    if machine.kind == BATCH and ready <= last.start and fits_run(machine, last, node):
        node.start, node.end, node.peak = last.start, last.end, last.peak
        node.fill, node.window, node.cause = last.fill + node.portions, last.window, previous
        if in_full:
            node.asked = node.until = node.start  # a run is staffed once
        return
    free = last.start if machine.kind == SHARED else last.end + setup_time(problem, last, node)
    node.cause = previous if free > ready else awaited
    node.start = max(free, ready)
    if machine.kind == SHARED:
        _wait_for_room(problem, nodes, node, previous, in_full)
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
def _wait_for_room(problem: Problem, nodes: Array, node: Record, previous: int, in_full: bool) -> None:
    """All that is inside started earlier, so the load only falls: wait for departures until there is room."""
    machine = problem.machines[node.machine]
    while True:
        load, departure, leaver = signed(node.portions), NEVER, previous
        inside = previous
        while nodes[inside].peak > node.start:
            other = nodes[inside]
            if other.end > node.start:
                load += other.portions
                if other.end < departure:
                    departure, leaver = other.end, inside
            inside = other.previous
        for index in range(machine.first_running, machine.end_running if in_full else machine.first_running):
            running = problem.running[index]
            if running.end > node.start:
                load += running.amount
                if running.end < departure:
                    departure, leaver = running.end, len(problem.operations) + node.machine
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
        if not wait_for_people(problem, nodes, node):
            return


@inline
def _wait_for_opening(problem: Problem, node: Record, opens: int) -> bool:
    waits = node.start < opens
    if waits:
        node.start, node.cause = opens, len(problem.operations) + node.machine
    return waits
