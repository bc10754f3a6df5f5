"""A plan: a decoded chromosome, held so that a move costs only what it changes.

The chromosome's order is spread over *slots* with gaps between them, so that moving an operation
shifts no other. `decode.edits` changes a plan, `decode.incremental` retimes it and then keeps or
undoes the change, and `decode.prices` says what a delay of each operation would cost.
"""

from typing import NamedTuple

import numpy as np

from decode.by_reference import by_reference
from decode.chromosome import Chromosome
from decode.claims import waits_for_setup
from decode.decoder import decode
from decode.edges import has_edge, retime_edge
from decode.jit import inline, routine, signed
from decode.measures import RawScore, Totals, add_up, last_to_finish, rank
from decode.nodes import Record, is_timed_in_full, new_nodes
from decode.problem import NEVER, NO_TEAM, Array, Problem, operation_count, record
from decode.stays import settle_stay
from decode.teams import team_head

SPACING = 8  # slots a position
FREE = -1  # in `occupants`
NOT_SET = -1  # an edit's deferral: the operation then has none

EDIT = record(operation="u4", lifted="u4", choice="u4", slot="u4", previous="u4", next="u4", deferral="i8")
PROGRESS = record(
    completion="i8",
    settled_completion="i8",
    last="u4",
    settled_last="u4",
    changed="u4",
    breaks_rule="u4",  # when the plan was loaded
    surcharge="f4",  # the rules that this job breaks cost so many times more again
    # Only in a slice: see decode.edges.
    edge_price="f4",
    edge_penalty="f4",
    edge="i8",
    edge_slack="i8",
    delay="i8",
    settled_delay="i8",
)
LEDGER = record(
    # What a unit of each measure costs. `excess` is the sum of completions beyond `target`.
    flow_rate="f8",
    late_rate="f8",
    overrun_rate="f8",
    excess_rate="f8",
    busy_rate="f8",  # for processing time: a machine kept free is worth something to later moves
    slack_rate="f8",  # the least that a delay costs once it has used up the slack
    overwait_rate="f8",
    late_job_rate="f8",
    setup_rate="f8",
    change_rate="f8",
    early_rate="f8",
    trust="f8",  # in the price of a delay, when timed in full
    draw="i8",  # random bits for the choice of teams in the move being made; 0 keeps the move's own
    patience="f8",  # the work after which a small move that is timed in full may be given up; 0 for never
    pull_rate="f8",  # see decode.prices
    leniency="f8",  # the share of moves that pay for waiting too long, instead of deferring steps
    lenient="i8",  # whether the move being made is one
    give_up="i8",  # the same for the move being made, as a reading of `work`
    limit="f8",  # the most that the move being made may cost
    target="i8",
    # The settled plan's measures, and what the open edits add to them.
    flow_time="i8",
    lateness="i8",
    overrun="i8",
    makespan="i8",
    overwait="i8",
    late_jobs="i8",
    setup_time="i8",
    changes="i8",
    earliness="i8",
    clash="i8",
    edge_cost="f8",
    more_flow_time="i8",
    more_lateness="i8",
    more_overrun="i8",
    more_excess="i8",
    more_busy="i8",
    more_overwait="i8",
    more_late_jobs="i8",
    more_setup_time="i8",
    more_changes="i8",
    more_earliness="i8",
    more_clash="i8",
    more_surcharge="f8",
    more_edge_cost="f8",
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


@by_reference
class Plan(NamedTuple):
    nodes: Array
    order: Array  # the operations as last spread out
    occupants: Array  # slot -> operation
    anchors: Array  # (coarse slot, machine) -> a node near there, probably still on that machine
    dirty: Array  # a bit a slot: to be retimed
    rosters: Array  # for each team, a bit a slot: the team does that operation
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
    ledger["target"], ledger["trust"], ledger["give_up"] = NEVER, 1, NEVER
    slots, nodes = SPACING * count + 1, new_nodes(problem)
    return Plan(
        nodes=nodes,
        order=np.zeros(count, np.uint32),
        occupants=np.zeros(slots, np.int32),
        anchors=np.zeros(((slots >> shift) + 1) * machines, np.uint32),
        dirty=np.zeros(slots // 64 + 1, np.uint64),
        rosters=np.zeros((slots // 64 + 1) * len(problem.teams), np.uint64),
        edits=np.zeros(4 * count + 64, EDIT),
        retimed=np.zeros(len(nodes), np.uint32),
        progress=np.zeros(jobs, PROGRESS),
        changed_jobs=np.zeros(jobs, np.uint32),
        ledger=ledger,
    )


@routine
def load(problem: Problem, plan: Plan, chromosome: Chromosome) -> None:
    """Replace the plan's content. Nothing of the old one remains to steer a later move."""
    decode(problem, plan.nodes, chromosome)
    ledger = plan.ledger[0]
    totals = add_up(problem, plan.nodes)
    ledger.overrun, ledger.overwait, ledger.lateness = totals.overrun, totals.overwait, totals.lateness
    ledger.flow_time, ledger.makespan, ledger.late_jobs = totals.flow_time, totals.makespan, totals.late_jobs
    ledger.setup_time, ledger.changes, ledger.edge_cost = totals.setup_time, totals.changes, 0.0
    ledger.earliness, ledger.clash = totals.earliness, totals.clash
    for position in range(len(plan.order)):
        plan.order[position] = chromosome.order[position]
        node = plan.nodes[position]
        settle(node, is_timed_in_full(problem))
        node.settled_cause, node.reach = node.cause, 0
        if problem.summary[0].has_stays:
            settle_stay(node)
    for claim in range(team_head(problem, len(problem.teams)), len(plan.nodes)):
        settle(plan.nodes[claim], True)
    for index in range(len(problem.jobs)):
        progress = plan.progress[index]
        progress.last = progress.settled_last = last_to_finish(problem, plan.nodes, index)
        completion = max(problem.jobs[index].history_end, plan.nodes[progress.last].end)
        progress.completion = progress.settled_completion = completion
        if has_edge(progress):
            progress.delay = 0
            ledger.edge_cost += retime_edge(problem, plan.nodes, progress)
            progress.settled_delay = progress.delay
    for index in range(len(plan.anchors)):
        plan.anchors[index] = len(plan.order) + index % len(problem.machines)
    _spread(problem, plan, 0, len(plan.order))
    if len(problem.teams):
        _fill_rosters(plan)


@inline
def _fill_rosters(plan: Plan) -> None:
    for word in range(len(plan.rosters)):
        plan.rosters[word] = 0
    for position in range(len(plan.order) - 1, -1, -1):
        node = plan.nodes[plan.order[position]]
        for claim in range(signed(node.end_claim) - 1, signed(node.first_claim) - 1, -1):
            _enrol(plan, plan.nodes[claim], node.slot)
        _enrol(plan, node, node.slot)


@inline
def _enrol(plan: Plan, node: Record, slot: int) -> None:
    if node.team != NO_TEAM:
        node.team_slot, node.soonest = slot, min(node.asked, plan.nodes[node.team_next].soonest)
        plan.rosters[roster_word(plan, node.team, slot)] |= np.uint64(1) << np.uint64(slot & 63)


@inline
def roster_word(plan: Plan, team: int, slot: int) -> int:
    return team * len(plan.dirty) + (signed(slot) >> 6)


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
            if len(chromosome.choice) > len(plan.order):
                chromosome.choice[len(plan.order) + operation] = plan.nodes[operation].deferral
            position += 1
    count = len(plan.order)
    for operation in range(len(chromosome.choice) - 2 * count):  # arrivals follow the work that may move
        chromosome.choice[2 * count + operation] = plan.nodes[operation].arrival
    ledger.work += ledger.last - ledger.first


@routine
def tidy(problem: Problem, plan: Plan) -> None:
    """Sort by start, which changes no time, so that near slots mean near times; and renew the gaps.

    That reorders the teams' lists, so a plan with teams must then be stored and loaded again.
    """
    ledger, nodes, order = plan.ledger[0], plan.nodes, plan.order
    filled = ledger.first
    for slot in range(ledger.first * SPACING + 1, ledger.last * SPACING + 1):
        operation = plan.occupants[slot]
        if operation != FREE:
            position = filled
            while position > ledger.first and nodes[order[position - 1]].start > nodes[operation].start:
                if problem.summary[0].has_setters and waits_for_setup(nodes, operation, order[position - 1]):
                    break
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
    return (signed(slot) >> plan.ledger[0].anchor_shift) * len(problem.machines) + machine


@inline
def settle(node: Record, in_full: bool) -> None:
    node.settled_start, node.settled_end, node.settled_peak = node.start, node.end, node.peak
    node.settled_fill, node.settled_window, node.settled_overrun = node.fill, node.window, node.overrun
    node.moved = False
    if in_full:
        node.settled_deferral, node.settled_asked, node.settled_until = node.deferral, node.asked, node.until
        node.settled_team_peak, node.settled_overwait = node.team_peak, node.overwait
        node.settled_setup, node.settled_change, node.touched = node.setup, node.change, False


@inline
def unsettle(node: Record, in_full: bool) -> None:
    node.start, node.end, node.peak = node.settled_start, node.settled_end, node.settled_peak
    node.fill, node.window, node.overrun = node.settled_fill, node.settled_window, node.settled_overrun
    node.cause = node.settled_cause
    node.moved = False
    if in_full:
        node.deferral, node.asked, node.until = node.settled_deferral, node.settled_asked, node.settled_until
        node.team_peak, node.overwait = node.settled_team_peak, node.settled_overwait
        node.setup, node.change, node.touched = node.settled_setup, node.settled_change, False


@inline
def settled_score(problem: Problem, plan: Plan) -> RawScore:
    ledger = plan.ledger[0]
    totals = Totals(
        ledger.overrun,
        ledger.overwait,
        ledger.lateness,
        ledger.flow_time,
        ledger.makespan,
        ledger.late_jobs,
        ledger.setup_time,
        ledger.changes,
        ledger.earliness,
        ledger.clash,
    )
    return rank(problem, totals)
