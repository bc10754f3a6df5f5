"""The refusal of a request too large to be an instance, before minutes and gigabytes go into drawing it."""

from islands.model import limits
from islands.model.errors import InputError


def check_expected(count: float, what: str, limit: int, options: str) -> None:
    if count > limit:
        raise InputError(f"that is about {count:,.0f} {what}, above the limit of {limit:,}: lower {options}")


def check_operations(count: float, options: str) -> None:
    check_expected(count, "operations", limits.MAX_OPERATIONS, options)
