"""What the work before `now` leaves to a machine that takes one run at a time."""

from itertools import pairwise
from typing import NamedTuple

from islands.exact.placement import Placed
from islands.model.instance import Machine
from islands.model.shop.changeovers import Changeovers


class Past(NamedTuple):
    """The next run must wait for `last_to_end`, but the setups are summed in the order of starts."""

    last_to_end: Placed
    last_to_start: Placed
    setup_time: int


def past_of(machine: Machine, setups: Changeovers, tasks: list[Placed]) -> Past | None:
    runs: dict[object, Placed] = {}
    for placed in tasks:
        if placed.task.is_history:
            runs.setdefault(_end_and_start(placed) if machine.kind == "batch" else placed, placed)
    if not runs:
        return None
    by_start = sorted(runs.values(), key=lambda placed: placed.task.latest_start)
    spent = sum(setups.between(one.task.family, other.task.family) for one, other in pairwise(by_start))
    return Past(max(runs.values(), key=_end_and_start), by_start[-1], spent)


def _end_and_start(history: Placed) -> tuple[int, int]:
    return history.task.earliest_end, history.task.latest_start
