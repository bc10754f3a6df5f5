"""An explicit random stream (SplitMix64), so that an island can save it."""

import math

import numpy as np

from decode.jit import inline
from decode.problem import Array


def new_stream(*seeds: int) -> Array:
    return np.random.SeedSequence([seed % 2**64 for seed in seeds]).generate_state(1, np.uint64)


@inline
def _next_bits(stream: Array) -> int:
    stream[0] += np.uint64(0x9E3779B97F4A7C15)
    bits = (stream[0] ^ (stream[0] >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return np.int64(bits >> np.uint64(32)).item()


@inline
def below(stream: Array, count: int) -> int:
    """A whole number from 0 up to, but without, `count`."""
    return (_next_bits(stream) * count) >> 32


@inline
def uniform(stream: Array) -> float:
    """A number strictly between 0 and 1."""
    return (_next_bits(stream) + 0.5) * 2.0**-32


@inline
def chance(stream: Array, probability: float) -> bool:
    return uniform(stream) < probability


@inline
def log_uniform(stream: Array, highest: int) -> int:
    """From 1 to `highest`, with every order of magnitude as likely."""
    return int(math.exp(uniform(stream) * math.log(highest + 1.0)))


@inline
def weighted(stream: Array, cumulative: Array) -> int:
    """An index, drawn by the weights whose running sum is `cumulative`."""
    drawn = uniform(stream) * cumulative[len(cumulative) - 1]
    index = 0
    for bound in cumulative:
        index += bound <= drawn
    return index
