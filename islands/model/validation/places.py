"""Names a place in an instance by the ids of its job or machine."""

from collections.abc import Mapping
from itertools import islice
from typing import Any

from islands.model.validation.faults import Place, json_path, shown


def owner(instance: Any, place: Place) -> str:
    """`job "cod", step 2`, or nothing for a place outside the jobs, machines, teams and tools.

    `instance` may be ill-typed, or still the JSON document.
    """
    if (
        len(place) < 2
        or place[0] not in ("jobs", "machines", "teams", "tools")
        or not isinstance(place[1], int)
    ):
        return ""
    name = _member(next(islice(_member(instance, place[0]), place[1], None), None), "id")
    if not isinstance(name, str):
        return ""
    words = f"{str(place[0]).removesuffix('s')} {shown(name)}"
    if len(place) > 3 and place[2] == "operations" and isinstance(place[3], int):
        steps = _member(next(islice(_member(instance, "jobs"), place[1], None)), "operations")
        number = _member(next(islice(steps, place[3], None), None), "number")
        return f"{words}, step {number if type(number) is int else place[3] + 1}"
    return words


def with_owner(where: str, instance: Any, place: Place) -> str:
    words = owner(instance, place)
    return f"{where} ({words})" if words else where


def describe(instance: Any, place: Place) -> str:
    return with_owner(json_path(place), instance, place)


def _member(record: Any, key: Any) -> Any:
    return record.get(key) if isinstance(record, Mapping) else getattr(record, key, None)
