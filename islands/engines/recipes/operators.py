"""Every operator that a recipe can name."""

from islands.engines.phases.rule_breeding import RULE_CROSSOVERS, RULE_MUTATIONS
from operators.breeding import CROSSOVERS
from operators.moves import MOVES
from operators.registry import Operator
from operators.variation import VARIATIONS


def all_operators() -> list[Operator]:
    return [
        *VARIATIONS.operators,
        *CROSSOVERS.operators,
        *MOVES.operators,
        *(Operator(name, "rule crossover", function) for name, function in RULE_CROSSOVERS.items()),
        *(Operator(name, "rule mutation", function) for name, function in RULE_MUTATIONS.items()),
    ]
