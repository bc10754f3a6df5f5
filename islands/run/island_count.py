"""How many islands a run on a cluster grows to, when the user names no number."""

from decode.chromosome import Chromosome
from decode.problem import Problem
from islands.migration import ranges

FEWEST = 16
MOST = 64
PER_RANGE = 4


def useful_islands(problem: Problem, schedule: Chromosome) -> int:
    """A long horizon falls into ranges that are searched side by side, so it can use more."""
    _, bounds = ranges.cut(problem, schedule, MOST // PER_RANGE, turn=0, forced=False)
    return min(max(PER_RANGE * (len(bounds) - 1), FEWEST), MOST)
