"""Checks that every lot has a machine and a team that are large enough, and open for long enough."""

from collections import defaultdict
from itertools import islice
from typing import NamedTuple

from islands.model import limits, rounding
from islands.model.instance import Instance, Job, Machine, Number, Operation
from islands.model.shop.eligibility import Eligibility
from islands.model.shop.progress import lots_done, portions_at
from islands.model.validation.faults import Faults, Place, shown
from islands.model.validation.sizes import largest_lot

_REASONS_SHOWN = 4
_MORE_HOURS = "give it more hours, or list another machine"


def check_fit(instance: Instance, eligibility: Eligibility, longest_time: int, faults: Faults) -> None:
    """What takes a job's largest lot takes its smaller one too, so only that one is tried."""
    history = _History(instance)
    for index, job in enumerate(instance.jobs):
        largest = largest_lot(job)
        may_be_too_long = longest_time * (largest + 1) > limits.MAX_TIME
        for step, operation in enumerate(job.operations):
            if may_be_too_long:
                _check_durations(operation, largest, eligibility, ("jobs", index, "operations", step), faults)
            if _takes(eligibility, operation, largest):
                continue
            portions = history.largest_lot_left(job, step + 1)
            if portions and not _takes(eligibility, operation, portions):
                reason, mend, cause = _refusal(eligibility, operation, portions)
                message = f"a lot of {portions} of {shown(job.id)} fits no machine: {reason}; {mend}"
                faults.add(("jobs", index, "operations", step), message, cause)


class _History:
    """What is done or has started need not fit anywhere."""

    def __init__(self, instance: Instance) -> None:
        now = rounding.round_up(instance.now)
        self._started = defaultdict[tuple[str, int], set[int]](set)
        for row in (row for row in instance.fixed if row.start < now):
            self._started[row.job, row.step].add(row.lot)

    def largest_lot_left(self, job: Job, step: int) -> int:
        started, lots = (
            self._started[job.id, step],
            range(lots_done(job, step) + 1, rounding.lot_count(job) + 1),
        )
        # Only the first that is left may be partly done.
        left = islice((lot for lot in lots if lot not in started), 2)
        return max((portions_at(job, lot, step) for lot in left), default=0)


def _takes(eligibility: Eligibility, operation: Operation, portions: int) -> bool:
    for name in operation.times:
        machine = eligibility.machines[name]
        if rounding.fits(machine, portions):
            for team, time in rounding.team_times(machine, operation):
                longest = eligibility.longest(name, team)
                # Exact arithmetic is slow, and needed only close to the window's length.
                roomy = not operation.lot_time and time * portions + 1 < longest
                if roomy or rounding.duration(machine, operation, time, portions) <= longest:
                    return True
    return False


class Obstacle(NamedTuple):
    """`cause` is the same for all the lots that one mend would let through, whatever their sizes."""

    reason: str
    mend: str
    cause: str


def _refusal(eligibility: Eligibility, operation: Operation, portions: int) -> Obstacle:
    machines = (eligibility.machines[name] for name in operation.times)
    options = (
        (machine, team, time)
        for machine in machines
        for team, time in rounding.team_times(machine, operation)
    )
    found: dict[str, Obstacle] = {}
    for option in islice(options, _REASONS_SHOWN):
        obstacle = why_not(eligibility, operation, portions, *option)
        found.setdefault(obstacle.cause, obstacle)
    reasons, mends, causes = (dict.fromkeys(column) for column in zip(*found.values(), strict=True))
    return Obstacle(", and ".join(reasons), ", or ".join(mends), ", ".join(sorted(causes)))


def why_not(
    eligibility: Eligibility,
    operation: Operation,
    portions: int,
    machine: Machine,
    team: str | None,
    time: Number,
) -> Obstacle:
    """Why one machine and team cannot take the lot."""
    name, alone, span = shown(machine.id), eligibility.longest(machine.id, None), eligibility.clock.span
    needed, hours = rounding.duration(machine, operation, time, portions), f"the hours of {name}"
    if not rounding.fits(machine, portions):
        mend = "use a smaller lot_size or another machine"
        return Obstacle(f"{name} holds only {machine.capacity}", mend, f"the capacity of {name}")
    if alone < 0 and machine.down:
        return Obstacle(f"{name} is down whenever it would be open", _MORE_HOURS, hours)
    if alone < 0:
        return Obstacle(f"prep and cleanup fill every window of {name}", _MORE_HOURS, hours)
    takes = f"it takes {span(needed)} on {name}"
    if team is None or needed > alone:
        mend = "use a smaller lot_size, longer hours or another machine, or let the work pause"
        return Obstacle(f"{takes}, whose longest window leaves {span(alone)}", mend, hours)
    size, longest = eligibility.teams[team].size, eligibility.longest(machine.id, team)
    who = f"the team {shown(team)}"
    if size < machine.people:
        reason = f"{name} needs {machine.people} people, but {who} has only {size}"
        return Obstacle(reason, "raise the team's size or lower the machine's people", f"the size of {who}")
    shifts = f"the shifts of {who}"
    if not eligibility.windows(team) and eligibility.teams[team].down:
        return Obstacle(f"{who} is down in all its shifts", "add a shift or another team", shifts)
    if longest <= 0:
        reason = f"{who} is never on shift while {name} is open"
        return Obstacle(reason, "change the team's hours", "shifts outside the opening hours")
    reason = f"{takes}, where {shifts} leave at most {span(longest)}"
    return Obstacle(reason, "use a smaller lot_size, longer shifts or another team", shifts)


def _check_durations(
    operation: Operation, portions: int, eligibility: Eligibility, place: Place, faults: Faults
) -> None:
    for name in operation.times:
        machine = eligibility.machines[name]
        time = max(time for _, time in rounding.team_times(machine, operation))
        if rounding.duration(machine, operation, time, portions) > limits.MAX_TIME:
            lot_time = f" + {shown(operation.lot_time)}" if operation.lot_time else ""
            faults.add(
                (*place, "times", name),
                f"{shown(time)} x {portions:,} portions{lot_time} on {shown(name)} is above the limit of "
                f"{limits.MAX_TIME:,} for a time; use a smaller lot_size or a larger time_unit",
            )
