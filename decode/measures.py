"""What timed nodes are worth: each one's share of the measures, and the score that the totals make."""

from typing import NamedTuple

import numpy as np

from decode.jit import inline, routine
from decode.nodes import Record, is_timed_in_full, option_of, terms_of
from decode.problem import BATCH, NO_TEAM, NO_TURN, Array, Problem
from decode.stays import clash_of

RawScore = tuple[int, int, int]

OVERWAIT_BITS = 31
DEADLOCK = 2**62  # in a score's overrun: the schedule cannot be carried out at all


class Totals(NamedTuple):
    """`overwait` is the waiting beyond `max_wait`, plus the delay of pins."""

    overrun: int
    overwait: int
    lateness: int
    flow_time: int
    makespan: int
    late_jobs: int
    setup_time: int
    changes: int
    earliness: int
    clash: int


@inline
def measure_node(problem: Problem, nodes: Array, operation: int, in_full: bool) -> None:
    """Overrun is how much further the node pushes its machine, and its team, past the last closing time."""
    node = nodes[operation]
    node.overrun = max(0, node.end - max(problem.machines[node.machine].closes, nodes[node.previous].peak))
    if not in_full:
        return
    if node.team != NO_TEAM:
        node.overrun += _team_overrun(problem, nodes, node)
    terms = terms_of(problem, operation)
    node.overwait = max(0, node.start - nodes[node.before].end - terms.max_wait) + max(
        0, node.start - terms.latest
    )
    node.setup = _setup_before(problem, nodes, node)
    node.change = option_of(problem, operation, node.choice).change | _is_out_of_turn(
        problem, node, operation
    )
    if problem.summary[0].has_stays or node.first_claim < node.end_claim:
        _measure_claims(problem, nodes, operation)


@inline
def _team_overrun(problem: Problem, nodes: Array, node: Record) -> int:
    earlier = nodes[node.team_previous].team_peak
    node.team_peak = max(earlier, node.until)
    return max(0, node.until - max(problem.teams[node.team].closes, earlier))


@routine
def _measure_claims(problem: Problem, nodes: Array, operation: int) -> None:
    node = nodes[operation]
    node.clash = clash_of(problem, nodes, operation)
    for index in range(node.first_claim, node.end_claim):
        claim = nodes[index]
        if claim.team != NO_TEAM:
            node.overrun += _team_overrun(problem, nodes, claim)
        if claim.duration > 0:  # a setup
            node.overwait += max(0, claim.until - claim.duration - terms_of(problem, operation).setup_start)


@inline
def _is_out_of_turn(problem: Problem, node: Record, operation: int) -> bool:
    """Whether it follows one that used to follow it on this machine."""
    turn = problem.operations[operation].turn
    if turn == NO_TURN or node.previous >= len(problem.operations):
        return False
    ahead = problem.operations[node.previous]
    return bool(ahead.turn > turn and ahead.old_machine == node.machine)


@inline
def _setup_before(problem: Problem, nodes: Array, node: Record) -> int:
    last, machine = nodes[node.previous], problem.machines[node.machine]
    family, row = last.family, last.setup_row
    if node.previous >= len(problem.operations):
        family, row = machine.latest_family, machine.latest_row
    if family < 0 or (machine.kind == BATCH and node.start == last.start):
        return 0
    return node.same_setup if family == node.family else problem.setups[np.uint32(row + node.setup_column)]


@inline
def last_to_finish(problem: Problem, nodes: Array, job_index: int) -> int:
    """The operation that completes the job, history aside."""
    job = problem.jobs[job_index]
    latest = operation = job.first_operation + problem.operations[job.first_operation].steps_left
    while operation + 1 < job.first_operation + job.operations:
        operation += 1 + problem.operations[operation + 1].steps_left
        if nodes[operation].end > nodes[latest].end:
            latest = operation
    return latest


@inline
def add_up(problem: Problem, nodes: Array) -> Totals:
    overrun = overwait = setup_time = changes = 0
    for operation in range(len(problem.operations)):
        overrun += nodes[operation].overrun
    for operation in range(len(problem.operations) if is_timed_in_full(problem) else 0):
        node = nodes[operation]
        overwait, setup_time, changes = (
            overwait + node.overwait,
            setup_time + node.setup,
            changes + node.change,
        )
    flow_time = lateness = makespan = late_jobs = earliness = clash = 0
    for operation in range(len(problem.operations) if problem.summary[0].has_stays else 0):
        clash += nodes[operation].clash
    for index in range(len(problem.jobs)):
        job = problem.jobs[index]
        completion = max(job.history_end, nodes[last_to_finish(problem, nodes, index)].end)
        flow_time += job.weight * (completion - job.release)
        lateness += job.late_weight * max(0, completion - job.due)
        late_jobs += job.weight * (completion > job.due)
        earliness += job.early_weight * max(0, job.due - completion)
        makespan = max(makespan, completion)
    return Totals(
        overrun, overwait, lateness, flow_time, makespan, late_jobs, setup_time, changes, earliness, clash
    )


@inline
def rank(problem: Problem, totals: Totals) -> RawScore:
    summary = problem.summary[0]
    value = (
        summary.past_value
        + summary.flow_time * totals.flow_time
        + summary.makespan * max(totals.makespan, summary.past_makespan)
        + summary.tardiness * totals.lateness
        + summary.late_jobs * totals.late_jobs
        + summary.setup_time * totals.setup_time
        + summary.earliness * totals.earliness
        + summary.changes * totals.changes
    )
    overrun, most = totals.overrun, (1 << OVERWAIT_BITS) - 1
    if summary.has_overwait:
        overrun = (min(overrun, most) << OVERWAIT_BITS) + min(totals.overwait, most)
    if totals.clash:
        overrun = DEADLOCK + totals.clash
    return overrun, 0 if summary.soft_dues else totals.lateness, value


@inline
def beats(one: RawScore, other: RawScore) -> bool:
    if one[0] != other[0]:
        return one[0] < other[0]
    if one[1] != other[1]:
        return one[1] < other[1]
    return one[2] < other[2]
