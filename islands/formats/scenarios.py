"""Reads what changes an instance: a scenario, or new orders."""

import os
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from islands import formats
from islands.formats import benchmarks, json_instance, remote, tables
from islands.formats.json_document import parse, to_json
from islands.formats.locations import Uri, named
from islands.formats.naming import name_from
from islands.formats.reading import Origin, Reading
from islands.formats.tables.instance.choosing import Part
from islands.formats.tables.scenario.rows import ScenarioRows
from islands.formats.text import with_line_feeds
from islands.model.errors import InputError
from islands.model.instance import Instance, latest_named_start
from islands.model.validation.faults import shown

_LISTS = ("jobs", "machines", "teams", "tools")


def read_scenario(path: str | os.PathLike[str], base: Reading) -> Reading:
    """A whole instance, or the base with the file's rows. It is named for its file."""
    reading = _read(source := named(path), base, only_orders=False)
    if reading.instance.time_unit != base.instance.time_unit:
        raise InputError(
            f"{source}: its time_unit is not the instance's, {base.instance.time_unit}; make them agree"
        )
    reading.instance = replace(reading.instance, name=name_from(source.rstrip("/")))
    return reading


def read_orders(path: str | os.PathLike[str], base: Reading) -> Instance:
    """The base with the file's jobs after its own."""
    return _read(named(path), base, only_orders=True).instance


def _read(source: str, base: Reading, only_orders: bool) -> Reading:
    if isinstance(source, Uri) and source.endswith("/"):
        with remote.local_copy(source, tables.CSV_ENDINGS) as folder:
            return _from_parts(tables.folder_parts(folder, source), "file", source, base, only_orders)
    if os.path.isdir(source):
        return _from_parts(tables.folder_parts(Path(source), source), "file", source, base, only_orders)
    content = formats.content_of(source)
    if isinstance(content, bytes):
        return _from_parts(tables.workbook_parts(content, source), "sheet", source, base, only_orders)
    if formats.is_json(content, source):
        return _from_json(parse(content, source), source, base, only_orders)
    if not only_orders and benchmarks.recognises(with_line_feeds(content)):
        return _whole(source, base)
    return _from_parts([tables.file_part(content, source)], "file", source, base, only_orders)


def _from_parts(parts: Sequence[Part], noun: str, source: str, base: Reading, only_orders: bool) -> Reading:
    rows = ScenarioRows(parts, noun, source, base, only_orders)
    return _whole(source, base) if not only_orders and rows.is_whole() else rows.applied()


def _whole(source: str, base: Reading) -> Reading:
    origin = base.instance.origin
    reading = formats.read_with_notes(source, Origin(origin, overrides=False) if origin else None)
    if reading.book:
        reading.book.make_room(latest_named_start(reading.instance))
    reading.notes = ["read as a whole instance"]
    return reading


def _from_json(document: dict[str, Any], source: str, base: Reading, only_orders: bool) -> Reading:
    """Its records come first while they are checked, so that a fault names the place in its file."""
    if only_orders:
        if not document.get("jobs"):
            raise InputError(f'{source}: it has no jobs; give the new orders as {{"jobs": [...]}}')
        document = {key: document[key] for key in ("format", "jobs") if key in document}
    elif _lists_most(document, base.instance):
        return _whole(source, base)
    if base.book:
        releases = (record.get("release") for record in _records(document, "jobs"))
        base.book.make_room(
            max([latest_named_start(base.instance), *(each for each in releases if type(each) is int)])
        )
    whole = parse(json_instance.encode(base.instance), source)
    merged = whole | document
    for key in (key for key in _LISTS if isinstance(document.get(key), list)):
        old = {record["id"]: record for record in whole.get(key, ())}
        for index, record in enumerate(document[key]):
            if isinstance(record, dict) and isinstance(record.get("id"), str) and record["id"] in old:
                if only_orders:
                    fault = f"the instance has a job {shown(record['id'])} already; give the order a new name"
                    raise InputError(f"{source}: jobs[{index}]: {fault}")
                document[key][index] = old.pop(record["id"]) | record
        merged[key] = [*document[key], *old.values()]
    if isinstance(document.get("setups"), dict):
        merged["setups"] = whole.get("setups", {}) | document["setups"]
    instance = json_instance.decode(to_json(merged), source)
    for key in _LISTS:
        rank = {record["id"]: at for at, record in enumerate(whole.get(key, ()))}
        getattr(instance, key).sort(key=lambda record, rank=rank: rank.get(record.id, len(rank)))
    return Reading(
        instance, notes=[f"read as changes to {', '.join(key for key in document if key != 'format')}"]
    )


def _lists_most(document: dict[str, Any], instance: Instance) -> bool:
    """Whether it stands on its own: it has jobs, and is not short of most of the machines."""
    return "jobs" in document and 2 * sum(1 for _ in _records(document, "machines")) > len(instance.machines)


def _records(document: dict[str, Any], key: str) -> Iterator[dict[str, Any]]:
    listed = document.get(key)
    return (record for record in (listed if isinstance(listed, list) else ()) if isinstance(record, dict))
