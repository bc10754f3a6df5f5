"""The schedule as JSON, with the statistics of the search that found it."""

import warnings
from datetime import datetime

import msgspec

from islands.formats.json_document import RecordBuilder, block, lay_out, parse, to_json
from islands.model import limits
from islands.model.errors import InputError, InputWarning
from islands.model.result import Statistics
from islands.model.schedule import Schedule
from islands.model.validation.collector import collector_paused
from islands.model.validation.faults import Faults, shown
from islands.model.validation.types import check_types
from islands.model.validation.values import objective_fault, text_fault

_CLAIMS = ("instance", "objective", "value", "feasible", "origin", "now")
_NUMBERS = ("lot", "step", "start", "end", "portions", "setup_start")
# These cannot occur inside a text, where quotes are escaped.
_UNSTATED = b',"team":null', b',"setup_start":null', b',"persons":null'


class _History(msgspec.Struct):
    statistics: Statistics | None = None


def encode(schedule: Schedule, statistics: Statistics | None = None) -> bytes:
    """A line for each operation."""
    claims = {key: value for key in _CLAIMS if (value := getattr(schedule, key)) is not None}
    blocks = {"violations": block(map(to_json, schedule.violations))} if schedule.violations else {}
    blocks["operations"] = block(map(to_json, schedule.operations))
    for member in _UNSTATED:
        blocks["operations"] = blocks["operations"].replace(member, b"")
    if statistics is not None:
        blocks["statistics"] = to_json(statistics)
    return lay_out(claims, **blocks)


@collector_paused()
def decode(data: bytes | str, source: str) -> Schedule:
    """The schedule as it is written: whether it keeps the rules is for the checker to say."""
    document = parse(data, source)
    if "jobs" in document and "operations" not in document:
        raise InputError(f"{source}: this is an instance; give a schedule, as `islands solve` writes it")
    # Another program may use these keys in its own way.
    notes = document.get("violations")
    if not (isinstance(notes, list) and all(isinstance(note, str) and _is_unicode(note) for note in notes)):
        document.pop("violations", None)
    document["origin"], now = _origin(document.get("origin")), document.get("now")
    document["now"] = now if type(now) is int and not _number_fault(now) else None
    faults = Faults(source)
    schedule: Schedule = RecordBuilder(faults, extra_keys=True).build(document, Schedule)
    check_types(schedule, Schedule, faults)
    faults.raise_any()
    _check_limits(schedule, faults)
    faults.raise_any()
    return schedule


def decode_statistics(text: str, source: str) -> Statistics | None:
    try:
        return msgspec.json.decode(text, type=_History).statistics
    except (msgspec.DecodeError, RecursionError) as error:
        warnings.warn(f"{source}: the run's statistics are left out ({error})", InputWarning, stacklevel=2)
        return None


def _origin(stated: object) -> str | None:
    try:
        origin = datetime.fromisoformat(str(stated))
    except ValueError:
        return None
    return None if origin.tzinfo else origin.isoformat()


def _is_unicode(text: str) -> bool:
    return text.encode(errors="replace").decode() == text


def _check_limits(schedule: Schedule, faults: Faults) -> None:
    if fault := text_fault(schedule.instance):
        faults.add(("instance",), fault)
    if schedule.objective is not None and (fault := objective_fault(schedule.objective)):
        faults.add(("objective",), fault)
    for key in ("job", "machine", "team", *_NUMBERS):
        column = [getattr(operation, key) for operation in schedule.operations]
        fault_of = _number_fault if key in _NUMBERS else text_fault
        bad = {value: fault for value in set(column) if (fault := fault_of(value))}
        for index, value in enumerate(column if bad else ()):
            if value in bad:
                faults.add(("operations", index, key), bad[value])


def _number_fault(number: int | None) -> str | None:
    if number is not None and abs(number) >= limits.MAX_VALUE:
        return f"{shown(number)} is beyond the limit of 2^62; mend it"
    return None
