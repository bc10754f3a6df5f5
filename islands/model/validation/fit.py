"""Checks that every lot has a machine and a team that are large enough, and open for long enough."""

from collections import Counter
from itertools import islice

from islands.model import limits, rounding
from islands.model.eligibility import Eligibility
from islands.model.instance import Instance, Job, Machine, Number, Operation
from islands.model.validation.faults import Faults, Place, shown
from islands.model.validation.sizes import largest_lot

_REASONS_SHOWN = 4
_MORE_ROOM = "use a smaller lot_size, longer hours or another machine"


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
                refusal = _refusal(eligibility, operation, portions)
                message = f"a lot of {portions} of {shown(job.id)} fits no machine: {refusal}"
                faults.add(("jobs", index, "operations", step), message, cause=refusal)


class _History:
    """What has already started need not fit anywhere."""

    def __init__(self, instance: Instance) -> None:
        now = rounding.round_up(instance.now)
        self._started = {(row.job, row.lot, row.step) for row in instance.fixed if row.start < now}
        self._lots = Counter((job, step) for job, _, step in self._started)

    def largest_lot_left(self, job: Job, step: int) -> int:
        lots = rounding.lot_count(job)
        left = lots - self._lots[job.id, step]
        if left == 1 and (job.id, lots, step) not in self._started:
            return job.quantity - (lots - 1) * largest_lot(job)
        return largest_lot(job) if left else 0


def _takes(eligibility: Eligibility, operation: Operation, portions: int) -> bool:
    for name in operation.times:
        machine = eligibility.machines[name]
        if rounding.holds(machine, portions):
            for team, time in rounding.team_times(machine, operation):
                longest = eligibility.longest(name, team)
                # Exact arithmetic is slow, and needed only close to the window's length.
                roomy = not operation.lot_time and time * portions + 1 < longest
                if roomy or rounding.duration(machine, operation, time, portions) <= longest:
                    return True
    return False


def _refusal(eligibility: Eligibility, operation: Operation, portions: int) -> str:
    machines = (eligibility.machines[name] for name in operation.times)
    options = (
        (machine, team, time)
        for machine in machines
        for team, time in rounding.team_times(machine, operation)
    )
    found = [why_not(eligibility, operation, portions, *option) for option in islice(options, _REASONS_SHOWN)]
    reasons, mends = (dict.fromkeys(column) for column in zip(*found, strict=True))
    return f"{', and '.join(reasons)}; {', or '.join(mends)}"


def why_not(
    eligibility: Eligibility,
    operation: Operation,
    portions: int,
    machine: Machine,
    team: str | None,
    time: Number,
) -> tuple[str, str]:
    """Why one machine and team cannot take the lot, and the mend."""
    name, alone = shown(machine.id), eligibility.longest(machine.id, None)
    needed = rounding.duration(machine, operation, time, portions)
    if not rounding.holds(machine, portions):
        return f"{name} holds only {machine.capacity}", _MORE_ROOM
    if alone < 0 and machine.down:
        return f"{name} is down whenever it would be open", _MORE_ROOM
    if alone < 0:
        return f"prep and cleanup fill every window of {name}", _MORE_ROOM
    if team is None or needed > alone:
        return f"it takes {needed} on {name}, whose longest window leaves {alone}", _MORE_ROOM
    size, longest = eligibility.teams[team].size, eligibility.longest(machine.id, team)
    if size < machine.people:
        reason = f"{name} needs {machine.people} people, but the team {shown(team)} has only {size}"
        return reason, "raise the team's size or lower the machine's people"
    if longest <= 0:
        return f"the team {shown(team)} is never on shift while {name} is open", "change the team's hours"
    reason = (
        f"it takes {needed} on {name}, where the shifts of the team {shown(team)} leave at most {longest}"
    )
    return reason, "use a smaller lot_size, longer shifts or another team"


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
