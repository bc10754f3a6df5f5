"""Crossovers and mutations of a rule's numbers. Parents come best first."""

from collections.abc import Callable, Mapping
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from decode.problem import Array
from islands.engines.starts.dispatcher import CENTRE_NUMBERS, SHOP_NUMBERS

LARGEST_NUMBER = 6.0
_SHOP = len(SHOP_NUMBERS)
_CENTRE_STEP = 0.5  # beside that of the shop's numbers: there are many, and each matters less
_PULL = 0.985  # towards 0, or a number that makes no difference would drift off to where none can


def _average(parents: Array, rng: Generator) -> Array:
    """The mean of all parents, in which the better ones count more."""
    weights = np.log(len(parents) + 0.5) - np.log(np.arange(1, len(parents) + 1))
    return weights @ parents / weights.sum()


def _blend(parents: Array, rng: Generator) -> Array:
    """A mean of the parents under random weights."""
    return rng.dirichlet(np.full(len(parents), 2.0)) @ parents


def _by_centre(parents: Array, rng: Generator) -> Array:
    """The shop's numbers are averaged, and each work centre has those of one parent."""
    child, own = _average(parents, rng), parents[:, _SHOP:].reshape(len(parents), -1, len(CENTRE_NUMBERS))
    centres = own.shape[1]
    child[_SHOP:] = own[rng.integers(len(parents), size=centres), np.arange(centres)].ravel()
    return child


def _all_numbers(length: int, rng: Generator) -> Array:
    """Every number takes a small step."""
    return rng.normal(size=length) * np.where(np.arange(length) < _SHOP, 1.0, _CENTRE_STEP)


def _shop_numbers(length: int, rng: Generator) -> Array:
    """A few of the whole shop's numbers take a large step."""
    return 2 * rng.normal(size=length) * (np.arange(length) < _SHOP) * (rng.random(length) < 0.25)


def _centre_numbers(length: int, rng: Generator) -> Array:
    """The numbers of a few work centres take a large step, more often those of the busy ones."""
    centre = (np.arange(length) - _SHOP) // len(CENTRE_NUMBERS)
    chosen = (centre[-1] + 1) * rng.random(3) ** 2
    return 2 * rng.normal(size=length) * np.isin(centre, chosen.astype(int))


RULE_CROSSOVERS: dict[str, Callable[[Array, Generator], Array]] = {
    "average": _average,
    "blend": _blend,
    "by_centre": _by_centre,
}
RULE_MUTATIONS: dict[str, Callable[[int, Generator], Array]] = {
    "all_numbers": _all_numbers,
    "shop_numbers": _shop_numbers,
    "centre_numbers": _centre_numbers,
}


class Child(NamedTuple):
    numbers: Array
    operator: str


def child_of(
    parents: Array,
    crossovers: Mapping[str, float],
    mutations: Mapping[str, float],
    step: float,
    rng: Generator,
) -> Child:
    """Without crossovers, the best parent is mutated."""
    crossover, mutation = _drawn(crossovers, rng), _drawn(mutations, rng) or "all_numbers"
    numbers = RULE_CROSSOVERS[crossover](parents, rng) if crossover else parents[0]
    numbers = _PULL * numbers + step * RULE_MUTATIONS[mutation](len(numbers), rng)
    return Child(numbers.clip(-LARGEST_NUMBER, LARGEST_NUMBER), f"{crossover}+{mutation}".lstrip("+"))


def _drawn(weights: Mapping[str, float], rng: Generator) -> str:
    bounds = np.cumsum([0.0, *weights.values()])
    return (
        list(weights)[np.searchsorted(bounds, rng.random() * bounds[-1], "right") - 1] if bounds[-1] else ""
    )
