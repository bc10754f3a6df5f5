"""Whether a sweep makes a move."""

import math

from decode.jit import inline
from decode.problem import Array
from operators.randomness import uniform

_HOPELESS = 8.0  # x the temperature
# Were every neutral swap made, a backward sweep would carry home what the forward one had carried off.
_RELUCTANCE = 0.1


@inline
def accepts(cost: float, temperature: float, stream: Array) -> bool:
    if cost > _HOPELESS * temperature:
        return False
    return cost < -_RELUCTANCE * temperature or cost < -temperature * (
        math.log(uniform(stream)) + _RELUCTANCE
    )
