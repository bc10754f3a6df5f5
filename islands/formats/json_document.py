"""What the JSON files share: parsing, the format number, and turning objects into records."""

import dataclasses
import json
from collections import Counter
from collections.abc import Iterable, Mapping
from decimal import Decimal
from functools import cache
from typing import Any, NamedTuple, get_origin

import msgspec

from islands.formats.numbers import exact_number
from islands.formats.text import decode_text, with_line_feeds
from islands.model.errors import InputError
from islands.model.validation.collector import collector_paused
from islands.model.validation.faults import Faults, Place, shown, suggestion
from islands.model.validation.types import annotations, inner_class

FORMAT = 1


def _plain(value: object) -> object:
    """Instances built in code may hold subclasses, such as NumPy's strings."""
    if isinstance(value, str):
        return str.__str__(value)
    raise NotImplementedError


to_json = msgspec.json.Encoder(decimal_format="number", enc_hook=_plain).encode


def lay_out(head: Mapping[str, object], **blocks: bytes) -> bytes:
    """A document with a line for each key."""
    members = {key: to_json(value) for key, value in {"format": FORMAT, **head}.items()} | blocks
    return b"{\n%b\n}\n" % b",\n".join(b' "%b": %b' % (key.encode(), value) for key, value in members.items())


def block(lines: Iterable[bytes], brackets: bytes = b"[]") -> bytes:
    """A list or an object with a line for each member."""
    return b"%c\n  %b\n %c" % (brackets[0], b",\n  ".join(lines), brackets[1])


def format_fault(version: object) -> str | None:
    if type(version) is int and version > FORMAT:
        return (
            f"the file is in format {shown(version)}, and this version reads format {FORMAT}; upgrade islands"
        )
    if type(version) is not int or version != FORMAT:
        return f"{shown(version)} is not a known format; write {FORMAT}"
    return None


@collector_paused()
def parse(data: bytes | str, source: str) -> dict[str, Any]:
    """The file's top object, with exact numbers, and without its format number once that is checked."""
    text = with_line_feeds(data if isinstance(data, str) else decode_text(data, source))
    try:
        document = json.loads(
            text, parse_float=exact_number, parse_constant=Decimal, object_pairs_hook=_object
        )
    except json.JSONDecodeError as error:
        place = f"line {error.lineno}, column {error.colno}"
        raise InputError(f"{source}: {place}: not valid JSON ({error.msg}); {_syntax_mend(error)}") from None
    except RecursionError:
        raise InputError(f"{source}: lists or objects are nested beyond the limit; flatten them") from None
    except _RepeatedKey as error:
        raise InputError(f"{source}: {error}; remove one") from None
    except ValueError:
        raise InputError(
            f"{source}: a number has thousands of digits, far beyond the limits; mend it"
        ) from None
    if not isinstance(document, dict):
        raise InputError(f"{source}: the file holds {shown(document)}; it should be one object, in {{ }}")
    if fault := format_fault(document.pop("format", FORMAT)):
        raise InputError(f"{source}: format: {fault}")
    document.pop("$schema", None)
    return document


class _RepeatedKey(Exception):
    pass


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    members = dict(pairs)
    if len(members) < len(pairs):
        [(key, _)] = Counter(key for key, _ in pairs).most_common(1)
        label = next((name for name in ("id", "job", "name") if name in members), pairs[0][0])
        where = f"the object with {shown(label)}: {shown(next(v for k, v in pairs if k == label))}"
        raise _RepeatedKey(f"{where}: the key {shown(key)} appears twice")
    return members


def _syntax_mend(error: json.JSONDecodeError) -> str:
    before, after = error.doc[: error.pos].rstrip(), error.doc[error.pos :].lstrip()
    if not after or error.msg.startswith("Unterminated"):
        return "the file ends too early, so check that it was saved whole"
    if after.startswith(("//", "/*", "#")):
        return "remove the comment"
    if (before.endswith(",") and after[0] in "]}") or "trailing comma" in error.msg:
        return "remove the comma before the closing bracket"
    return f"check the commas, brackets and double quotes at {shown(after[:20])}"


class _Layout(NamedTuple):
    known: frozenset[str]
    required: frozenset[str]
    nested: list[tuple[str, type, type]]


@cache
def _layout(record_class: type) -> _Layout:
    fields = dataclasses.fields(record_class)
    required = (field.name for field in fields if field.default is field.default_factory)
    nested: list[tuple[str, type, type]] = [
        (name, dict if get_origin(annotation) is Mapping else list, inner)
        for name, annotation in annotations(record_class).items()
        if (inner := inner_class(annotation))
    ]
    return _Layout(frozenset(annotations(record_class)), frozenset(required), nested)


class RecordBuilder:
    """Turns objects into records by their keys. The types of their values are checked afterwards."""

    def __init__(self, faults: Faults, *, extra_keys: bool) -> None:
        self._faults = faults
        self._extra_keys = extra_keys
        self._whole = True

    def build(self, document: dict[str, Any], record_class: type) -> Any:
        """Raises the faults if some record could not be built; unknown keys are only collected."""
        record = self._record(document, record_class, ())
        if not self._whole:
            self._faults.raise_any()
        return record

    def _record(self, members: Any, record_class: type, place: Place) -> Any:
        if not isinstance(members, dict):
            return self._fail(place, f"expected an object, in {{ }}, found {shown(members)}")
        known, required, nested = _layout(record_class)
        if not members.keys() <= known:
            members = self._known_members(members, record_class, place)
        for name, container, inner in nested:
            if isinstance(members.get(name), container):
                members = members | {name: self._group(members[name], inner, (*place, name))}
        if not members.keys() >= required:
            missing = " and ".join(map(shown, sorted(required - members.keys())))
            return self._fail(place, f"add the missing {missing}")
        return record_class(**members)

    def _group(self, group: list[Any] | dict[str, Any], inner: type, place: Place) -> Any:
        if isinstance(group, dict):
            return {key: self._record(members, inner, (*place, key)) for key, members in group.items()}
        return [self._record(members, inner, (*place, index)) for index, members in enumerate(group)]

    def _known_members(self, members: dict[str, Any], record_class: type, place: Place) -> dict[str, Any]:
        known = annotations(record_class)
        for key in () if self._extra_keys else members:
            if key not in known:
                names = [*known] if place else [*known, "format"]
                mend = suggestion(key, names, f"remove it, or use one of {', '.join(names)}")
                self._faults.add((*place, key[:80]), f"unknown key {shown(key)}; {mend}")
        return {key: value for key, value in members.items() if key in known}

    def _fail(self, place: Place, message: str) -> None:
        self._whole = False
        self._faults.add(place, message)
