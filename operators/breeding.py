"""A generation's offspring: tournament selection, crossover, mutation and repair."""

from typing import NamedTuple

import numpy as np

from decode.chromosome import Chromosome, choice_length
from decode.deferrals import fit_deferrals
from decode.jit import inline, kernel, routine
from decode.measures import RawScore, beats
from decode.problem import Array, Problem, operation_count
from operators import crossover
from operators.randomness import below, chance, weighted
from operators.scratch import CROSSOVERS, Parents, Scratch, copy_genes, measure, sort_by_start
from operators.variation import vary

__all__ = ["CROSSOVERS", "crossover"]  # importing the crossovers registers them

NO_OPERATOR = -1

_cross = CROSSOVERS.call


class Population(NamedTuple):
    """A row a member."""

    orders: Array
    choices: Array
    scores: Array
    crossovers: Array  # the number of the crossover that made it
    mutations: Array

    def chromosome(self, row: int) -> Chromosome:
        return Chromosome(self.orders[row], self.choices[row])


class Breeding(NamedTuple):
    contestants: int
    crossover_rate: float
    crossover_wheel: Array
    mutation_rate: float
    mutation_wheel: Array
    repairs: Array  # numbers of the variations that every child goes through


def new_population(problem: Problem, size: int) -> Population:
    genes = [
        np.zeros((size, length), np.int32) for length in (operation_count(problem), choice_length(problem))
    ]
    makers = [np.full(size, NO_OPERATOR) for _ in range(2)]
    return Population(genes[0], genes[1], np.zeros((size, 3), np.int64), *makers)


@kernel
def breed(
    problem: Problem,
    scratch: Scratch,
    parents: Population,
    children: Population,
    how: Breeding,
    stream: Array,
) -> None:
    """Fill `children`. Each pair of parents has two, with the roles exchanged."""
    mother = father = 0
    for row in range(len(children.orders)):
        if row % 2 == 0:
            mother = tournament(parents.scores, how.contestants, -1, stream)
            father = tournament(parents.scores, how.contestants, mother, stream)
        else:
            mother, father = father, mother
        child = _member(children, row)
        copy_genes(_member(parents, mother), child)
        children.crossovers[row] = children.mutations[row] = NO_OPERATOR
        if chance(stream, how.crossover_rate):
            number = children.crossovers[row] = weighted(stream, how.crossover_wheel)
            pair = Parents(_member(parents, mother), _member(parents, father))
            cross(problem, scratch, pair, child, number, stream)
        if chance(stream, how.mutation_rate):
            number = children.mutations[row] = weighted(stream, how.mutation_wheel)
            vary(problem, scratch, child, number, stream)
        for number in how.repairs:
            vary(problem, scratch, child, number, stream)
        children.scores[row, 0], children.scores[row, 1], children.scores[row, 2] = measure(
            problem, scratch, child
        )
        sort_by_start(problem, scratch, child)
        scratch.work[0] += len(child.order) >> 1


@routine
def cross(
    problem: Problem, scratch: Scratch, parents: Parents, child: Chromosome, number: int, stream: Array
) -> None:
    _cross(number, (problem, scratch, parents, child, stream))
    scratch.work[0] += fit_deferrals(problem, scratch.nodes, child, True)


@routine
def tournament(scores: Array, contestants: int, barred: int, stream: Array) -> int:
    """The best of so many rows drawn at random; not row `barred`, unless it is the only one."""
    winner = -1
    for _ in range(contestants):
        row = (
            below(stream, len(scores))
            if barred < 0
            else (barred + 1 + below(stream, len(scores) - 1)) % len(scores)
        )
        if winner < 0 or beats(_score(scores, row), _score(scores, winner)):
            winner = row
    return winner


@inline
def _member(population: Population, row: int) -> Chromosome:
    return Chromosome(population.orders[row], population.choices[row])


@inline
def _score(scores: Array, row: int) -> RawScore:
    return scores[row, 0], scores[row, 1], scores[row, 2]
