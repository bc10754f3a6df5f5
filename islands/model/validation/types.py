"""Checks records against their classes' annotations, a whole column of values at a time."""

import dataclasses
from bisect import bisect_right
from collections.abc import Callable, Iterator, Mapping, Sequence
from datetime import datetime
from decimal import Decimal
from functools import cache
from itertools import accumulate, chain
from operator import attrgetter
from types import NoneType, UnionType
from typing import Any, Literal, Union, get_args, get_origin

import msgspec

from islands.model.validation.faults import Faults, Place, shown, suggestion

_CHUNK = 2000
_WORDS = {
    float: "a number",
    int: "a whole number",
    str: "text, in quotes",
    bool: "true or false",
    datetime: 'a date and time such as "2027-01-04T00:00"',
}


@cache
def annotations(record_class: type) -> dict[str, Any]:
    return {field.name: field.type for field in dataclasses.fields(record_class)}


def inner_class(annotation: Any) -> type | None:
    """The class of the records that a list or mapping holds, if it holds records."""
    last = (get_args(annotation) or [None])[-1]
    return last if isinstance(last, type) and dataclasses.is_dataclass(last) else None


def check_types(record: object, record_class: type, faults: Faults) -> None:
    _check_records([record], record_class, lambda _: (), faults)


def _check_records(
    records: list[Any], record_class: type, place_of: Callable[[int], Place], faults: Faults
) -> None:
    if not all(issubclass(found, record_class) for found in set(map(type, records))):
        for index, record in enumerate(records):
            if not isinstance(record, record_class):
                faults.add(place_of(index), f"expected {record_class.__name__}(...), found {shown(record)}")
        return
    for name, annotation in annotations(record_class).items():
        column = list(map(attrgetter(name), records))
        check = _check_column if inner_class(annotation) is None else _check_groups
        check(column, annotation, lambda index, name=name: (*place_of(index), name), faults)  # type: ignore[misc]


def _check_groups(
    groups: list[Any], annotation: Any, place_of: Callable[[int], Place], faults: Faults
) -> None:
    keyed = get_origin(annotation) is Mapping
    for index, group in enumerate(groups):
        if not (_fits(group, dict[str, Any]) if keyed else isinstance(group, list | tuple)):
            faults.add(place_of(index), f"expected {_expected(annotation)}, found {shown(group)}")
            groups[index] = {}
    firsts = [0, *accumulate(map(len, groups))]

    def place_of_member(member: int) -> Place:
        index = bisect_right(firsts, member) - 1
        position = member - firsts[index]
        return (*place_of(index), list(groups[index])[position] if keyed else position)

    members = chain.from_iterable(group.values() if keyed else group for group in groups)
    _check_records(list(members), get_args(annotation)[-1], place_of_member, faults)


def _check_column(
    column: list[Any], annotation: Any, place_of: Callable[[int], Place], faults: Faults
) -> None:
    for first in range(0, len(column), _CHUNK):
        chunk = column[first : first + _CHUNK]
        if not _fits(chunk, list[annotation]):
            for index, value in enumerate(chunk, first):
                for inner, message in _mismatches(value, annotation):
                    faults.add((*place_of(index), *inner), message)


def _fits(value: object, annotation: Any) -> bool:
    try:
        msgspec.convert(value, annotation, builtin_types=(Decimal, datetime))
    except (msgspec.ValidationError, UnicodeError):
        return False
    return True


def _mismatches(value: Any, annotation: Any) -> Iterator[tuple[Place, str]]:
    """The innermost parts of a value that are of the wrong type."""
    # NumPy's float64 is a float, though msgspec does not take it for one.
    if _fits(float(value) if isinstance(value, float) else value, annotation):
        return
    annotation = _meant(value, annotation)
    parts = _parts(value, annotation)
    if parts is None:
        yield (), _complaint(value, annotation)
    for key, part, part_annotation in parts or ():
        for inner, message in _mismatches(part, part_annotation):
            yield (key, *inner), message


def _meant(value: object, annotation: Any) -> Any:
    """Of a union's members, the one that the value tries to be. Any kind of number stands for them all."""
    if get_origin(annotation) not in (Union, UnionType):
        return annotation
    options = [option for option in get_args(annotation) if option is not NoneType]
    mappings = [option for option in options if get_origin(option) is Mapping]
    if mappings and isinstance(value, Mapping):
        return mappings[0]
    return float if float in options else options[0]


def _parts(value: Any, annotation: Any) -> list[tuple[str | int, Any, Any]] | None:
    origin, arguments = get_origin(annotation), get_args(annotation)
    if origin is Mapping and _fits(value, dict[str, Any]):
        return [
            (key, part, arguments[1]) if _fits(key, arguments[0]) else (key[:80], key, arguments[0])
            for key, part in value.items()
        ]
    if origin in (Sequence, list) and isinstance(value, list | tuple):
        return [(index, part, arguments[0]) for index, part in enumerate(value)]
    if origin is tuple and isinstance(value, list | tuple) and len(value) == len(arguments):
        return [(index, part, arguments[index]) for index, part in enumerate(value)]
    return None


def _complaint(value: object, annotation: Any) -> str:
    complaint = f"expected {_expected(annotation)}, found {shown(value)}"
    if get_origin(annotation) is Literal and isinstance(value, str):
        return f"{complaint}; {suggestion(value, get_args(annotation), 'choose one of these')}"
    return complaint


def _expected(annotation: Any) -> str:
    origin, arguments = get_origin(annotation), get_args(annotation)
    if origin is Literal:
        return " or ".join(map(shown, arguments))
    if origin is Mapping:
        return "an object whose keys are text"
    if origin in (Sequence, list):
        return "a list"
    if origin is tuple:
        return f"a list of {len(arguments)} ({'; '.join(map(_expected, arguments))})"
    return next(words for kind, words in _WORDS.items() if kind is annotation or kind in arguments)
