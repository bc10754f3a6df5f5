"""Reads and writes instances and schedules. What a file is, is recognised from its content."""

import os
import warnings
from pathlib import Path
from typing import TYPE_CHECKING

from islands.formats import benchmarks, json_instance, json_schedule
from islands.formats.atomic import write_whole
from islands.formats.input_warnings import gathered
from islands.formats.locations import Uri, located, named
from islands.formats.reading import Origin, Reading
from islands.formats.text import decode_text, read_bytes, with_line_feeds
from islands.model.errors import InputError, InputWarning
from islands.model.instance import Instance
from islands.model.result import Statistics
from islands.model.schedule import Schedule, on_clock_of
from islands.model.validation import validate
from islands.model.validation.collector import collector_paused

if TYPE_CHECKING:
    from islands.formats.tables.plan.marks import Mark

_ZIP = b"PK\x03\x04"
_XLS = b"\xd0\xcf\x11\xe0"
_PARQUET = b"PAR1"
_UNREADABLE = {
    b"\x1f\x8b": "the file is compressed; unpack it first",
    _PARQUET: "only a schedule is read from Parquet; give the JSON, CSV or .xlsx file",
    b"%PDF": "a PDF cannot be read; give the JSON, CSV or .xlsx file",
    b"\x89PNG": "a picture cannot be read; give the JSON, CSV or .xlsx file",
}


def read(path: str | os.PathLike[str], origin: Origin | None = None) -> Instance:
    """Read and validate an instance: JSON, a workbook, CSV files, or a benchmark text file."""
    return _read(named(path), origin).instance


@collector_paused()
def _read(source: str, origin: Origin | None) -> Reading:
    if isinstance(source, Uri) and source.endswith("/"):
        from islands.formats import remote, tables

        with remote.local_copy(source, tables.CSV_ENDINGS) as folder:
            return tables.read_folder(folder, origin, source.rstrip("/"))
    content = None if os.path.isdir(source) else content_of(source)
    if isinstance(content, str) and is_json(content, source):
        if origin and origin.overrides:
            raise InputError(f"{source}: its times are numbers, so --origin cannot move it; leave that out")
        return Reading(json_instance.decode(content, source))
    if isinstance(content, str) and benchmarks.recognises(with_line_feeds(content)):
        return Reading(benchmarks.decode(with_line_feeds(content), source))
    from islands.formats import tables

    if content is None:
        return tables.read_folder(Path(source), origin)
    if isinstance(content, bytes):
        return tables.decode_workbook(content, source, origin)
    if tables.is_table(content):
        return tables.decode_table(content, source, origin)
    return Reading(benchmarks.decode(with_line_feeds(content), source))


def read_with_notes(path: str | os.PathLike[str], origin: Origin | None = None) -> Reading:
    """`read`, with how the file was understood. Its warnings are issued too, as `read` issues them."""
    messages: list[str] = []
    try:
        with gathered(strict=False, show=messages.append):
            reading = _read(named(path), origin)
    finally:
        for message in messages:
            warnings.warn(message, InputWarning, stacklevel=2)
    reading.warnings = messages
    return reading


@collector_paused()
def write_instance(instance: Instance, path: str | os.PathLike[str]) -> None:
    """Write `.json`, `.xlsx`, or, for a path with no ending, a folder of CSV files."""
    instance = validate(instance)
    target = located(path)
    ending = "" if os.path.isdir(target) or named(path).endswith(("/", os.sep)) else target.suffix.lower()
    if ending == ".json":
        write_whole(target, json_instance.encode(instance))
        return
    from islands.formats import tables

    if ending == ".xlsx":
        write_whole(target, tables.encode_workbook(instance, str(target)))
    elif not ending:
        tables.write_folder(instance, target)
    else:
        mend = "end the name in .json or .xlsx, or give a folder for CSV files"
        raise InputError(f"{target}: an instance cannot be written as {ending}; {mend}")


@collector_paused()
def read_schedule(path: str | os.PathLike[str], instance: Instance) -> Schedule:
    """Read a schedule from JSON, Parquet, CSV or a workbook. The instance gives meaning to ids and times."""
    source = named(path)
    content = _schedule_content(source)
    if isinstance(content, Schedule):
        return on_clock_of(instance, content, source)
    from islands.formats.tables.plan import schedule_reader

    return schedule_reader.decode(content, source, instance)


@collector_paused()
def read_marked_schedule(path: str | os.PathLike[str], instance: Instance) -> "tuple[Schedule, list[Mark]]":
    """`read_schedule`, with the actual times and pins that a planner typed into a CSV file or a workbook."""
    source = named(path)
    content = _schedule_content(source)
    if isinstance(content, Schedule):
        return on_clock_of(instance, content, source), []
    from islands.formats.tables.plan import schedule_reader

    return schedule_reader.decode_marked(content, source, instance)


def read_statistics(path: str | os.PathLike[str]) -> Statistics | None:
    """The statistics of the search, if the schedule file carries them."""
    source = named(path)
    data = read_bytes(source)
    content = None if data.startswith(_PARQUET) else content_of(source, data)
    if isinstance(content, str) and is_json(content, source):
        return json_schedule.decode_statistics(content, source)
    return None


def _schedule_content(source: str) -> Schedule | bytes | str:
    """The schedule, unless it is in a table that a planner may have edited."""
    data = read_bytes(source)
    if data.startswith(_PARQUET):
        from islands.formats import parquet_schedule

        return parquet_schedule.decode(data, source)
    content = content_of(source, data)
    if isinstance(content, str) and is_json(content, source):
        return json_schedule.decode(content, source)
    return content


def content_of(source: str, data: bytes | None = None) -> bytes | str:
    """The bytes of a workbook, or the text of anything else."""
    data = read_bytes(source) if data is None else data
    for signature, complaint in _UNREADABLE.items():
        if data.startswith(signature):
            raise InputError(f"{source}: {complaint}")
    return data if data.startswith((_ZIP, _XLS)) else decode_text(data, source)


def is_json(text: str, source: str) -> bool:
    start = text[:4096].lstrip()[:1]
    return start == "{" or (source.lower().endswith(".json") and start != "#" and not start.isalnum())
