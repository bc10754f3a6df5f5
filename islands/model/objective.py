"""An objective is one measure or a weighted sum of measures."""

from islands.model.instance import Measure, Objective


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
