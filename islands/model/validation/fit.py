"""Checks that every lot has a machine that is large enough for it, and open for long enough."""

from itertools import islice

from islands.model import limits, rounding
from islands.model.instance import Instance, Machine, Number, Operation
from islands.model.validation.faults import Faults, Place, shown
from islands.model.validation.sizes import largest_lot

_REASONS_SHOWN = 4


class _MachineLimits:
    """The machines, with what each can take."""

    def __init__(self, instance: Instance) -> None:
        self.machines = {machine.id: machine for machine in instance.machines}
        self.longest = {machine.id: rounding.longest_window(machine) for machine in instance.machines}

    def takes(self, operation: Operation, portions: int) -> bool:
        for name, time in operation.times.items():
            machine, longest = self.machines[name], self.longest[name]
            # Exact arithmetic is slow, and needed only close to the window's length.
            roomy = time * portions + 1 < longest
            if rounding.holds(machine, portions) and (
                roomy or rounding.duration(machine, operation, time, portions) <= longest
            ):
                return True
        return False

    def refusal(self, machine: Machine, operation: Operation, time: Number, portions: int) -> str:
        name, longest = shown(machine.id), self.longest[machine.id]
        if not rounding.holds(machine, portions):
            return f"{name} holds only {machine.capacity}"
        if longest < 0:
            return f"prep and cleanup fill every window of {name}"
        needed = rounding.duration(machine, operation, time, portions)
        return f"it takes {needed} on {name}, whose longest window leaves {longest}"


def check_fit(instance: Instance, longest_time: int, faults: Faults) -> None:
    """What takes a job's largest lot takes its smaller one too, so only that one is tried."""
    park = _MachineLimits(instance)
    for index, job in enumerate(instance.jobs):
        portions = largest_lot(job)
        may_be_too_long = longest_time * portions > limits.MAX_TIME
        for step, operation in enumerate(job.operations):
            if may_be_too_long and max(operation.times.values()) * portions >= limits.MAX_TIME:
                _check_durations(operation, portions, park, ("jobs", index, "operations", step), faults)
            if not park.takes(operation, portions):
                options = islice(operation.times.items(), _REASONS_SHOWN)
                reasons = ", and ".join(
                    park.refusal(park.machines[name], operation, time, portions) for name, time in options
                )
                faults.add(
                    ("jobs", index, "operations", step),
                    f"a lot of {portions} of {shown(job.id)} fits no machine: {reasons}; "
                    "use a smaller lot_size, longer hours or another machine",
                )


def _check_durations(
    operation: Operation, portions: int, park: _MachineLimits, place: Place, faults: Faults
) -> None:
    for name, time in operation.times.items():
        if rounding.duration(park.machines[name], operation, time, portions) > limits.MAX_TIME:
            faults.add(
                (*place, "times", name),
                f"{shown(time)} x {portions:,} portions on {shown(name)} is above the limit of "
                f"{limits.MAX_TIME:,} for a time; use a smaller lot_size or a larger time_unit",
            )
