"""A chromosome, and the score that ranks it."""

from typing import NamedTuple

import numpy as np

from decode.problem import Array, Problem, operation_count

GENES = ("choice", "deferral", "arrival")


class Chromosome(NamedTuple):
    """`order` lists every operation, each after its lot's previous step.

    `choice[operation]` says which of that operation's options it takes. Where steps have a `max_wait` or
    earliness counts, `choice` goes on with each operation's deferral (`decode.deferrals`), and where lots
    have stays, with that and then its arrival (`decode.stays`).
    """

    order: Array
    choice: Array

    def copy(self) -> "Chromosome":
        return Chromosome(self.order.copy(), self.choice.copy())

    def by_operation(self) -> Array:
        """A view of `choice` with a column for each operation: those of `GENES` that it has."""
        return self.choice.reshape(-1, len(self.order))


class Score(NamedTuple):
    """Smaller is better, field by field: closing times come first, then due dates, then the objective.

    Where waits or pins can be broken, `overrun` holds that in its lower half, to come second.
    """

    overrun: int
    lateness: int
    value: int

    @property
    def feasible(self) -> bool:
        return self.overrun == 0 and self.lateness == 0


def choice_length(problem: Problem) -> int:
    summary = problem.summary[0]
    return operation_count(problem) * (1 + int(summary["has_deferrals"]) + int(summary["has_stays"]))


def plain_chromosome(problem: Problem) -> Chromosome:
    """Job after job, each step on its fastest machine."""
    count = operation_count(problem)
    return Chromosome(np.arange(count, dtype=np.int32), np.zeros(choice_length(problem), np.int32))


def is_valid(problem: Problem, chromosome: Chromosome) -> bool:
    """Whether kernels, which check no bounds, may be given these arrays."""
    count = operation_count(problem)
    for array, length in zip(chromosome, (count, choice_length(problem)), strict=True):
        if not (isinstance(array, np.ndarray) and array.dtype == np.int32 and array.shape == (length,)):
            return False
    order, choice = chromosome.order, chromosome.choice[:count]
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
