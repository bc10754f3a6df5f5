"""A chromosome, and the score that ranks it."""

from typing import NamedTuple

import numpy as np

from decode.problem import Array, Problem, operation_count


class Chromosome(NamedTuple):
    """`order` lists every operation, each after its lot's previous step.

    `choice[operation]` says which of that operation's options it takes.
    """

    order: Array
    choice: Array

    def copy(self) -> "Chromosome":
        return Chromosome(self.order.copy(), self.choice.copy())


class Score(NamedTuple):
    """Smaller is better, field by field: closing times come first, then due dates, then the objective."""

    overrun: int
    lateness: int
    value: int

    @property
    def feasible(self) -> bool:
        return self.overrun == 0 and self.lateness == 0


def plain_chromosome(problem: Problem) -> Chromosome:
    """Job after job, each step on its fastest machine."""
    count = operation_count(problem)
    return Chromosome(np.arange(count, dtype=np.int32), np.zeros(count, np.int32))


def is_valid(problem: Problem, chromosome: Chromosome) -> bool:
    """Whether kernels, which check no bounds, may be given these arrays."""
    count = operation_count(problem)
    if not all(isinstance(a, np.ndarray) and a.dtype == np.int32 and a.shape == (count,) for a in chromosome):
        return False
    order, choice = chromosome
    if order.min() < 0 or order.max() >= count:
        return False
    position = np.full(count, -1)
    position[order] = np.arange(count)
    follows = problem.operations["step"][1:] > 0
    return bool(
        position.min() >= 0
        and (position[1:] > position[:-1])[follows].all()
        and ((choice >= 0) & (choice < problem.operations["options"])).all()
    )
