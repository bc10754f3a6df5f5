"""What an instance's plain keys hold. Each is declared once, as a field of `islands.model.instance`.

Validation, the JSON writer and its schema, and a step's columns in tables are all made from that.
"""

import dataclasses
from functools import cache
from typing import Any, Literal, NamedTuple, TypeVar

Holds = Literal["text", "duration", "instant", "due", "count", "amount", "share", "jobs", "tools"]
"""A `due` time may be negative, a `count` is from 1, an `amount` from 0, a `share` may be a decimal above 0,
`jobs` lists ids, and `tools` gives a count for each id.
"""

TIMES: tuple[Holds, ...] = ("duration", "instant", "due")

Value = TypeVar("Value")


class Key(NamedTuple):
    name: str
    holds: Holds
    default: Any


def key(holds: Holds, default: Value) -> Value:
    """A field of a dataclass."""
    if isinstance(default, list | dict):
        return dataclasses.field(default_factory=type(default), metadata={"holds": holds})
    return dataclasses.field(default=default, metadata={"holds": holds})


@cache
def keys_of(record: type, *holding: Holds) -> tuple[Key, ...]:
    """In the order of their declaration: all, or those that hold one of these."""
    return tuple(
        Key(field.name, holds, field.default_factory() if callable(field.default_factory) else field.default)
        for field in dataclasses.fields(record)
        if (holds := field.metadata.get("holds")) and (holds in holding or not holding)
    )


def names_of(records: tuple[type, ...], *holding: Holds) -> frozenset[str]:
    return frozenset(each.name for record in records for each in keys_of(record, *holding))
