"""Checks the steps of a well-typed instance: their times, their teams, their waits and what they follow."""

import math
from collections.abc import Iterable, Iterator, Mapping
from itertools import chain
from operator import attrgetter

from islands.model.instance import Instance, Job, Machine, Number, Operation
from islands.model.keys import Key, keys_of
from islands.model.rounding import round_up
from islands.model.shop.progress import is_made, number_of
from islands.model.validation.faults import Faults, Place, shown
from islands.model.validation.values import FAULT_OF, key_faults, text_fault, time_fault, unknown

_Found = Iterator[tuple[Place, str]]


def check_steps(instance: Instance, faults: Faults) -> None:
    steps = _Steps(instance)
    if not steps.plainly_sound([operation for job in instance.jobs for operation in job.operations]):
        for index, job in enumerate(instance.jobs):
            for step, operation in enumerate(job.operations):
                for inner, fault in steps.faults(operation, is_first=step == 0):
                    faults.add(("jobs", index, "operations", step, *inner), fault)
            for inner, fault in _order_faults(job):
                faults.add(("jobs", index, "operations", *inner), fault)
        if not faults and all(map(is_made, instance.jobs)):
            faults.add(("jobs",), "every job is done, so there is nothing to plan; add an order")
    for index, machine in enumerate(instance.machines):
        if not machine.teams and machine.id not in steps.staffed:
            for key, is_stated in (
                ("people", machine.people != 1),
                ("attended", machine.attended is not None),
            ):
                if is_stated:
                    mend = f"list its teams, or remove {shown(key)}"
                    faults.add(("machines", index, key), f"no team works on the machine; {mend}")


def _order_faults(job: Job) -> _Found:
    most, numbers = job.quantity, set()
    for step, operation in enumerate(job.operations):
        if operation.done > max(most, 0):
            limit = "the step before has done" if step else "the job's quantity is"
            yield (step, "done"), f"{shown(operation.done)} are done, but {limit} {shown(most)}; mend one"
        most = operation.done
        if (number := number_of(job, step + 1)) in numbers:
            yield (step, "number"), f"two steps have the number {shown(number)}; number them apart"
        numbers.add(number)


class _Steps:
    def __init__(self, instance: Instance) -> None:
        self._machines = {machine.id: machine for machine in instance.machines}
        self._teams = dict.fromkeys(team.id for team in instance.teams)
        self._jobs = dict.fromkeys(job.id for job in instance.jobs)
        self._tools = {tool.id: tool.count for tool in instance.tools}
        self.staffed: set[str] = set()
        """The machines on which some step has a time for each team."""

    def plainly_sound(self, operations: list[Operation]) -> bool:
        """Looks at each distinct value once, which spares most large instances the walk over their steps."""
        options = [operation.times for operation in operations]
        texts = {text for key in keys_of(Operation, "text") for text in map(attrgetter(key.name), operations)}
        return (
            not any(_states(operations, key) for key in keys_of(Operation) if key.holds != "text")
            and all(options)
            and self._machines.keys() >= set(chain.from_iterable(options))
            and not any(map(text_fault, texts))
            and _all_positive(chain.from_iterable(times.values() for times in options))  # type: ignore[misc]
        )

    def faults(self, operation: Operation, *, is_first: bool) -> _Found:
        out_of_range = dict(key_faults(operation))
        yield from (((key,), fault) for key, fault in out_of_range.items())
        yield from self._time_faults(operation)
        if not out_of_range.keys() & {"min_wait", "max_wait"}:
            yield from _wait_faults(operation, is_first)
        for index, name in enumerate(operation.after):
            if name not in self._jobs:
                yield ("after", index), unknown("job", name, self._jobs)
        for name, count in operation.needs.items():
            if name not in self._tools:
                yield ("needs", name), unknown("tool", name, self._tools)
            elif fault := FAULT_OF["count"](count):
                yield ("needs", name), fault
            elif count > self._tools[name] > 0:
                short = f"each lot needs {count:,} of {shown(name)}, but there are only {self._tools[name]:,}"
                yield ("needs", name), f"{short}; raise the tool's count, or use smaller lots that need fewer"

    def _time_faults(self, operation: Operation) -> _Found:
        if not operation.times:
            yield ("times",), "no machine can do the step; give its time on at least one"
        for name, time in operation.times.items():
            machine = self._machines.get(name)
            if machine is None:
                yield ("times", name), unknown("machine", name, self._machines)
            elif isinstance(time, Mapping):
                self.staffed.add(name)
                yield from self._team_faults(machine, operation, time)
            elif fault := _step_time_fault(machine, operation, time):
                yield ("times", name), fault

    def _team_faults(self, machine: Machine, operation: Operation, times: Mapping[str, Number]) -> _Found:
        if not times:
            yield ("times", machine.id), "no team is named; give a time for at least one, or just a time"
        for team, time in times.items():
            if team not in self._teams:
                yield ("times", machine.id, team), unknown("team", team, self._teams)
            elif fault := _step_time_fault(machine, operation, time):
                yield ("times", machine.id, team), fault


def _states(operations: list[Operation], key: Key) -> bool:
    values = map(attrgetter(key.name), operations)
    return any(value is not None for value in values) if key.default is None else any(values)


def _all_positive(times: Iterable[Number]) -> bool:
    try:
        return all(time_fault(time) is None and time > 0 for time in set(times))
    except TypeError:  # Neither a signalling NaN nor a time for each team can be hashed.
        return False


def _step_time_fault(machine: Machine, operation: Operation, time: Number) -> str | None:
    if fault := time_fault(time):
        return fault
    if time == 0 and not operation.lot_time and (machine.kind != "unit" or machine.setups is not None):
        rule = "a time may be 0 only on a unit machine without setups"
        return f"{rule}; give a time above 0 on {shown(machine.id)}"
    return None


def _wait_faults(operation: Operation, is_first: bool) -> _Found:
    least, most = operation.min_wait, operation.max_wait
    for key, is_stated in (("min_wait", bool(least)), ("max_wait", most is not None)):
        if is_stated and is_first:
            yield (
                (key,),
                "a first step has no step to wait after; move the wait to a later step, or use release",
            )
    if most is not None and round_up(least) > math.floor(most):
        fault = f"no whole wait is at least the min_wait of {shown(least)} and at most {shown(most)}"
        yield ("max_wait",), f"{fault}; raise max_wait or lower min_wait"
