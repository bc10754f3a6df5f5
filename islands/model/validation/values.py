"""Checks each value of a well-typed instance: its range, and that what it refers to exists."""

import re
from collections.abc import Iterable, Iterator
from decimal import Decimal
from functools import lru_cache
from itertools import chain

from islands.model import limits
from islands.model.instance import Instance, Job, Machine, Number, Operation, SetupTable
from islands.model.validation.faults import Faults, Place, shown, suggestion

_SURROGATE = re.compile("[\ud800-\udfff]")


def check_values(instance: Instance, faults: Faults) -> None:
    _check_text(instance.name, ("name",), faults)
    if instance.origin is not None and instance.origin.tzinfo is not None:
        faults.add(("origin",), "the origin is a local date and time; remove its time zone")
    _check_ids("machine", [machine.id for machine in instance.machines], faults)
    _check_ids("job", [job.id for job in instance.jobs], faults)
    for index, machine in enumerate(instance.machines):
        _check_kind(machine, ("machines", index), faults)
        _check_hours(machine, ("machines", index), faults)
        if machine.setups is not None and machine.setups not in instance.setups:
            mend = suggestion(machine.setups, instance.setups, "add it to the setups")
            faults.add(
                ("machines", index, "setups"), f"no setup table is named {shown(machine.setups)}; {mend}"
            )
    for name, table in instance.setups.items():
        _check_text(name, ("setups", name), faults)
        _check_setup_table(table, ("setups", name), faults)
    for index, job in enumerate(instance.jobs):
        _check_job(job, ("jobs", index), faults)
    _check_operations(instance, faults)


def time_fault(time: Number) -> str | None:
    return _range_fault(time) if isinstance(time, int) else _decimal_fault(str(time))


@lru_cache(maxsize=2**16)
def _decimal_fault(text: str) -> str | None:
    time = Decimal(text)
    if not time.is_finite():
        return f"{text[:20]} is not a time; give a number"
    if -int(time.as_tuple().exponent) > limits.MAX_DECIMAL_PLACES:
        return (
            f"{shown(time)} has more than the limit of {limits.MAX_DECIMAL_PLACES} decimal places; round it"
        )
    return _range_fault(time)


def _range_fault(time: Number) -> str | None:
    if time < 0:
        return f"{shown(time)} is negative; a time is 0 or more"
    if time > limits.MAX_TIME:
        return f"{shown(time)} is above the limit of {limits.MAX_TIME:,} for a time; use a larger time_unit"
    return None


def text_fault(text: str | None) -> str | None:
    if text is None:
        return None
    if len(text) > limits.MAX_TEXT_LENGTH:
        return f"the text is longer than the limit of {limits.MAX_TEXT_LENGTH} characters; shorten it"
    if not text.isascii() and _SURROGATE.search(text):
        return f"{shown(text)} holds half of a Unicode character; type it again"
    return None


def _check_text(text: str | None, place: Place, faults: Faults) -> None:
    if fault := text_fault(text):
        faults.add(place, fault)


def _check_time(time: Number | None, place: Place, faults: Faults) -> None:
    if time is not None and (fault := time_fault(time)):
        faults.add(place, fault)


def _check_count(count: int | None, least: int, place: Place, faults: Faults) -> None:
    if count is not None and not least <= count <= limits.MAX_COUNT:
        mend = f"give a whole number from {least} to the limit of {limits.MAX_COUNT:,}"
        faults.add(place, f"{shown(count)} is out of range; {mend}")


def _check_ids(noun: str, ids: list[str], faults: Faults) -> None:
    if not ids:
        faults.add((f"{noun}s",), f"there are no {noun}s; list at least one")
    seen = set()
    for index, name in enumerate(ids):
        place = (f"{noun}s", index, "id")
        _check_text(name, place, faults)
        if not name.strip():
            faults.add(place, f"the id is empty; give the {noun} a name")
        elif name in seen:
            faults.add(place, f"two {noun}s have the id {shown(name)}; rename or remove one")
        seen.add(name)


def _check_kind(machine: Machine, place: Place, faults: Faults) -> None:
    kind = machine.kind
    if kind == "unit" and machine.capacity is not None:
        faults.add(
            (*place, "capacity"),
            "a unit machine has no capacity; remove it, or make the kind batch or shared",
        )
    if kind != "unit" and machine.capacity is None:
        faults.add((*place, "capacity"), f"a {kind} machine needs a capacity; give it in portions")
    _check_count(machine.capacity, 1, (*place, "capacity"), faults)
    if machine.mix and kind != "batch":
        faults.add((*place, "mix"), f"a {kind} machine cannot mix; remove it, or make the kind batch")
    if kind == "shared" and machine.setups is not None:
        faults.add((*place, "setups"), "a shared machine has no setups; remove them")


def _check_hours(machine: Machine, place: Place, faults: Faults) -> None:
    _check_time(machine.prep, (*place, "prep"), faults)
    _check_time(machine.cleanup, (*place, "cleanup"), faults)
    if machine.windows is not None and not machine.windows:
        faults.add((*place, "windows"), "there is no window; add one, or leave them out if it never closes")
    for index, (opens, closes) in enumerate(machine.windows or ()):
        if fault := time_fault(opens) or time_fault(closes):
            faults.add((*place, "windows", index), fault)
        elif closes < opens:
            fault = f"the window closes at {shown(closes)}, before it opens at {shown(opens)}"
            faults.add((*place, "windows", index), f"{fault}; give the opening first")


def _check_setup_table(table: SetupTable, place: Place, faults: Faults) -> None:
    _check_time(table.same, (*place, "same"), faults)
    _check_time(table.default, (*place, "default"), faults)
    times: dict[tuple[str, str], Number] = {}
    for index, (before, after, time) in enumerate(table.pairs):
        if fault := time_fault(time) or text_fault(before) or text_fault(after):
            faults.add((*place, "pairs", index), fault)
        elif times.setdefault((before, after), time) != time:
            fault = f"{shown(before)} to {shown(after)} is listed twice with different times; remove one"
            faults.add((*place, "pairs", index), fault)


def _check_job(job: Job, place: Place, faults: Faults) -> None:
    _check_text(job.family, (*place, "family"), faults)
    _check_count(job.quantity, 1, (*place, "quantity"), faults)
    _check_count(job.lot_size, 1, (*place, "lot_size"), faults)
    _check_count(job.weight, 0, (*place, "weight"), faults)
    _check_time(job.release, (*place, "release"), faults)
    _check_time(job.due, (*place, "due"), faults)
    if not job.operations:
        faults.add((*place, "operations"), "the job has no operations; add one, or remove the job")


def _check_operations(instance: Instance, faults: Faults) -> None:
    machines = {machine.id: machine for machine in instance.machines}
    if _plainly_sound([operation for job in instance.jobs for operation in job.operations], machines):
        return
    for index, job in enumerate(instance.jobs):
        for step, operation in enumerate(job.operations):
            for inner, fault in _operation_faults(operation, machines):
                faults.add(("jobs", index, "operations", step, *inner), fault)


def _plainly_sound(operations: list[Operation], machines: dict[str, Machine]) -> bool:
    """Looks at each distinct value once, which spares most large instances the walk over their steps."""
    options = [operation.times for operation in operations]
    texts = {operation.name for operation in operations} | {operation.family for operation in operations}
    return (
        all(options)
        and machines.keys() >= set(chain.from_iterable(options))
        and not any(map(text_fault, texts))
        and _all_positive(chain.from_iterable(times.values() for times in options))
    )


def _all_positive(times: Iterable[Number]) -> bool:
    try:
        return all(time_fault(time) is None and time > 0 for time in set(times))
    except TypeError:  # A signalling NaN cannot be hashed.
        return False


def _operation_faults(operation: Operation, machines: dict[str, Machine]) -> Iterator[tuple[Place, str]]:
    for key, text in (("name", operation.name), ("family", operation.family)):
        if fault := text_fault(text):
            yield (key,), fault
    if not operation.times:
        yield ("times",), "no machine can do the step; give its time on at least one"
    for name, time in operation.times.items():
        machine = machines.get(name)
        if machine is None:
            mend = suggestion(name, machines, "add it to the machines")
            yield ("times", name), f"no machine is named {shown(name)}; {mend}"
        elif fault := time_fault(time):
            yield ("times", name), fault
        elif time == 0 and (machine.kind != "unit" or machine.setups is not None):
            rule = "a time may be 0 only on a unit machine without setups"
            yield ("times", name), f"{rule}; give a time above 0 on {shown(name)}"
