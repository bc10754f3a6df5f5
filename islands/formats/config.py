"""The configuration of a search, from a TOML file or a mapping of the same shape."""

import os
import tomllib
import typing
from collections.abc import Iterable, Iterator, Mapping
from typing import Annotated, Any, Literal

import msgspec
from msgspec import Meta, Struct

from islands.formats.locations import located, named
from islands.formats.text import read_text
from islands.model.duration import to_seconds
from islands.model.errors import InputError
from islands.model.validation.faults import nearest

FORMAT = 1

Topology = Literal["ring", "torus", "full", "random", "none"]


class Migration(Struct, frozen=True):
    topology: Topology = "ring"
    interval: Annotated[float, Meta(ge=0.05)] = 1.0
    migrants: Annotated[int, Meta(ge=1, le=100)] = 1
    selection: Literal["best", "random"] = "best"
    replacement: Literal["worst", "random", "similar"] = "worst"


class Slicing(Struct, frozen=True):
    mode: Literal["auto", "on", "off"] = "auto"


class Checkpoints(Struct, frozen=True):
    interval: Annotated[float, Meta(ge=0.1)] = 5.0


class FaultTolerance(Struct, frozen=True):
    timeout: Annotated[float, Meta(ge=1.0)] = 60.0
    retries: Annotated[int, Meta(ge=0)] = 3


class Config(Struct, frozen=True):
    """`recipes` holds the `[recipes.NAME]` tables as written: the engines check them."""

    migration: Migration = Migration()
    slicing: Slicing = Slicing()
    checkpoints: Checkpoints = Checkpoints()
    faults: FaultTolerance = FaultTolerance()
    recipes: dict[str, Any] = {}


ConfigSource = str | os.PathLike[str] | Mapping[str, Any] | None

_SECTIONS = {field.name: field.type for field in msgspec.structs.fields(Config)}


def source_name(source: ConfigSource) -> str:
    """How messages refer to the configuration."""
    return named(source) if isinstance(source, str | os.PathLike) else "the configuration"


def load_config(source: ConfigSource) -> Config:
    """Every fault is reported at once."""
    if source is None:
        return Config()
    name = source_name(source)
    tables = dict(source) if isinstance(source, Mapping) else _parse(source)
    _check_format(tables.pop("format", FORMAT), name)
    faults = list(_faults(tables))
    if faults:
        raise InputError("\n".join(f"{name}: {fault}" for fault in faults))
    sections = {
        title: _SECTIONS[title](**{key: _setting(title, key, value) for key, value in table.items()})
        for title, table in tables.items()
        if title != "recipes"
    }
    return Config(**sections, recipes=dict(tables.get("recipes", {})))


def _check_format(version: object, name: str) -> None:
    if type(version) is not int or version < 1:
        raise InputError(f"{name}: format: {version!r} is not a version; write format = {FORMAT}")
    if version > FORMAT:
        raise InputError(
            f"{name}: it has format {version}, newer than this release's {FORMAT}; upgrade islands"
        )


def _parse(path: str | os.PathLike[str]) -> dict[str, Any]:
    text = read_text(located(path))
    try:
        return tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path}: {error}; mend the TOML there (text goes in double quotes)") from error


def _faults(tables: Mapping[str, Any]) -> Iterator[str]:
    for title, table in tables.items():
        if title not in _SECTIONS:
            yield f"[{title}] is not a known table; {_advice(title, _SECTIONS)}"
        elif not isinstance(table, Mapping):
            yield f"{title} must be a table: write [{title}] on a line, and its settings below"
        elif title != "recipes":
            for key, value in table.items():
                try:
                    _setting(title, key, value)
                except ValueError as error:
                    yield f"[{title}] {key}: {error}"


def _setting(title: str, key: str, value: Any) -> Any:
    kinds = {field.name: field.type for field in msgspec.structs.fields(_SECTIONS[title])}
    if key not in kinds:
        raise ValueError(f"not a known setting; {_advice(key, kinds)}")
    options = typing.get_args(kinds[key])
    if typing.get_origin(kinds[key]) is Literal and value not in options:
        raise ValueError(f"{value!r} is not a known choice; {_advice(value, options)}")
    # Every setting that is not a choice or a count is a length of time.
    amount = to_seconds(value) if float in options else value
    try:
        return msgspec.convert(amount, kinds[key])
    except msgspec.ValidationError as error:
        bounds, noun = options[1], "a number of seconds" if float in options else "a whole number"
        upper = "up" if bounds.le is None else f"to {bounds.le}"
        raise ValueError(f"{value!r} does not fit; write {noun} from {bounds.ge} {upper}") from error


def _advice(word: object, known: Iterable[str]) -> str:
    for title, section in _SECTIONS.items():
        if known is _SECTIONS and word in getattr(section, "__struct_fields__", ()):
            return f"it is a setting, so put it below a line such as [{title}]"
    match = nearest(str(word), known)
    return f"did you mean {match}?" if match else f"choose from {', '.join(known)}"
