"""Tables that are held in memory: Arrow tables, data frames, and plain columns or records."""

import json
import math
from collections.abc import Iterable, Mapping, Sequence
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from typing import Any

from islands.formats.numbers import canonical
from islands.formats.tables.workbooks.sheet import Cell, Row, Sheet, Unreadable
from islands.formats.tables.workbooks.xlsx_values import plain_number
from islands.model.errors import InputError
from islands.model.validation.faults import shown

Columns = list[tuple[object, Iterable[object]]]

_MISSING = ("NAType", "NaTType")


def read_sheet(title: str, frame: object, source: str) -> Sheet:
    """The headings are row 1, as they would be in a workbook."""
    label = f"table {shown(title)}"
    columns = _columns(frame, f"{source}: {label}")
    grid = [[as_cell(heading), *map(as_cell, values)] for heading, values in columns]
    if len(set(map(len, grid))) > 1:
        raise InputError(f"{source}: {label}: the columns differ in length; give each a value for every row")
    rows: list[Row] = [
        (number, dict(enumerate(cells))) for number, cells in enumerate(zip(*grid, strict=True), 1)
    ]
    return Sheet(label, rows)


def _columns(frame: Any, place: str) -> Columns:
    if hasattr(frame, "reset_index") and hasattr(frame, "columns"):
        # Arrow refuses a pandas column that mixes numbers and text, as the settings do.
        index = frame.index
        has_labels = any(index.names) or index.dtype.kind not in "iu"
        labels = [(name or "", index.get_level_values(level)) for level, name in enumerate(index.names)]
        kept = [label for label in labels if has_labels and label[0] not in frame.columns]
        return [(name, values.tolist()) for name, values in [*kept, *frame.items()]]
    if hasattr(frame, "__arrow_c_stream__"):
        return _arrow_columns(frame, place)
    if isinstance(frame, Mapping):
        if all(
            isinstance(values, Iterable) and not isinstance(values, str | Mapping)
            for values in frame.values()
        ):
            return list(frame.items())
        return [("key", list(frame)), ("value", list(frame.values()))]
    if isinstance(frame, Sequence) and all(isinstance(record, Mapping) for record in frame):
        names = dict.fromkeys(name for record in frame for name in record)
        return [(name, [record.get(name) for record in frame]) for name in names]
    raise InputError(f"{place}: {shown(frame)} is no table; give an Arrow table or a data frame")


def _arrow_columns(frame: object, place: str) -> Columns:
    import pyarrow as pa

    try:
        table = pa.RecordBatchReader.from_stream(frame).read_all()
        # The shortest text of a 32-bit 0.07 is 0.07, where widening it gives 0.0700000003.
        columns = [
            column.cast(pa.string()).cast(pa.float64()) if pa.types.is_float32(column.type) else column
            for column in table.columns
        ]
        return [(name, column.to_pylist()) for name, column in zip(table.column_names, columns, strict=True)]
    except (pa.ArrowException, ValueError, OverflowError) as error:
        raise InputError(f"{place}: Arrow cannot read it ({str(error)[:200]}); give a plain table") from None


def as_cell(value: Any) -> Cell:
    """Python's, NumPy's and pandas' values as a workbook would give them. NaN is an empty cell."""
    if value is None or type(value) in (str, int, bool):
        return value
    if type(value).__name__ in _MISSING:
        return None
    if isinstance(value, float | Decimal):
        if value.is_nan() if isinstance(value, Decimal) else math.isnan(value):
            return None
        if not math.isfinite(value):
            return Unreadable("the value is infinite; give a number, or leave it empty")
        return canonical(value) if isinstance(value, Decimal) else plain_number(float(value))
    if isinstance(value, datetime):
        return datetime.combine(value.date(), value.time())
    if isinstance(value, time):
        return datetime.combine(date.min, value, None) - datetime.min
    if isinstance(value, date | timedelta):
        return value
    if isinstance(value, str):
        return str.__str__(value)
    if isinstance(value, list | tuple) or getattr(value, "ndim", 0) == 1:
        return json.dumps([str(as_cell(member)) for member in value]) if len(value) else None
    return _numpy_cell(value)


def _numpy_cell(value: Any) -> Cell:
    kind = getattr(getattr(value, "dtype", None), "kind", "") if getattr(value, "ndim", None) == 0 else ""
    if kind == "f":
        return as_cell(float(str(value)))
    if kind in ("M", "m") and "ns" in str(value.dtype):
        return as_cell(value.astype(f"{kind}8[us]").item())
    if kind in ("b", "i", "u", "M", "m"):
        return as_cell(value.item())
    return Unreadable(f"{shown(value)} cannot stand in a table; give text, a number or a time")
