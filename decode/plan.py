"""A plan: a decoded chromosome, held so that a move costs only what it changes.

The chromosome's order is spread over *slots* with gaps between them, so that moving an operation
shifts no other. `decode.edits` changes a plan, `decode.incremental` retimes it and then keeps or
undoes the change, and `decode.prices` says what a delay of each operation would cost.
"""

from typing import NamedTuple

import numpy as np

from decode.chromosome import Chromosome
from decode.decoder import RawScore, decode, last_to_finish, rank
from decode.jit import inline, routine
from decode.nodes import Record, new_nodes
from decode.problem import NEVER, Array, Problem, operation_count, record

SPACING = 8  # slots a position
FREE = -1  # in `occupants`

EDIT = record(operation="u4", lifted="u4", choice="u4", slot="u4", previous="u4", next="u4")
PROGRESS = record(completion="i8", settled_completion="i8", last="u4", settled_last="u4", changed="u4")
LEDGER = record(
    # What a unit of each measure costs. `excess` is the sum of completions beyond `target`.
    flow_rate="f8",
    late_rate="f8",
    overrun_rate="f8",
    excess_rate="f8",
    busy_rate="f8",  # for processing time: a machine kept free is worth something to later moves
    slack_rate="f8",  # the least that a delay costs once it has used up the slack
    limit="f8",  # the most that the move being made may cost
    target="i8",
    # The settled plan's measures, and what the open edits add to them.
    flow_time="i8",
    lateness="i8",
    overrun="i8",
    makespan="i8",
    more_flow_time="i8",
    more_lateness="i8",
    more_overrun="i8",
    more_excess="i8",
    more_busy="i8",
    # Only operations at positions from `first` up to `last` may move, and they stay there.
    first="i8",
    last="i8",
    # Entries in use.
    edits="i8",
    retimed="i8",
    changed_jobs="i8",
    anchor_shift="i8",
    work="i8",
)


class Plan(NamedTuple):
    nodes: Array
    order: Array  # the operations as last spread out
    occupants: Array  # slot -> operation
    anchors: Array  # (coarse slot, machine) -> a node near there, probably still on that machine
    dirty: Array  # a bit a slot: to be retimed
    edits: Array
    retimed: Array
    progress: Array  # a record a job
    changed_jobs: Array
    ledger: Array  # one record


def new_plan(problem: Problem) -> Plan:
    count, machines, jobs = operation_count(problem), len(problem.machines), len(problem.jobs)
    ledger = np.zeros(1, LEDGER)
    shift = (SPACING * machines).bit_length() - 1
    ledger["anchor_shift"], ledger["last"], ledger["flow_rate"] = shift, count, 1
    ledger["target"] = NEVER
    slots = SPACING * count + 1
    return Plan(
        nodes=new_nodes(problem),
        order=np.zeros(count, np.uint32),
        occupants=np.zeros(slots, np.int32),
        anchors=np.zeros(((slots >> shift) + 1) * machines, np.uint32),
        dirty=np.zeros(slots // 64 + 1, np.uint64),
        edits=np.zeros(4 * count + 64, EDIT),
        retimed=np.zeros(count, np.uint32),
        progress=np.zeros(jobs, PROGRESS),
        changed_jobs=np.zeros(jobs, np.uint32),
        ledger=ledger,
    )


@routine
def load(problem: Problem, plan: Plan, chromosome: Chromosome) -> None:
    """Replace the plan's content. Nothing of the old one remains to steer a later move."""
    decode(problem, plan.nodes, chromosome)
    ledger = plan.ledger[0]
    ledger.flow_time = ledger.lateness = ledger.overrun = ledger.makespan = 0
    for position in range(len(plan.order)):
        plan.order[position] = chromosome.order[position]
        node = plan.nodes[position]
        settle(node)
        node.settled_cause, node.reach = node.cause, 0
        ledger.overrun += node.overrun
    for index in range(len(problem.jobs)):
        job, progress = problem.jobs[index], plan.progress[index]
        progress.last = progress.settled_last = last_to_finish(problem, plan.nodes, index)
        progress.completion = progress.settled_completion = plan.nodes[progress.last].end
        ledger.flow_time += job.weight * (progress.completion - job.release)
        ledger.lateness += job.late_weight * max(0, progress.completion - job.due)
        ledger.makespan = max(ledger.makespan, progress.completion)
    for index in range(len(plan.anchors)):
        plan.anchors[index] = len(plan.order) + index % len(problem.machines)
    _spread(problem, plan, 0, len(plan.order))


@inline
def store(plan: Plan, chromosome: Chromosome) -> None:
    """Write the positions that may move into `chromosome`, which must already hold the others."""
    ledger = plan.ledger[0]
    position = ledger.first
    for slot in range(ledger.first * SPACING + 1, ledger.last * SPACING + 1):
        operation = plan.occupants[slot]
        if operation != FREE:
            chromosome.order[position] = operation
            chromosome.choice[operation] = plan.nodes[operation].choice
            position += 1
    ledger.work += ledger.last - ledger.first


@routine
def tidy(problem: Problem, plan: Plan) -> None:
    """Sort by start, which changes no time, so that near slots mean near times; and renew the gaps."""
    ledger, nodes, order = plan.ledger[0], plan.nodes, plan.order
    filled = ledger.first
    for slot in range(ledger.first * SPACING + 1, ledger.last * SPACING + 1):
        operation = plan.occupants[slot]
        if operation != FREE:
            position = filled
            while position > ledger.first and nodes[order[position - 1]].start > nodes[operation].start:
                order[position] = order[position - 1]
                position -= 1
            order[position] = operation
            filled += 1
    _spread(problem, plan, ledger.first, ledger.last)


@inline
def _spread(problem: Problem, plan: Plan, first: int, last: int) -> None:
    for slot in range(first * SPACING + 1, last * SPACING + 1):
        plan.occupants[slot] = FREE
    for position in range(first, last):
        operation = plan.order[position]
        node = plan.nodes[operation]
        node.slot = position * SPACING + SPACING // 2
        plan.occupants[node.slot] = operation
        plan.anchors[anchor_index(problem, plan, node.machine, node.slot)] = operation
    plan.ledger[0].work += 2 * (last - first)


@inline
def anchor_index(problem: Problem, plan: Plan, machine: int, slot: int) -> int:
    return (np.int64(slot) >> plan.ledger[0].anchor_shift) * len(problem.machines) + machine


@inline
def settle(node: Record) -> None:
    node.settled_start, node.settled_end, node.settled_peak = node.start, node.end, node.peak
    node.settled_fill, node.settled_window, node.settled_overrun = node.fill, node.window, node.overrun
    node.moved = False


@inline
def unsettle(node: Record) -> None:
    node.start, node.end, node.peak = node.settled_start, node.settled_end, node.settled_peak
    node.fill, node.window, node.overrun = node.settled_fill, node.settled_window, node.settled_overrun
    node.cause = node.settled_cause
    node.moved = False


@inline
def settled_score(problem: Problem, plan: Plan) -> RawScore:
    ledger = plan.ledger[0]
    return rank(problem, ledger.overrun, ledger.lateness, ledger.flow_time, ledger.makespan)
