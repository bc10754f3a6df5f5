"""Mending a plan by moving only the lots that an event has hit.

In a full shop one delay travels down every queue, and the whole plan slips by it. Here the lots that would
hold others up leave their places, and are fitted in again where they make nobody late.
"""

import math

import numpy as np

from decode.chromosome import Chromosome
from decode.decoder import decode
from decode.nodes import new_nodes
from decode.problem import Array, Problem
from islands.engines.starts.insertion import inserted

_MOST_STEPS = 200
_OPERATIONS_DECODED = 4_000_000
_FEWEST_SPARED = 10  # delayed operations for each that is set aside; a search mends less than that itself


def with_hit_lots_moved(problem: Problem, genes: Chromosome, ends: Array, is_new: Array) -> list[Chromosome]:
    """One chromosome, or none if too many lots are hit. `ends` are the old plan's."""
    genes, nodes, size = genes.copy(), new_nodes(problem), len(ends)
    decode(problem, nodes, genes)
    delayed = int(np.count_nonzero(nodes["end"][:size] > ends))
    most = min(_MOST_STEPS, _OPERATIONS_DECODED // size, delayed // _FEWEST_SPARED)
    is_aside = is_new.copy()
    while np.count_nonzero(is_aside) < most:
        genes.order[:] = genes.order[np.argsort(is_aside[genes.order], kind="stable")]
        decode(problem, nodes, genes)
        is_delayed = (nodes["end"][:size] > ends) & ~is_aside
        if not is_delayed.any():
            return [inserted(problem, genes, is_aside, math.inf)] if is_aside.any() else []
        first = genes.order[is_delayed[genes.order].argmax()]
        is_aside[first : first + 1 + problem.operations["steps_left"][first]] = True
    return []
