"""Turns the values that analysts put into an instance into those that its classes are annotated with.

Whatever makes no sense is left as it is, for the check of types to name.
"""

import contextlib
import copy
import dataclasses
from collections.abc import Callable, Iterator, Mapping, Sequence
from datetime import date, datetime, time, timedelta
from decimal import ROUND_FLOOR, Context, Decimal
from fractions import Fraction
from functools import cache
from types import NoneType, UnionType
from typing import Any, Union, get_args, get_origin

from islands.model.clock import SECONDS_IN
from islands.model.errors import InputError
from islands.model.instance import Instance, Job, Machine, Number, Operation, Team, Tool
from islands.model.keys import names_of
from islands.model.objective import parse_objective
from islands.model.validation.faults import Faults, Place
from islands.model.validation.foreign import is_mapping, members_of, scalar, text, whole

_OF_FIXED = frozenset(("start", "end", "setup_start"))
_INSTANTS = names_of((Instance, Job, Operation), "instant", "due") | _OF_FIXED | {"windows", "down"}
_MAY_PRECEDE_ORIGIN = _OF_FIXED | {"due"}
_COUNTS = names_of((Machine, Team, Tool, Job, Operation), "count", "amount", "share", "tools") | {
    "lot",
    "step",
}
# Rounding down keeps 20 seconds x 3 portions at one minute when it is rounded up later.
_CUT = Context(prec=15, rounding=ROUND_FLOOR)
_DAY = timedelta(days=1)


def plain_instance(instance: Instance, faults: Faults) -> Instance:
    """A copy. Without an origin, dates count from the midnight before the first release or window."""
    origin = scalar(instance.origin)
    if origin is None:
        origin = min(map(_midnight, _dates(instance)), default=None)
    elif isinstance(origin, str):
        with contextlib.suppress(ValueError):
            origin = datetime.fromisoformat(origin)
    elif type(origin) is date:
        origin = _midnight(origin)
    # An unknown unit is reported later.
    seconds = next((count for unit, count in SECONDS_IN.items() if unit == str(instance.time_unit)), 60)
    plain: Instance = _Converter(origin, seconds, faults).record(instance, ())
    plain.origin = origin
    with contextlib.suppress(InputError):
        plain.objective = parse_objective(plain.objective)
    return plain


def _midnight(day: date) -> datetime:
    return datetime(day.year, day.month, day.day)


def _dates(instance: Instance) -> list[date]:
    """Those of releases and windows, or failing that of anything else."""
    resources = [*(members_of(instance.machines) or ()), *(members_of(instance.teams) or ())]
    jobs = members_of(instance.jobs) or []
    first = [_column(jobs, "release"), _column(resources, "windows")]
    rest = [instance.now, _column(members_of(instance.fixed) or [], "start")]
    return list(_dates_in(first)) or list(_dates_in(rest))


def _column(records: list[Any], name: str) -> list[Any]:
    return [getattr(record, name, None) for record in records]


def _dates_in(value: Any, depth: int = 4) -> Iterator[date]:
    if isinstance(found := scalar(value), date):
        yield found
    for member in (depth and members_of(value)) or ():
        yield from _dates_in(member, depth - 1)


class _Converter:
    def __init__(self, origin: object, unit_seconds: int, faults: Faults) -> None:
        self._origin, self._unit_seconds, self._faults = origin, unit_seconds, faults

    def record(self, record: Any, place: Place) -> Any:
        """An empty value takes its field's default."""
        plain = copy.copy(record)
        for field in _fields(type(record)):
            value = getattr(record, field.name)
            if value is field.default:
                continue
            value = self._value(value, field.type, field.name, (*place, field.name))
            if value is None and field.default_factory is not dataclasses.MISSING:
                value = field.default_factory()
            elif value is None and field.default is not dataclasses.MISSING:
                value = field.default
            setattr(plain, field.name, value)
        return plain

    def _value(self, value: Any, annotation: Any, key: str, place: Place) -> Any:
        value = scalar(value)
        if value is None:
            return None
        kind, arguments = _form(annotation, is_mapping(value))
        if kind is Mapping and is_mapping(value):
            return self._mapping(value, arguments[1], key, place)
        if kind is Sequence and arguments[0] is str and isinstance(value, str | int | float):
            return [text(value)]
        if kind in (Sequence, tuple) and (members := members_of(value)) is not None:
            return self._list(members, kind, arguments, key, place)
        if kind in (float, int):
            number = self._number(value, key, place)
            return whole(number) if kind is int else number
        if kind is str:
            return text(value)
        if kind is bool:
            return bool(value) if type(value) in (int, float) and value in (0, 1) else value
        return (
            self.record(value, place)
            if isinstance(kind, type) and isinstance(value, kind) and dataclasses.is_dataclass(value)
            else value
        )

    def _mapping(self, value: Any, annotation: Any, key: str, place: Place) -> dict[Any, Any]:
        """An empty time means that the machine or team cannot do the step."""
        plain = {}
        for given, member in value.items():
            name = text(scalar(given))
            inner = (*place, name) if isinstance(name, str) else place
            if name in plain:
                self._faults.add(inner, "it is named twice, as text and as a number; remove one")
            if (converted := self._value(member, annotation, key, inner)) is not None:
                plain[name] = converted
        return plain

    def _list(self, members: list[Any], kind: Any, arguments: tuple[Any, ...], key: str, place: Place) -> Any:
        if kind is Sequence:
            return [self._value(each, arguments[0], key, (*place, at)) for at, each in enumerate(members)]
        if len(members) != len(arguments):
            return members
        if key in _INSTANTS:
            members[1] = _as_an_end(scalar(members[1]))
        return tuple(self._value(*part, key, place) for part in zip(members, arguments, strict=True))

    def _number(self, value: Any, key: str, place: Place) -> Any:
        if isinstance(value, Fraction):
            return _exact(value)
        if isinstance(value, timedelta) and key not in _COUNTS:
            return self._units(value)
        if key in _INSTANTS and isinstance(value, date | time):
            return self._instant(_as_an_end(value) if key == "due" else value, key, place)
        return value

    def _units(self, span: timedelta) -> Number:
        return _exact(Fraction(span // timedelta(microseconds=1), 10**6 * self._unit_seconds))

    def _instant(self, moment: date | time, key: str, place: Place) -> Number:
        """A clock time is on the first day. 0 stands in for what has been reported."""
        origin = self._origin
        if getattr(moment, "tzinfo", None) is not None:
            fault = "times are local, but this one has a time zone; remove it, with .replace(tzinfo=None)"
            self._faults.add(place, fault)
            return 0
        if origin is None and isinstance(moment, time):
            origin = datetime.min
        if origin is None:
            self._faults.add(place, "this is a date, but nothing says when the plan begins; set the origin")
        if not isinstance(origin, datetime) or origin.tzinfo is not None:
            return 0
        if not isinstance(moment, datetime):
            moment = datetime.combine(origin, moment) if isinstance(moment, time) else _midnight(moment)
        if moment < origin and key not in _MAY_PRECEDE_ORIGIN:
            fault = f"{moment:%Y-%m-%d %H:%M} is before the origin, {origin:%Y-%m-%d %H:%M}"
            self._faults.add(place, f"{fault}; mend it, or set an earlier origin", cause="origin")
            return 0
        return self._units(moment - origin)


_fields: Callable[[Any], tuple[dataclasses.Field[Any], ...]] = cache(dataclasses.fields)


@cache
def _form(annotation: Any, keyed: bool) -> tuple[Any, tuple[Any, ...]]:
    """What kind of value is wanted, and of what. `float` stands for any time."""
    if get_origin(annotation) in (Union, UnionType):
        options = [option for option in get_args(annotation) if option is not NoneType]
        mappings = [option for option in options if get_origin(option) is Mapping]
        annotation = mappings[0] if mappings and keyed else float if float in options else options[0]
    return get_origin(annotation) or annotation, get_args(annotation)


def _as_an_end(value: Any) -> Any:
    """A date alone is over at the next midnight."""
    return _midnight(value) + _DAY if type(value) is date and value < date.max else value


def _exact(number: Fraction) -> Number:
    if number.denominator == 1:
        return number.numerator
    return _CUT.divide(Decimal(number.numerator), Decimal(number.denominator))
