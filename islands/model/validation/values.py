"""Checks each value of a well-typed instance: its range, and that what it refers to exists."""

import re
from collections.abc import Callable, Iterable, Iterator
from decimal import Decimal
from functools import lru_cache, partial
from typing import Any

from islands.model import limits
from islands.model.clock import Clock
from islands.model.errors import InputError
from islands.model.instance import Instance, Job, Machine, Number, Objective, SetupTable, Team
from islands.model.keys import Holds, keys_of
from islands.model.objective import parse_objective
from islands.model.validation.faults import Faults, Place, shown, suggestion

_SURROGATE = re.compile("[\ud800-\udfff]")


def check_values(instance: Instance, faults: Faults) -> None:
    _check_text(instance.name, ("name",), faults)
    if instance.origin is not None and instance.origin.tzinfo is not None:
        faults.add(("origin",), "the origin is a local date and time; remove its time zone")
    _check_ids("machine", [machine.id for machine in instance.machines], faults)
    _check_ids("job", [job.id for job in instance.jobs], faults)
    _check_keys(instance, (), faults)
    if fault := objective_fault(instance.objective):
        faults.add(("objective",), fault)
    _check_teams(instance, faults)
    if instance.tools:
        _check_ids("tool", [tool.id for tool in instance.tools], faults)
    for index, tool in enumerate(instance.tools):
        _check_keys(tool, ("tools", index), faults)
    teams = {team.id: team for team in instance.teams}
    for index, machine in enumerate(instance.machines):
        _check_kind(machine, ("machines", index), faults)
        _check_keys(machine, ("machines", index), faults)
        _check_hours(instance, machine, ("machines", index), faults)
        _check_staffing(machine, teams, ("machines", index), faults)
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
    if len(labels := {name for job in instance.jobs for name in job.labels}) > limits.MAX_LABELS:
        faults.add(
            ("jobs",), f"{len(labels):,} kinds of label are more than the limit of {limits.MAX_LABELS}"
        )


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


def _due_fault(due: Number) -> str | None:
    """An order that was due before time zero is overdue."""
    if not (isinstance(due, int) or Decimal(str(due)).is_finite()) or due >= 0:
        return time_fault(due)
    if due < -limits.MAX_TIME:
        return (
            f"{shown(due)} is below the limit of {-limits.MAX_TIME:,} for a due time; use a larger time_unit"
        )
    return time_fault(due.copy_abs() if isinstance(due, Decimal) else -due)


def objective_fault(objective: Objective) -> str | None:
    try:
        parse_objective(objective)
    except InputError as error:
        return str(error)
    return None


def unknown(noun: str, name: str, known: Iterable[str]) -> str:
    return f"no {noun} is named {shown(name)}; {suggestion(name, known, f'add it to the {noun}s')}"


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


def _count_fault(count: int, least: int) -> str | None:
    if least <= count <= limits.MAX_COUNT:
        return None
    mend = f"give a whole number from {least} to the limit of {limits.MAX_COUNT:,}"
    return f"{shown(count)} is out of range; {mend}"


def _share_fault(share: Number) -> str | None:
    if time_fault(share) is None and 0 < share <= limits.MAX_COUNT and Decimal(str(share)) * 1000 % 1 == 0:
        return None
    return (
        f"{shown(share)} is out of range; give a number above 0 with at most three decimals, such as 2 or 0.5"
    )


FAULT_OF: dict[Holds, Callable[[Any], str | None]] = {
    "text": text_fault,
    "duration": time_fault,
    "instant": time_fault,
    "due": _due_fault,
    "count": partial(_count_fault, least=1),
    "amount": partial(_count_fault, least=0),
    "share": _share_fault,
}


def key_faults(record: Any) -> Iterator[tuple[str, str]]:
    """Of the keys whose values are out of range."""
    for name, holds, default in keys_of(record.__class__):
        value = getattr(record, name)
        if value is not default and holds in FAULT_OF and (fault := FAULT_OF[holds](value)):
            yield name, fault


def _check_keys(record: object, place: Place, faults: Faults) -> None:
    for name, fault in key_faults(record):
        faults.add((*place, name), fault)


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
    if machine.mix and kind != "batch":
        faults.add((*place, "mix"), f"a {kind} machine cannot mix; remove it, or make the kind batch")
    if kind == "shared" and machine.setups is not None:
        faults.add((*place, "setups"), "a shared machine has no setups; remove them")


def _check_teams(instance: Instance, faults: Faults) -> None:
    if not instance.teams:
        return
    _check_ids("team", [team.id for team in instance.teams], faults)
    machines = {machine.id for machine in instance.machines}
    for index, team in enumerate(instance.teams):
        if team.id in machines:
            faults.add(("teams", index, "id"), f"a machine has the id {shown(team.id)} too; rename one")
        _check_keys(team, ("teams", index), faults)
        _check_hours(instance, team, ("teams", index), faults)


def _check_staffing(machine: Machine, teams: dict[str, Team], place: Place, faults: Faults) -> None:
    for index, name in enumerate(machine.teams):
        if name not in teams:
            faults.add((*place, "teams", index), unknown("team", name, teams))
    if machine.setters is None:
        return
    if machine.setters not in teams:
        faults.add((*place, "setters"), unknown("team", machine.setters, teams))
    elif machine.setups is None:
        faults.add((*place, "setters"), "the machine has no setups; give it some, or remove its setters")


def _check_hours(instance: Instance, resource: Machine | Team, place: Place, faults: Faults) -> None:
    def at(time: Number) -> str:
        return Clock.of(instance).both(time) if isinstance(time, int) else shown(time)

    if resource.windows is not None and not resource.windows:
        faults.add((*place, "windows"), "there is no window; add one, or leave them out if it never closes")
    for index, (opens, closes) in enumerate(resource.windows or ()):
        if fault := time_fault(opens) or time_fault(closes):
            faults.add((*place, "windows", index), fault)
        elif closes < opens:
            fault = f"the window closes at {at(closes)}, before it opens at {at(opens)}"
            faults.add((*place, "windows", index), f"{fault}; give the opening first")
    for index, (start, end) in enumerate(resource.down):
        if fault := time_fault(start) or time_fault(end):
            faults.add((*place, "down", index), fault)
        elif end <= start:
            fault = f"the stop ends at {at(end)}, which is not after its start at {at(start)}"
            faults.add((*place, "down", index), f"{fault}; give the start first, or remove it")


def _check_setup_table(table: SetupTable, place: Place, faults: Faults) -> None:
    _check_keys(table, place, faults)
    times: dict[tuple[str, str], Number] = {}
    for index, (before, after, time) in enumerate(table.pairs):
        if fault := time_fault(time) or text_fault(before) or text_fault(after):
            faults.add((*place, "pairs", index), fault)
        elif times.setdefault((before, after), time) != time:
            fault = f"{shown(before)} to {shown(after)} is listed twice with different times; remove one"
            faults.add((*place, "pairs", index), fault)


def _check_job(job: Job, place: Place, faults: Faults) -> None:
    _check_keys(job, place, faults)
    for name, text in job.labels.items():
        if fault := text_fault(name) or text_fault(text):
            faults.add((*place, "labels"), fault)
    if not job.operations:
        faults.add((*place, "operations"), "the job has no operations; add one, or remove the job")
