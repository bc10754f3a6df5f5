"""The arrays of a simulation: what it knows of the shop, its rule, and where it stands."""

from typing import NamedTuple

import numpy as np

from decode.by_reference import by_reference
from decode.problem import Array, Problem, eligible_counts, record

RULE = record(
    # Powers in the priority, which is a logarithm.
    weight="f8",
    work_left="f8",
    alike="f8",
    # Added to it.
    long_route="f8",  # for a time unit of the lot's later work
    late="f8",
    overdue="f8",  # for a job far beyond its due date
    relaxed="f8",  # the most that slack takes off
    perishable="f8",  # for a step with a `max_wait` or a pin, or whose lot holds a machine
    started="f8",  # for a lot that has had its first step
    # Taken off it, by the time unit.
    idle="f8",
    slowness="f8",
    next_backlog="f8",
    # Expectations.
    stretch="f8",  # a later step takes so many times its work
    queueing="f8",  # and waits for this share of its machine's present backlog
    crowding="f8",  # a time unit of that backlog makes the step's work so much dearer
    reluctance="f8",  # a slower machine takes a lot once it has waited so many times the difference
    booking="f8",  # people are booked at most so far ahead
)
CENTRE_RULE = record(
    duration="f8",  # the power of the operation's own time
    slack="f8",  # taken off by the time unit
    setup="f8",
    wait="f8",  # expected before a step here
    price="f8",  # of a time unit of work here
    claim="f8",  # added to all priorities here, when machines compete for people
)
STEP = record(
    work="f4",
    machine="u4",  # its fastest
    wait_left="f4",  # from its end to its lot's, as the rule expects it
    cost_left="f4",  # of its lot's later work, at the centres' prices
    work_left="f4",
    awaited="i4",  # how many operations must still be listed before it; -1 once it is listed itself
)
ORDER = record(due="f8", weight="f8")  # of a job: in working time, and as a logarithm
TICK = record(time="f8", worked="f8", rate="f8")  # from `time` on, working time passes at that rate
STATION = record(
    centre="u4",
    first="i8",  # its part of `queues`, without `end`
    end="i8",
    limit="i8",
    cursor="i8",  # where the look at a long queue goes on
    weakest="i8",  # of the entries that are always looked at
    chosen="i8",  # the entry that it has bid for; -1 while it waits
    backlog="f8",
    offered="i8",  # the last operation that was entered in its queue
)
ENTRY = record(
    ready="i8",
    operation="u4",
    next_machine="u4",
    family="i4",
    setup_column="u4",
    same_setup="i4",
    kind="u4",  # in `alike`
    base="f4",
    latest="f4",  # start, in working time
    passed="i8",  # the time at which its machine last found that it could not start
)
KINDS = 64  # counted apart on each machine; any more share their counts


@by_reference
class Floor(NamedTuple):
    rule: Array  # one record
    centres: Array
    steps: Array
    orders: Array
    clock: Array
    stations: Array  # a record a machine
    queues: Array  # and a spare entry
    alike: Array  # (machine, kind) -> how many wait
    alarms: Array  # a binary tree of minima; a leaf is when its machine next chooses
    ringers: Array  # the machine at each node of that tree


def new_floor(problem: Problem, centres: Array, clock: Array, orders: Array) -> Floor:
    """`centres` numbers each machine's work centre."""
    operations, machines = problem.operations, len(problem.machines)
    steps = np.zeros(len(operations), STEP)
    fastest = problem.options[operations["first_option"]]
    steps["work"], steps["machine"] = fastest["duration"], fastest["machine"]
    # A lot has one step waiting at a time, so the entries that are not stale always leave room.
    lots = np.count_nonzero(operations["step"] == 0)
    room = np.minimum(eligible_counts(problem), 2 * lots) + 1
    stations = np.zeros(machines + 1, STATION)  # a last step goes on to the last one
    stations["centre"][:-1], stations["limit"][:-1] = centres, room.cumsum()
    stations["first"][:-1] = room.cumsum() - room
    leaves = 1 << (machines - 1).bit_length()
    return Floor(
        rule=np.zeros(1, RULE),
        centres=np.zeros(centres.max() + 1, CENTRE_RULE),
        steps=steps,
        orders=orders,
        clock=clock,
        stations=stations,
        queues=np.zeros(room.sum() + 1, ENTRY),
        alike=np.zeros(machines * KINDS, np.int32),
        alarms=np.zeros(2 * leaves),
        ringers=np.zeros(2 * leaves, np.uint32),
    )
