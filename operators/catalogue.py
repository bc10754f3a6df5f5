"""Every registered operator."""

from operators.breeding import CROSSOVERS
from operators.moves import MOVES
from operators.registry import Operator
from operators.variation import VARIATIONS


def all_operators() -> list[Operator]:
    return [*VARIATIONS.operators, *CROSSOVERS.operators, *MOVES.operators]
