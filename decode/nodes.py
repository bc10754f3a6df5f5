"""Nodes: the operations while they are being timed, linked by machine and by lot.

After the operations come three kinds of sentinel, which spare the timing rules their special cases. One a
machine closes its circular list, and stands for its history. One a job "ends" when the job may begin. One a
team closes the team's list. Last come the operations' claims: see `decode.claims`.
"""

from typing import Any

import numpy as np

from decode.jit import inline
from decode.problem import LONG_AGO, NEVER, NO_TEAM, SETUP, Array, Problem, operation_count, record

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
    # Only timing in full uses the rest, so a plain shop never loads it into the processor's cache.
    deferral="i8",
    asked="i8",  # when it could have started, had its team been free
    until="i8",  # when its people leave
    team_peak="i8",  # the latest `until` in the team so far
    soonest="i8",  # see decode.rosters
    overwait="i8",
    team="i4",
    people="i4",
    team_previous="u4",
    team_next="u4",
    team_slot="u4",
    owner="u4",  # a claim's operation; any other node's own index
    first_claim="u4",
    end_claim="u4",
    shift="u4",  # its team's window, as a guess for the next time
    setup="i4",
    change="i4",
    touched="u4",
    raises="i4",  # of its deferral, in this move
    passed_on="f8",
    penalty_price="f8",  # for the rules that it broke when the plan was loaded, and its pull
    pull="f8",  # see decode.prices
    settled_deferral="i8",
    settled_asked="i8",
    settled_until="i8",
    settled_team_peak="i8",
    settled_overwait="i8",
    settled_setup="i4",
    settled_change="i4",
    # See decode.stays.
    arrival="i4",
    clash="i4",
    left="i8",
    vacated="i8",  # the latest `left` on the machine so far
    arrival_changes="i4",  # in this move
    settled_arrival="i4",
    settled_clash="i4",
    settled_left="i8",
    settled_vacated="i8",
    # A claim before it was last retimed.
    former_start="i8",
    former_until="i8",
    former_peak="i8",
)


def new_nodes(problem: Problem) -> Array:
    count, machines = operation_count(problem), len(problem.machines)
    sizes = np.cumsum([count, machines, len(problem.jobs), len(problem.teams)])
    nodes = np.zeros(sizes[-1] + _claim_counts(problem).sum(), NODE)
    operations, heads, releases, teams, _ = np.split(nodes, sizes)
    for name in ("job", "portions", "family"):
        operations[name] = problem.operations[name]
    index, release = np.arange(count), count + machines + operations["job"]
    operations["before"] = np.where(problem.operations["step"] > 0, index - 1, release)
    operations["after"] = np.where(problem.operations["steps_left"] > 0, index + 1, release)
    for name in ("start", "end", "peak", "settled_end"):
        releases[name] = problem.jobs["ready"]
    heads["start"] = heads["peak"] = heads["vacated"] = teams["team_peak"] = LONG_AGO
    heads["end"] = heads["settled_end"] = problem.machines["free"]
    heads["latest_start"] = teams["soonest"] = NEVER
    heads["machine"] = np.arange(machines)
    heads["window"] = heads["settled_window"] = problem.machines["first_window"]
    heads["family"], heads["setup_row"] = problem.machines["family"], problem.machines["setup_row"]
    heads["group"] = -1
    nodes["team"], nodes["owner"] = NO_TEAM, np.arange(len(nodes))
    if len(nodes) > sizes[-1]:
        _add_claims(problem, operations, nodes[sizes[-1] :], int(sizes[-1]))
    return nodes


def _claim_counts(problem: Problem) -> Array:
    counts = problem.terms["end_need"].astype(int) - problem.terms["first_need"]
    return counts[problem.operations["terms"]] if counts.any() else counts


def _add_claims(problem: Problem, operations: Array, claims: Array, first: int) -> None:
    """A claim's `choice` is its row in `needs`, and its `before` the step whose claims it may ignore."""
    counts = _claim_counts(problem)
    operations["end_claim"] = first + counts.cumsum()
    operations["first_claim"] = operations["end_claim"] - counts
    claims["owner"] = owners = np.repeat(np.arange(len(counts)), counts)
    claims["choice"] = problem.terms["first_need"][problem.operations["terms"][owners]] + (
        first + np.arange(len(claims)) - operations["first_claim"][owners]
    )
    needs = problem.needs[claims["choice"]]
    claims["people"] = needs["share"]
    claims["before"] = np.where(needs["kind"] == SETUP, owners, operations["before"][owners])


@inline
def is_timed_in_full(problem: Problem) -> bool:
    """Timing is compiled with `in_full` and without, so that a plain shop pays for no rule that it lacks."""
    return bool(problem.summary[0].more_rules | problem.summary[0].more_measures)


@inline
def terms_of(problem: Problem, operation: int) -> Record:
    return problem.terms[problem.operations[operation].terms]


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
def empty_lists(problem: Problem, nodes: Array) -> None:
    count = len(problem.operations)
    for head in range(count, count + len(problem.machines)):
        nodes[head].previous = head
        nodes[head].next = head
    first = count + len(problem.machines) + len(problem.jobs)
    for head in range(first, first + len(problem.teams)):
        nodes[head].team_previous = head
        nodes[head].team_next = head
