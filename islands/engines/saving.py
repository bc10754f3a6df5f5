"""Saving a search so that it goes on exactly: one way for all engines, methods and local searches."""

from functools import cache
from types import NoneType, UnionType
from typing import Any, Union, cast, get_args, get_origin, get_type_hints

import msgspec
import numpy as np

from decode.chromosome import Chromosome, Score
from decode.problem import Array
from islands.engines.elite import Elite, IslandSnapshot
from islands.engines.search_state import SearchState

_RELEASED_KEYS = {"cooling": "course"}


class Resumable:
    """The attributes that a class annotates in its body are its state. Its constructor makes all else again.

    Each is stored under its name, less any underscore, so renaming one changes the stored format. One that an
    earlier release did not store keeps what the constructor gave it.
    """

    def __init__(self, state: SearchState) -> None:
        self.state = state

    def save(self, snapshot: IslandSnapshot) -> dict[str, Any]:
        """Plain data, whose chromosomes are in the snapshot."""
        stored = _attributes(cast(type, type(self))).items()
        return {
            key: _packed(getattr(self, name), snapshot) for key, (name, _) in stored if hasattr(self, name)
        }

    def restore(self, saved: dict[str, Any], snapshot: IslandSnapshot) -> None:
        for key, (name, kind) in _attributes(cast(type, type(self))).items():
            if saved.get(key) is not None and isinstance(kind, type) and issubclass(kind, Resumable):
                setattr(self, name, inner := getattr(self, name) or kind(self.state))
                inner.restore(saved[key], snapshot)
            elif key in saved:
                setattr(self, name, _unpacked(saved[key], kind, snapshot))


@cache
def _attributes(owner: type) -> dict[str, tuple[str, Any]]:
    """By key, the attribute's name and its type when it is not None."""
    attributes = {}
    for name, kind in get_type_hints(owner).items():
        if get_origin(kind) in (Union, UnionType):
            (kind,) = set(get_args(kind)) - {NoneType}
        attributes[_RELEASED_KEYS.get(name, name.lstrip("_"))] = name, kind
    return attributes


def _packed(value: Any, snapshot: IslandSnapshot) -> Any:
    if isinstance(value, Resumable):
        return value.save(snapshot)
    if isinstance(value, Chromosome):
        return snapshot.keep(Elite(value.copy(), Score(0, 0, 0), "", ""))
    if isinstance(value, Elite):
        return snapshot.keep(value)
    if isinstance(value, np.ndarray):
        return [value.dtype.str, list(value.shape), value.tobytes()]
    if isinstance(value, list | tuple):
        return [_packed(member, snapshot) for member in value]
    return msgspec.to_builtins(value)


def _unpacked(value: Any, kind: Any, snapshot: IslandSnapshot) -> Any:
    if value is None:
        return None
    if kind in (Elite, Chromosome):
        return snapshot.population[value] if kind is Elite else snapshot.population[value].chromosome.copy()
    if get_origin(kind) is list:
        return [_unpacked(member, get_args(kind)[0], snapshot) for member in value]
    if hasattr(kind, "_fields"):
        members = zip(value, get_type_hints(kind).values(), strict=True)
        return kind(*(_unpacked(member, inner, snapshot) for member, inner in members))
    if kind == Array:
        return np.frombuffer(value[2], value[0]).reshape(value[1]).copy()
    return msgspec.convert(value, kind)
