"""How many islands a run on a cluster grows to, when the user names no number."""

from decode.chromosome import Chromosome
from decode.problem import Problem
from islands.engines.slices.layout import in_order_of_time, layout_for

WHOLE_CREW = 16  # resampling among more gains next to nothing
QUIET_CREW = 4  # for a slice between quiet cuts; in a factory's slices it gains nothing


def useful_islands(problem: Problem, schedule: Chromosome) -> int:
    """A long horizon falls into slices that are searched side by side, so the longer, the more."""
    horizon = in_order_of_time(problem, schedule)[1]
    widest = layout_for(horizon, horizon.size, seconds=0.0, turns=1.0, forced=False)
    return max(WHOLE_CREW, widest.width * (1 if widest.gap else QUIET_CREW)) if widest else WHOLE_CREW
