"""The instance as JSON."""

import contextlib
import dataclasses
from collections.abc import Mapping, Sequence
from datetime import datetime
from decimal import Decimal
from functools import cache, partial
from typing import Any

from islands.formats.json_document import RecordBuilder, block, lay_out, parse, to_json
from islands.formats.naming import name_from
from islands.formats.numbers import canonical
from islands.model.errors import InputError
from islands.model.instance import Instance, Job, Machine, Number, Operation, SetupTable, Team
from islands.model.keys import TIMES, keys_of, names_of
from islands.model.objective import parse_objective
from islands.model.validation import raise_faults
from islands.model.validation.collector import collector_paused
from islands.model.validation.faults import Faults
from islands.model.validation.places import describe

_STEP_TEXTS = keys_of(Operation, "text")
_STEP_RULES = [key for key in keys_of(Operation) if key not in _STEP_TEXTS]


@collector_paused()
def decode(data: bytes | str, source: str) -> Instance:
    """The valid instance that `data` holds; `source` names it in messages."""
    document = parse(data, source)
    if "operations" in document and "jobs" not in document:
        raise InputError(f"{source}: this is a schedule; give the instance, with its machines and jobs")
    document.setdefault("name", name_from(source))
    if isinstance(document.get("origin"), str):
        with contextlib.suppress(ValueError):
            document["origin"] = datetime.fromisoformat(document["origin"])
    if isinstance(document.get("objective"), str) and not set("+*").isdisjoint(document["objective"]):
        try:
            document["objective"] = parse_objective(document["objective"])
        except InputError as error:
            raise InputError(f"{source}: objective: {error}") from None
    faults = Faults(source, partial(describe, document))
    instance: Instance = RecordBuilder(faults, extra_keys=False).build(document, Instance)
    raise_faults(instance, faults)
    resources: list[Machine | Team] = [*instance.machines, *instance.teams]
    for resource in resources:
        if resource.windows is not None:
            resource.windows = [(opens, closes) for opens, closes in resource.windows]
        resource.down = [(start, end) for start, end in resource.down]
    for table in instance.setups.values():
        table.pairs = [(before, after, time) for before, after, time in table.pairs]
    return instance


@collector_paused()
def encode(instance: Instance) -> bytes:
    """A line for each record. Defaults are left out, and a number has one spelling."""
    head: dict[str, object] = {"name": instance.name, "time_unit": instance.time_unit}
    if instance.origin is not None:
        on_the_minute = not instance.origin.second and not instance.origin.microsecond
        head["origin"] = instance.origin.isoformat(timespec="minutes" if on_the_minute else "auto")
    objective = instance.objective
    head["objective"] = objective if isinstance(objective, str) else dict(objective)
    if instance.now:
        head["now"] = canonical(instance.now)
    blocks = {"machines": block(to_json(_machine(machine)) for machine in instance.machines)}
    if instance.teams:
        blocks["teams"] = block(to_json(_stated(team) | _hours(team)) for team in instance.teams)
    if instance.tools:
        blocks["tools"] = block(to_json(_stated(tool)) for tool in instance.tools)
    if instance.setups:
        tables = (to_json(name) + b":" + to_json(_table(table)) for name, table in instance.setups.items())
        blocks["setups"] = block(tables, b"{}")
    blocks["jobs"] = block(to_json(_job(job)) for job in instance.jobs)
    if instance.fixed:
        blocks["fixed"] = block(to_json(_stated(row)) for row in instance.fixed)
    return lay_out(head, **blocks)


@cache
def _defaults(record_class: type) -> list[tuple[str, object]]:
    """Of every field but the optional lists, which their records' own functions write."""
    fields = dataclasses.fields(record_class)
    return [(field.name, field.default) for field in fields if field.default_factory is dataclasses.MISSING]


@cache
def _times(record_class: type) -> frozenset[str]:
    return names_of((record_class,), *TIMES, "share")


def _stated(record: Any) -> dict[str, Any]:
    times = _times(record.__class__)
    return {
        name: canonical(value) if name in times else value
        for name, default in _defaults(record.__class__)
        if (value := getattr(record, name)) != default
    }


def _machine(machine: Machine) -> dict[str, Any]:
    members = {"id": machine.id, "kind": machine.kind} | _stated(machine)
    if machine.teams:
        members["teams"] = machine.teams
    return members | _hours(machine)


def _hours(resource: Machine | Team) -> dict[str, Any]:
    lists = {"windows": resource.windows, "down": resource.down}
    return {key: _spans(spans) for key, spans in lists.items() if spans}


def _spans(spans: Sequence[tuple[Number, Number]]) -> list[tuple[Number, Number]]:
    return [(canonical(start), canonical(end)) for start, end in spans]


def _table(table: SetupTable) -> dict[str, Any]:
    pairs = [(before, after, canonical(time)) for before, after, time in table.pairs]
    return _stated(table) | {"pairs": pairs}


def _job(job: Job) -> dict[str, Any]:
    members = _stated(job)
    if job.labels:
        members["labels"] = dict(job.labels)
    members["operations"] = [_operation(operation) for operation in members.pop("operations")]
    return members


def _operation(operation: Operation) -> dict[str, Any]:
    """Its texts come first, and then its times."""
    members = {name: text for name, _, _ in _STEP_TEXTS if (text := getattr(operation, name)) is not None}
    members["times"] = {
        machine: time if type(time) is int else _time(time) for machine, time in operation.times.items()
    }
    for name, holds, default in _STEP_RULES:
        value = getattr(operation, name)
        if value or (default is None and value is not None):
            members[name] = canonical(value) if holds in TIMES else dict(value) if holds == "tools" else value
    return members


def _time(time: Number | Mapping[str, Number]) -> Number | dict[str, Number]:
    if isinstance(time, int | float | Decimal):
        return canonical(time)
    return {team: canonical(its_time) for team, its_time in time.items()}
