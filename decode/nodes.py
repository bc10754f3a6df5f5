"""Nodes: the operations while they are being timed, linked by machine and by lot.

After the operations come two kinds of sentinel, which spare the timing rules their special cases:
one a machine, closing its circular list, and one a job, which "ends" at the job's release.
"""

from typing import Any

import numpy as np

from decode.jit import inline
from decode.problem import NEVER, Array, Problem, operation_count, record

Record = Any

NODE = record(
    start="i8",
    end="i8",
    peak="i8",  # the latest end on the machine so far
    fill="i4",  # portions in the run so far
    window="u4",
    cause="u4",  # the node that it waited for last; a sentinel when that was a release or an opening
    machine="u4",
    duration="i4",
    family="i4",
    group="i4",
    setup_row="u4",
    setup_column="u4",
    same_setup="i4",
    portions="i4",
    before="u4",  # in its lot; the job's sentinel at both ends
    after="u4",
    previous="u4",  # on its machine
    next="u4",
    job="u4",
    choice="u4",
    # The rest serves incremental decoding: see decode.plan.
    slot="u4",
    overrun="i8",
    reach="i8",
    latest_start="i8",
    price="f8",
    own_price="f8",
    settled_start="i8",
    settled_end="i8",
    settled_peak="i8",
    settled_overrun="i8",
    settled_fill="i4",
    settled_window="u4",
    settled_cause="u4",
    moved="u4",
)

_LONG_AGO = -(2**40)


def new_nodes(problem: Problem) -> Array:
    count, machines = operation_count(problem), len(problem.machines)
    nodes = np.zeros(count + machines + len(problem.jobs), NODE)
    operations, heads, releases = np.split(nodes, [count, count + machines])
    for name in ("job", "portions", "family"):
        operations[name] = problem.operations[name]
    index, step, job = np.arange(count), problem.operations["step"], operations["job"]
    operations["before"] = np.where(step > 0, index - 1, count + machines + job)
    operations["after"] = np.where(step + 1 < problem.jobs["steps"][job], index + 1, count + machines + job)
    for name in ("start", "end", "peak", "settled_end"):
        heads[name] = _LONG_AGO
        releases[name] = problem.jobs["release"]
    heads["latest_start"] = NEVER
    heads["machine"] = np.arange(machines)
    heads["window"] = problem.machines["first_window"]
    heads["family"] = heads["group"] = -1
    return nodes


@inline
def option_of(problem: Problem, operation: int, choice: int) -> Record:
    return problem.options[np.uint32(problem.operations[operation].first_option + choice)]


@inline
def assign(problem: Problem, node: Record, operation: int, choice: int) -> None:
    option = option_of(problem, operation, choice)
    node.choice = choice
    node.machine = option.machine
    node.duration = option.duration
    node.group = option.group
    node.setup_row = option.setup_row
    node.setup_column = option.setup_column
    node.same_setup = option.same_setup


@inline
def link(nodes: Array, operation: int, previous: int) -> None:
    following = nodes[previous].next
    nodes[operation].previous = previous
    nodes[operation].next = following
    nodes[previous].next = operation
    nodes[following].previous = operation


@inline
def unlink(nodes: Array, operation: int) -> None:
    node = nodes[operation]
    nodes[node.previous].next = node.next
    nodes[node.next].previous = node.previous


@inline
def empty_machines(problem: Problem, nodes: Array) -> None:
    count = len(problem.operations)
    for head in range(count, count + len(problem.machines)):
        nodes[head].previous = head
        nodes[head].next = head
