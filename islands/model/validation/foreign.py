"""Built-in values for those of numpy, Arrow and data frames. Anything else is returned as it is."""

import math
from collections.abc import Mapping, Sequence, Set, ValuesView
from datetime import datetime
from decimal import Decimal
from typing import Any

import numpy as np


def scalar(value: Any) -> Any:
    """A built-in value for one of numpy's or pandas'. Their marks for an empty cell become None."""
    if type(value) in (int, str):
        return value
    if hasattr(value, "as_py"):  # Arrow's.
        value = value.as_py()
    elif isinstance(value, np.datetime64 | np.timedelta64):
        value = value.astype(f"{value.dtype.kind}8[us]").item()
    elif isinstance(value, np.floating):
        value = float(str(value))  # A float32's 0.07 is seven hundredths too.
    elif isinstance(value, np.generic):
        value = value.item()
    if type(value).__name__ in ("NAType", "NaTType") or (isinstance(value, float) and math.isnan(value)):
        return None
    if isinstance(value, datetime) and type(value) is not datetime:
        return datetime.combine(value.date(), value.timetz())
    return value


def members_of(value: Any) -> list[Any] | None:
    """Those of a list, an array, a data frame's column or a view of a dictionary."""
    if isinstance(value, str | bytes | Mapping):
        return None
    if isinstance(value, np.ndarray):
        return list(value) if value.ndim else None
    if isinstance(value, Set):
        return sorted(value, key=str)
    is_listed = (
        isinstance(value, Sequence | ValuesView) or hasattr(value, "to_list") or hasattr(value, "to_pylist")
    )
    return list(value) if is_listed else None


def is_mapping(value: object) -> bool:
    """A data frame's row counts."""
    return isinstance(value, Mapping) or hasattr(value, "to_dict")


def whole(value: Any) -> Any:
    if isinstance(value, Decimal) and value.is_finite() and value.adjusted() < 30:
        return int(value) if value == value.to_integral_value() else value
    return int(value) if isinstance(value, float) and value.is_integer() else value


def text(value: Any) -> Any:
    """A column of whole ids with one gap in it holds floats."""
    value = whole(value)
    return str(value) if type(value) is int and value.bit_length() < 1000 else value
