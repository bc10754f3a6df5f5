"""Gives each number one form, so that equal instances compare equal whatever file they came from."""

from decimal import Decimal, InvalidOperation
from functools import lru_cache

from islands.model.instance import Number

_MOST_DIGITS = 30


@lru_cache(maxsize=2**16)
def exact_number(text: str) -> Number:
    """An int if it is whole, a float if that prints as the same decimal, else a Decimal.

    A number as large as 1e999999 stays a Decimal, which is cheap, for validation to refuse.
    """
    try:
        number = Decimal(text)
    except InvalidOperation:
        raise ValueError(f"{text[:30]} is out of the range of numbers") from None
    if number.is_zero():
        return 0
    if not number.is_finite() or abs(number.adjusted()) > _MOST_DIGITS:
        return number
    if number == number.to_integral_value():
        return int(number)
    if Decimal(repr(float(number))) == number:
        return float(number)
    return Decimal(f"{number:f}".rstrip("0"))


def canonical(number: Number) -> Number:
    return number if type(number) is int else exact_number(str(number))
