"""The checker's own rounding, so that a fault in the decoder's cannot hide itself."""

from fractions import Fraction
from functools import lru_cache

from islands.model.instance import Number


@lru_cache(maxsize=4096, typed=True)
def _ratio(time: Number) -> tuple[int, int]:
    return Fraction(str(time)).as_integer_ratio()


def up(time: Number, factor: int = 1) -> int:
    if type(time) is int:
        return time * factor
    numerator, denominator = _ratio(time)
    whole, rest = divmod(numerator * factor, denominator)
    return whole + (rest > 0)


def down(time: Number) -> int:
    if type(time) is int:
        return time
    numerator, denominator = _ratio(time)
    return numerator // denominator
