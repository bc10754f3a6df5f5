"""Writes a schedule in the format that a file's ending names."""

import os
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path

from islands.api.plain_schedule import plain_schedule
from islands.formats import json_schedule
from islands.formats.atomic import is_same_file, write_whole
from islands.formats.locations import File, Uri, located
from islands.model import limits
from islands.model.errors import InputError
from islands.model.instance import Instance
from islands.model.result import Statistics
from islands.model.schedule import HasSchedule, Schedule, origin_text
from islands.model.shop.progress import operations_left
from islands.model.validation import validate
from islands.model.validation.collector import collector_paused

ENDINGS = (".json", ".csv", ".xlsx", ".parquet", ".html", ".png", ".svg", ".pdf")
_DATA_ENDINGS = (".json", ".csv", ".parquet")

AnyPath = str | os.PathLike[str]


def check_outputs(
    paths: Iterable[AnyPath],
    instance: Instance | None = None,
    inputs: Iterable[AnyPath] = (),
    endings: Sequence[str] = ENDINGS,
) -> None:
    """Refuse, before any time is spent on a search, the outputs that could not be written after it."""
    sources = list(map(located, inputs))
    faults = [
        f"{path}: {fault}"
        for path in map(located, paths)
        if (
            fault := _ending_fault(path, endings)
            or _place_fault(path, sources)
            or _size_fault(path, instance)
        )
    ]
    if faults:
        raise InputError("\n".join(faults))


def write_schedule(
    instance: Instance,
    schedule: Schedule | HasSchedule,
    path: str | os.PathLike[str],
    *,
    statistics: Statistics | None = None,
    previous: Schedule | HasSchedule | None = None,
    warnings: Sequence[str] | None = None,
) -> None:
    """Write the schedule as data, a page or a picture, by the path's ending.

    Pages, pictures and workbooks compare it with a `previous` plan, and repeat the input's `warnings`.
    A result brings its own statistics, warnings and previous plan.
    """
    instance = validate(instance)
    if warnings is None:
        warnings = getattr(schedule, "warnings", None) or instance.warnings
    previous = previous or getattr(schedule, "previous", None)
    write_output(
        path,
        instance,
        plain_schedule(schedule),
        statistics or getattr(schedule, "statistics", None),
        previous=None if previous is None else plain_schedule(previous),
        warnings=[warnings] if isinstance(warnings, str) else warnings,
    )


def write_output(
    path: AnyPath,
    instance: Instance,
    schedule: Schedule,
    statistics: Statistics | None = None,
    *,
    previous: Schedule | None = None,
    warnings: Sequence[str] = (),
) -> None:
    target = located(path)
    if fault := _ending_fault(target) or _size_fault(target, instance):
        raise InputError(f"{target}: {fault}")
    ending = target.suffix.lower()
    if ending in _DATA_ENDINGS:
        content = _encode_data(ending, instance, schedule, statistics)
    else:
        from islands.report import render

        content = render(ending, instance, schedule, statistics, previous=previous, warnings=warnings)
    write_whole(target, content)


def _encode_data(ending: str, instance: Instance, schedule: Schedule, statistics: Statistics | None) -> bytes:
    if ending == ".json":
        return json_schedule.encode(
            replace(schedule, origin=schedule.origin or origin_text(instance.origin)), statistics
        )
    if ending == ".csv":
        from islands.formats.tables.plan import schedule_writer

        with collector_paused():
            return schedule_writer.encode_csv(instance, schedule)
    from islands.formats import parquet_schedule

    return parquet_schedule.encode(instance, schedule)


def _ending_fault(path: File, endings: Sequence[str] = ENDINGS) -> str | None:
    if path.suffix.lower() not in endings:
        return f"the ending names no output format; use one of {', '.join(endings)}"
    return None


def _place_fault(path: File, sources: list[File]) -> str | None:
    if isinstance(path, Uri):
        from islands.formats.remote import check_writable

        if path in sources:
            return "this would overwrite an input; choose another name"
        check_writable(path)
        return None
    folder = os.path.dirname(os.path.realpath(path))
    if os.path.exists(path) and not os.path.isfile(path):
        return "this is a folder or a device; give the name of a file"
    if not os.path.isdir(folder):
        return f"there is no folder {path.parent}; create it first"
    if not os.access(folder, os.W_OK | os.X_OK) or (os.path.exists(path) and not os.access(path, os.W_OK)):
        return "there is no permission to write it; choose another place"
    if _is_locked(path):
        return "another program has it open; close it there, or choose another name"
    if len(os.fsencode(path.name)) > 255:
        return "the name is too long for a file; shorten it"
    if any(is_same_file(path, source) or _is_table_of(path, source) for source in sources):
        return "this would overwrite an input; choose another name"
    return None


def _is_locked(path: Path) -> bool:
    """As on Windows, while a spreadsheet program shows the last plan."""
    try:
        os.close(os.open(path, os.O_WRONLY))
    except OSError as error:
        return isinstance(error, PermissionError)
    return False


def _is_table_of(path: Path, source: File) -> bool:
    if not is_same_file(path.parent, source):
        return False
    from islands.formats.tables.layouts.columns import table_in_file

    return table_in_file(path) is not None


def _size_fault(path: File, instance: Instance | None) -> str | None:
    if instance is None or path.suffix.lower() != ".xlsx":
        return None
    rows = sum(map(operations_left, instance.jobs))
    if rows >= limits.MAX_SHEET_ROWS:
        fault = f"{rows:,} operations do not fit the {limits.MAX_SHEET_ROWS:,} rows of a sheet"
        return f"{fault}; use .csv or .parquet"
    return None
