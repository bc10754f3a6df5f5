"""The timing rules. Full decoding, incremental decoding and the moves' estimates all call `place`."""

import numpy as np

from decode.jit import inline
from decode.nodes import Record
from decode.problem import BATCH, NEVER, SHARED, Array, Problem


@inline
def place(problem: Problem, nodes: Array, operation: int, previous: int) -> None:
    """Time an assigned operation as early as it can go after node `previous` of its machine."""
    node, last = nodes[operation], nodes[previous]
    machine = problem.machines[node.machine]
    ready = nodes[node.before].end
    if machine.kind == BATCH and ready <= last.start and fits_run(machine, last, node):
        node.start, node.end, node.peak = last.start, last.end, last.peak
        node.fill, node.window, node.cause = last.fill + node.portions, last.window, previous
        return
    free = last.start if machine.kind == SHARED else last.end + setup_time(problem, last, node)
    node.cause = previous if free > ready else node.before
    node.start = max(free, ready)
    if machine.kind == SHARED:
        _wait_for_room(nodes, node, previous, machine.capacity)
    _wait_for_window(problem, node, machine, last.window)
    node.end = node.start + node.duration
    node.peak = max(last.peak, node.end)
    node.fill = node.portions


@inline
def fits_run(machine: Record, last: Record, node: Record) -> bool:
    """Whether `node` may share the run that ends with `last`, readiness aside."""
    alike = last.group == node.group and last.duration == node.duration
    return alike and last.fill + node.portions <= machine.capacity


@inline
def setup_time(problem: Problem, last: Record, node: Record) -> int:
    changeover = problem.setups[np.uint32(last.setup_row + node.setup_column)]
    return node.same_setup if last.family == node.family else changeover


@inline
def overrun_of(problem: Problem, nodes: Array, node: Record) -> int:
    """How much further the node pushes its machine past its last closing time."""
    return max(0, node.end - max(problem.machines[node.machine].closes, nodes[node.previous].peak))


@inline
def _wait_for_room(nodes: Array, node: Record, previous: int, capacity: int) -> None:
    """All that is inside started earlier, so the load only falls: wait for departures until there is room."""
    while True:
        load, departure, leaver = np.int64(node.portions), NEVER, previous
        inside = previous
        while nodes[inside].peak > node.start:
            other = nodes[inside]
            if other.end > node.start:
                load += other.portions
                if other.end < departure:
                    departure, leaver = other.end, inside
            inside = other.previous
        if load <= capacity:
            return
        node.start, node.cause = departure, leaver


@inline
def _wait_for_window(problem: Problem, node: Record, machine: Record, earliest: int) -> None:
    """Move to the first window that holds the node. The last one takes whatever is left over."""
    windows = problem.windows
    window, high = np.int64(earliest), np.int64(machine.last_window)
    if windows[window].closes < node.start + node.duration:
        while window < high:
            middle = (window + high) >> 1
            if windows[middle].closes < node.start + node.duration:
                window = middle + 1
            else:
                high = middle
    while window < machine.last_window and windows[window].closes - windows[window].opens < node.duration:
        window += 1
    node.window = window
    if node.start < windows[window].opens:
        node.start = windows[window].opens
        node.cause = len(problem.operations) + node.machine
