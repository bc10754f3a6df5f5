"""An instance as read-only arrays, with its lots expanded and its history left out.

Operations are numbered by job, then lot, then step, so a lot's steps are neighbours.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]

UNIT, BATCH, SHARED = range(3)
FLOW_TIME, MAKESPAN, TARDINESS = range(3)
NEVER = 2**62
LONG_AGO = -(2**40)
NO_TEAM = NO_TURN = NO_OPERATION = -1
USED, KEPT, SETUP = range(3)


def record(**fields: str) -> np.dtype[Any]:
    return np.dtype(list(fields.items()), align=True)


# Pure indices are unsigned, which spares numba its test for negative ones. Whatever enters
# arithmetic is signed: numba makes a float of a signed and an unsigned 64-bit number.
OPERATION = record(
    job="u4",
    step="i4",  # how many of its lot's operations come before it
    steps_left="i4",  # and after it
    portions="i4",
    family="i4",
    first_option="i4",
    options="i4",
    terms="u4",
    stated_lot="i4",  # as the instance counts them: from 1, and history included
    stated_step="i4",
    turn="i4",  # in a replan, if no event reaches it: its rank by start in the old plan
    old_machine="u4",
)
OPTION = record(
    machine="u4",
    duration="i4",
    group="i4",  # lots may share a run when their group and duration are equal
    setup_row="u4",  # setups[before.setup_row + after.setup_column]
    setup_column="u4",
    same_setup="i4",  # after an operation of the same family
    team="i4",
    change="i4",  # 1 if the previous plan had another machine or team
)
TERMS = record(
    min_wait="i8",
    max_wait="i8",
    earliest="i8",  # start, for a pin or after history
    latest="i8",
    first_awaited="u4",  # in `links`: the last steps of the jobs that it comes after
    end_awaited="u4",
    first_dependent="u4",  # in `links`: the operations that come after its job, if it is a last step
    end_dependent="u4",
    may_defer="u4",  # whether it may be deferred for the next step's `max_wait`
    first_need="u4",  # in `needs`; a setter comes first
    end_need="u4",
    keeps="u4",  # whether a tool stays with the lot after it
    ends_stay="u4",  # whether its lot's history keeps a machine or a tool until it starts
    held_on="i4",  # that machine, or -1
    setup_start="i8",  # of a pin that states one, or NEVER
)
NO_TERMS = 0, NEVER, 0, NEVER, 0, 0, 0, 0, 0, 0, 0, 0, 0, -1, NEVER
# A tool is USED until the step's end, or KEPT until the next step's start. A step that keeps only some has
# both rows: `count` must be free, and `share` is what the row takes.
NEED = record(kind="i4", team="i4", count="i4", share="i4")
MACHINE = record(
    kind="i4",
    capacity="i4",
    first_window="u4",
    last_window="u4",
    closes="i8",
    first_running="u4",  # in `running`
    end_running="u4",
    people="i4",
    pauses="i4",
    attended="i8",
    holds="i4",
    setters="i4",
    # What history leaves behind: when it ends, and its family for the next setup. None is -1.
    free="i8",
    family="i4",
    setup_row="u4",
    # The run that started last, which the setup time counts from. It is the same unless history overlaps.
    latest_family="i4",
    latest_row="u4",
)
# Tools follow the teams, as teams that are never away.
TEAM = record(
    size="i4", first_window="u4", last_window="u4", closes="i8", first_running="u4", end_running="u4"
)
WINDOW = record(
    opens="i8",
    closes="i8",
    paused="i8",  # on a machine that pauses: for how long it has been closed since its first window
)
# History that still takes room in a machine, people or tools: until its end, and its successor's start.
RUNNING = record(end="i8", amount="i8", successor="i8")
JOB = record(
    release="i8",
    ready="i8",  # its release, or now
    due="i8",
    weight="i8",
    late_weight="i8",  # at least 1 where due dates are rules: a job of weight 0 may not be late either
    early_weight="i8",  # 0 without a due time, or if earliness does not count
    history_end="i8",
    first_operation="i4",
    operations="i4",
    steps="i4",
    lots="i4",
    stated="i4",  # its index in the instance; -1 for the placeholder of a day that is all history
)
SUMMARY = record(
    objective="i8",  # the measure that the objective is most like
    mean_duration="f8",
    mean_weight="f8",
    # The objective's weights.
    flow_time="i8",
    makespan="i8",
    tardiness="i8",
    late_jobs="i8",
    setup_time="i8",
    earliness="i8",
    changes="i8",
    # What the history has already cost.
    past_value="i8",
    past_makespan="i8",
    now="i8",
    soft_dues="u4",
    more_rules="u4",  # whether it has teams, terms, pauses, stays, history or earliness
    more_measures="u4",  # whether late jobs, setups or changes are counted
    pauses="u4",  # whether any machine that closes does
    has_deferrals="u4",
    has_overwait="u4",
    has_people="u4",  # whether any operation needs a team throughout or for a while
    has_setters="u4",
    has_stays="u4",  # whether a lot may keep a machine or a tool between two steps
)


class Problem(NamedTuple):
    """An operation's options are sorted fastest first. Lots of equal size share them, and their terms."""

    operations: Array
    options: Array
    machines: Array
    windows: Array
    setups: Array
    jobs: Array
    arrivals: Array  # the jobs in order of release
    summary: Array  # one record
    teams: Array
    terms: Array  # on an operation's start; row 0 has none
    links: Array
    running: Array
    needs: Array


def operation_count(problem: Problem) -> int:
    return len(problem.operations)


def has_more_rules(problem: Problem) -> bool:
    return bool(problem.summary["more_rules"][0])


def eligible_counts(problem: Problem) -> Array:
    """For each machine, how many options of all operations name it."""
    first, length = problem.operations["first_option"], len(problem.options) + 1
    ended = np.bincount(first + problem.operations["options"], minlength=length)
    users = (np.bincount(first, minlength=length) - ended).cumsum()[:-1]
    return np.bincount(problem.options["machine"], users, len(problem.machines)).astype(np.int64)


def never_closes(machines: Array) -> Array:
    return (machines["closes"] == NEVER) & (machines["first_window"] == machines["last_window"])


def without_successors(running: Array) -> Array:
    """For a part of the problem, which numbers its operations anew. Decoding the whole mends the stays."""
    running = running.copy()
    running["successor"] = NO_OPERATION
    return running


def read_only(problem: Problem) -> Problem:
    """Arrays from Ray's object store are read-only; making all so lets each kernel compile once."""
    for array in problem:
        array.flags.writeable = False
    return problem
