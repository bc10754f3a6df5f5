"""The model as an MPS file, for another solver."""

from islands.exact.highs import to_mps
from islands.exact.model import build_model
from islands.exact.narrowing import EVERY_RULE, Limits, NoRoomError
from islands.model.instance import Instance, Objective


def model_as_mps(instance: Instance, objective: Objective) -> bytes:
    """The problem as stated, owing nothing to a search: infeasible if no schedule keeps every rule."""
    try:
        model = build_model(instance, objective, EVERY_RULE)
    except NoRoomError:
        # Some task has no slot at all, so the rules that may give go in as rows instead.
        model = build_model(instance, objective, Limits())
        for column, _ in [*model.measures["overrun"], *model.measures["delay"], *model.measures["lateness"]]:
            model.program.row([(column, 1)], at_most=0)
    model.program.cost = model.measures["value"]
    return to_mps(model.program)
