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


def up_with(base: Number, time: Number, factor: int) -> int:
    """base + time x factor, rounded once."""
    (base_over, base_under), (over, under) = _ratio(base), _ratio(time)
    whole, rest = divmod(base_over * under + over * factor * base_under, base_under * under)
    return whole + (rest > 0)


def down(time: Number) -> int:
    if type(time) is int:
        return time
    numerator, denominator = _ratio(time)
    return numerator // denominator
