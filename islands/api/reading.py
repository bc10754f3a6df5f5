"""Reading an instance from a Python program, which keeps its warnings for the reports."""

import os
import warnings
from collections.abc import Callable, Mapping
from datetime import date

from islands import formats
from islands.formats.input_warnings import gathered
from islands.formats.reading import Origin
from islands.model.errors import InputError, InputWarning
from islands.model.instance import Instance
from islands.model.schedule import Schedule
from islands.model.validation import validate


def read(path: str | os.PathLike[str], *, strict: bool = False, origin: str | date | None = None) -> Instance:
    """Read and validate an instance: JSON, a workbook, CSV files, or a benchmark text file.

    Whatever is not read, or is doubtful, gives an `InputWarning`. With `strict` it is an `InputError`.
    For tables, `origin` is the date of time zero, in place of their own setting.
    """
    return _with_warnings(lambda: formats.read(path, origin_of(origin)), strict)


def read_tables(
    tables: Mapping[str, object], *, strict: bool = False, origin: str | date | None = None
) -> Instance:
    """Read an instance from data frames or Arrow tables, each under the name that its sheet would have."""
    from islands.formats.tables import read_tables as read_named

    if not isinstance(tables, Mapping) or not all(isinstance(name, str) for name in tables):
        raise InputError('read_tables needs the tables by name, as in {"jobs": orders, "operations": steps}')
    return _with_warnings(lambda: read_named(tables, origin=origin_of(origin)), strict)


def read_schedule(path: str | os.PathLike[str], instance: Instance) -> Schedule:
    """Read a schedule from JSON, Parquet, CSV or a workbook. The instance gives meaning to ids and times."""
    return formats.read_schedule(path, validate(instance))


def origin_of(given: str | date | None, name: str = "origin") -> Origin | None:
    if given is None:
        return None
    from islands.formats.tables.cells.notation import Notation
    from islands.formats.tables.instance.settings import read_origin
    from islands.formats.tables.workbooks.sheet import CellError

    try:
        return Origin(read_origin(str(given), Notation()))
    except CellError as error:
        raise InputError(f"{name}: {error}") from None


def _with_warnings(reader: Callable[[], Instance], strict: bool) -> Instance:
    heard: list[str] = []
    try:
        with gathered(strict, heard.append):
            instance = reader()
    finally:
        # Even if reading fails, since an unread column may be why. A strict refusal lists them itself.
        for warning in () if strict else heard:
            warnings.warn(warning, InputWarning, stacklevel=3)
    instance.warnings = heard
    return instance
