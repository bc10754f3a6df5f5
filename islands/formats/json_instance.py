"""The instance as JSON."""

import contextlib
import dataclasses
from datetime import datetime
from functools import cache, partial
from typing import Any

from islands.formats.json_document import RecordBuilder, block, lay_out, parse, to_json
from islands.formats.naming import name_from
from islands.formats.numbers import canonical
from islands.model.errors import InputError
from islands.model.instance import Instance, Job, Machine, Operation, SetupTable
from islands.model.validation import raise_faults
from islands.model.validation.collector import collector_paused
from islands.model.validation.faults import Faults
from islands.model.validation.places import describe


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
    faults = Faults(source, partial(describe, document))
    instance: Instance = RecordBuilder(faults, extra_keys=False).build(document, Instance)
    raise_faults(instance, faults)
    for machine in instance.machines:
        if machine.windows is not None:
            machine.windows = [(opens, closes) for opens, closes in machine.windows]
    for table in instance.setups.values():
        table.pairs = [(before, after, time) for before, after, time in table.pairs]
    return instance


@collector_paused()
def encode(instance: Instance) -> bytes:
    """A line for each machine, setup table and job. Defaults are left out, and a number has one spelling."""
    head = {"name": instance.name, "time_unit": instance.time_unit}
    if instance.origin is not None:
        on_the_minute = not instance.origin.second and not instance.origin.microsecond
        head["origin"] = instance.origin.isoformat(timespec="minutes" if on_the_minute else "auto")
    head["objective"] = instance.objective
    blocks = {"machines": block(to_json(_machine(machine)) for machine in instance.machines)}
    if instance.setups:
        tables = (to_json(name) + b":" + to_json(_table(table)) for name, table in instance.setups.items())
        blocks["setups"] = block(tables, b"{}")
    blocks["jobs"] = block(to_json(_job(job)) for job in instance.jobs)
    return lay_out(head, **blocks)


@cache
def _defaults(record_class: type) -> list[tuple[str, object]]:
    return [(field.name, field.default) for field in dataclasses.fields(record_class)]


def _stated(record: object, times: tuple[str, ...]) -> dict[str, Any]:
    return {
        name: canonical(value) if name in times else value
        for name, default in _defaults(type(record))  # type: ignore[arg-type]
        if (value := getattr(record, name)) != default
    }


def _machine(machine: Machine) -> dict[str, Any]:
    members = {"id": machine.id, "kind": machine.kind} | _stated(machine, ("prep", "cleanup"))
    if machine.windows is not None:
        members["windows"] = [(canonical(opens), canonical(closes)) for opens, closes in machine.windows]
    return members


def _table(table: SetupTable) -> dict[str, Any]:
    pairs = [(before, after, canonical(time)) for before, after, time in table.pairs]
    return _stated(table, ("same", "default")) | {"pairs": pairs}


def _job(job: Job) -> dict[str, Any]:
    members = _stated(job, ("release", "due"))
    members["operations"] = [_operation(operation) for operation in members.pop("operations")]
    return members


def _operation(operation: Operation) -> dict[str, Any]:
    members: dict[str, Any] = {}
    if operation.name is not None:
        members["name"] = operation.name
    if operation.family is not None:
        members["family"] = operation.family
    members["times"] = {machine: canonical(time) for machine, time in operation.times.items()}
    return members
