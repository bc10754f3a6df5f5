"""JSON Schemas of the instance and the schedule, generated from their types."""

import json
from typing import Any

import msgspec

from islands.formats.json_document import FORMAT
from islands.model import instance, limits
from islands.model.instance import MEASURES, Instance
from islands.model.keys import keys_of
from islands.model.result import Statistics
from islands.model.schedule import Schedule

Schema = dict[str, Any]

_TIME = {"type": "number", "minimum": 0, "maximum": limits.MAX_TIME}
_ANY_TIME = {"minimum": -limits.MAX_TIME, "maximum": limits.MAX_TIME}
_COUNT = {"minimum": 1, "maximum": limits.MAX_COUNT}
_BOUNDS = {
    "count": _COUNT,
    "amount": _COUNT | {"minimum": 0},
    "share": {"exclusiveMinimum": 0},
    "tools": {"additionalProperties": {"type": "integer"} | _COUNT},
    "due": {"minimum": -limits.MAX_TIME},
}
# What neither the annotations nor the keys say.
_RANGES: dict[str, dict[str, Schema]] = {
    "Instance": {
        "machines": {"minItems": 1, "maxItems": limits.MAX_MACHINES},
        "jobs": {"minItems": 1},
        "teams": {"maxItems": limits.MAX_TEAMS},
        "tools": {"maxItems": limits.MAX_TOOLS},
    },
    "Machine": {"id": {"minLength": 1}, "windows": {"minItems": 1}},
    "Team": {
        "id": {"minLength": 1},
        "size": {"maximum": limits.MAX_PEOPLE},
        "windows": {"minItems": 1},
    },
    "Tool": {"id": {"minLength": 1}},
    "FixedOperation": {"lot": _COUNT, "step": _COUNT}
    | dict.fromkeys(("start", "end", "setup_start"), _ANY_TIME),
    "Job": {
        "id": {"minLength": 1},
        "operations": {"minItems": 1},
    },
    "Operation": {"times": {"minProperties": 1}},
}


def schema_files() -> dict[str, bytes]:
    schemas = {"instance.schema.json": _instance_schema(), "schedule.schema.json": _schedule_schema()}
    return {name: json.dumps(schema, indent=1).encode() + b"\n" for name, schema in schemas.items()}


def _instance_schema() -> Schema:
    _, definitions = msgspec.json.schema_components([Instance])
    definitions = _with_plain_times(definitions)
    for name, definition in definitions.items():
        definition["additionalProperties"] = False
        for own in keys_of(getattr(instance, name)):
            definition["properties"][own.name] |= _BOUNDS.get(own.holds, {})
        for key, bounds in _RANGES.get(name, {}).items():
            definition["properties"][key] |= bounds
    _bound_weights(definitions["Instance"])
    # The name defaults to the file's.
    del definitions["Instance"]["properties"]["name"]["default"]
    return _document("Instance", definitions)


def _schedule_schema() -> Schema:
    (_, statistics), definitions = msgspec.json.schema_components([Schedule, Statistics])
    definitions["Schedule"]["properties"]["statistics"] = statistics
    _bound_weights(definitions["Schedule"])
    return _document("Schedule", definitions)


def _bound_weights(definition: Schema) -> None:
    [mapping] = (
        form for form in definition["properties"]["objective"]["anyOf"] if form.get("type") == "object"
    )
    mapping |= {"minProperties": 1, "propertyNames": {"enum": list(MEASURES)}}
    mapping["additionalProperties"] |= _COUNT | {"minimum": 0}


def _document(root: str, definitions: Schema) -> Schema:
    top = definitions.pop(root)
    top["properties"] = {"$schema": {"type": "string"}, "format": {"const": FORMAT}} | top["properties"]
    return {"$schema": "https://json-schema.org/draft/2020-12/schema", **top, "$defs": definitions}


def _with_plain_times(schema: Any) -> Any:
    """msgspec describes a Decimal as text, but in our files a time is always a JSON number."""
    if isinstance(schema, list):
        return [_with_plain_times(part) for part in schema]
    if not isinstance(schema, dict):
        return schema
    options = schema.get("anyOf", [])
    if any(option.get("format") == "decimal" for option in options):
        rest = {key: value for key, value in schema.items() if key != "anyOf"}
        if by_team := [_with_plain_times(option) for option in options if option.get("type") == "object"]:
            return {"anyOf": [_TIME, by_team[0] | {"minProperties": 1}]} | rest
        return _TIME | ({"type": ["number", "null"]} if {"type": "null"} in options else {}) | rest
    return {key: _with_plain_times(value) for key, value in schema.items()}
