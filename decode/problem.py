"""An instance as read-only arrays, with its lots expanded.

Operations are numbered by job, then lot, then step, so a lot's steps are neighbours.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]

UNIT, BATCH, SHARED = range(3)
FLOW_TIME, MAKESPAN, TARDINESS = range(3)
NEVER = 2**62


def record(**fields: str) -> np.dtype[Any]:
    return np.dtype(list(fields.items()), align=True)


# Pure indices are unsigned, which spares numba its test for negative ones. Whatever enters
# arithmetic is signed: numba makes a float of a signed and an unsigned 64-bit number.
OPERATION = record(job="u4", step="i4", portions="i4", family="i4", first_option="i4", options="i4")
OPTION = record(
    machine="u4",
    duration="i4",
    group="i4",  # lots may share a run when their group and duration are equal
    setup_row="u4",  # setups[before.setup_row + after.setup_column]
    setup_column="u4",
    same_setup="i4",  # after an operation of the same family
)
MACHINE = record(kind="i4", capacity="i4", first_window="u4", last_window="u4", closes="i8")
WINDOW = record(opens="i8", closes="i8")
JOB = record(
    release="i8",
    due="i8",
    weight="i8",
    late_weight="i8",  # at least 1 where due dates are rules: a job of weight 0 may not be late either
    first_operation="i4",
    steps="i4",
    lots="i4",
)
SUMMARY = record(objective="i8", mean_duration="f8", mean_weight="f8")


class Problem(NamedTuple):
    """An operation's options are sorted fastest first. Lots of equal size share them."""

    operations: Array
    options: Array
    machines: Array
    windows: Array
    setups: Array
    jobs: Array
    arrivals: Array  # the jobs in order of release
    summary: Array  # one record


def operation_count(problem: Problem) -> int:
    return len(problem.operations)


def read_only(problem: Problem) -> Problem:
    """Arrays from Ray's object store are read-only; making all so lets each kernel compile once."""
    for array in problem:
        array.flags.writeable = False
    return problem
