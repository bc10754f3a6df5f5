"""An objective is one measure or a weighted sum of measures."""

import re
from collections.abc import Mapping
from numbers import Real

from islands.model import limits
from islands.model.errors import InputError
from islands.model.instance import MEASURES, Measure, Objective

_TERM = re.compile(
    r"(?:(?P<before>-?[\d.,]+) ?[*x\u00d7]? ?)?(?P<name>[^*]*?)(?: ?\* ?(?P<after>-?[\d.,]+))?"
)
_EXAMPLE = '"flow_time + 20*setup_time"'


def weights(objective: Objective) -> dict[Measure, int]:
    """The measures that count, with their weights."""
    if isinstance(objective, str):
        return {objective: 1}
    return {measure: weight for measure, weight in objective.items() if weight}


def dues_are_soft(objective: Objective) -> bool:
    return not weights(objective).keys().isdisjoint(("tardiness", "late_jobs"))


def objective_text(objective: Objective) -> str:
    """As `--objective` takes it."""
    return " + ".join(
        name if weight == 1 else f"{weight}*{name}" for name, weight in weights(objective).items()
    )


def parse_objective(given: object) -> Objective:
    """The objective that a name, a sum as text or a mapping states, or else an InputError with the mend.

    Measures without weight are dropped, and one measure of weight 1 becomes its name.
    """
    if isinstance(given, str):
        terms = _terms(given)
    elif isinstance(given, Mapping):
        terms = list(given.items())
    else:
        raise InputError(
            f"an objective is a measure or a sum such as {_EXAMPLE}, not a {type(given).__name__}"
        )
    stated: dict[Measure, int] = {}
    for name, weight in terms:
        measure = _measure(name)
        if measure in stated:
            raise InputError(f"the objective names {measure} twice; give it one weight")
        stated[measure] = _weight(measure, weight)
    counted = weights(stated)
    if not counted:
        raise InputError("the objective gives no measure any weight; give one a weight of 1 or more")
    return next(iter(counted)) if list(counted.values()) == [1] else counted


def _terms(text: str) -> list[tuple[object, object]]:
    if len(text) > limits.MAX_TEXT_LENGTH:
        raise InputError(f"the objective is longer than {limits.MAX_TEXT_LENGTH} characters; shorten it")
    terms: list[tuple[object, object]] = []
    for part in text.split("+"):
        term = _TERM.fullmatch(" ".join(part.lower().split()))
        if term is None or not term["name"] or (term["before"] and term["after"]):
            raise InputError(f"{text[:80]!r} is not an objective: write a measure, or a sum like {_EXAMPLE}")
        weight = term["before"] or term["after"] or "1"
        terms.append((re.sub("[ -]", "_", term["name"]), int(weight) if weight.isdecimal() else weight))
    return terms


def _measure(name: object) -> Measure:
    for measure in MEASURES:
        if name == measure:
            return measure
    raise InputError(f"{str(name)[:80]!r} is not an objective: choose from {', '.join(MEASURES)}")


def _weight(measure: Measure, weight: object) -> int:
    if isinstance(weight, Real) and not isinstance(weight, bool):
        in_range = not weight < 0 and weight <= limits.MAX_COUNT
        if in_range and float(weight).is_integer():
            return int(float(weight))
    raise InputError(
        f"the weight of {measure} must be a whole number from 0 to {limits.MAX_COUNT:,}; "
        "to give a measure less weight, raise the others"
    )
