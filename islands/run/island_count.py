"""How many islands a run on a cluster grows to, when the user names no number."""

from decode.chromosome import Chromosome
from decode.problem import Problem
from islands.engines.slices.layout import in_order_of_time, most_slices

LARGEST_CREW = 8  # resampling among more gains next to nothing
CREW_A_SLICE = 2


def useful_islands(problem: Problem, schedule: Chromosome) -> int:
    """A long horizon falls into slices that are searched side by side, so the longer, the more."""
    return max(LARGEST_CREW, CREW_A_SLICE * most_slices(in_order_of_time(problem, schedule)[1]))
