import numpy as np
import pytest

from islands.engines.annealing.move_weights import MoveWeights
from operators.annealing import new_tallies
from operators.moves import MOVES

GIVEN = {"reinsert": 1.0, "exchange": 1.0, "merge": 1.0}


def learn(weights, **shifts):
    tallies = new_tallies()
    for name, shift in shifts.items():
        tallies[MOVES.number(name)] = (0, 0, 10**7, 0, shift)
    weights.learn(tallies)


def shares(weights, adaptation):
    return dict(zip(MOVES.names, np.diff(weights.wheel(GIVEN, adaptation), prepend=0), strict=True))


def test_weights_follow_merit_and_no_move_is_starved_or_switched_on():
    weights = MoveWeights()
    learn(weights, reinsert=400, exchange=100, merge=0)
    found = shares(weights, 0.5)  # their merits are 2.4 and 0.6 of the mean
    assert found["reinsert"] / found["exchange"] == pytest.approx(2.4**0.5 / 0.6, rel=0.01)
    assert (found["merge"], found["thread"]) == (pytest.approx(1 / 50), 0)
    assert {name: share for name, share in shares(weights, 0).items() if share} == GIVEN


def test_old_merit_fades():
    weights = MoveWeights()
    learn(weights, reinsert=400, exchange=0)
    learn(weights, reinsert=0, exchange=100)
    found = shares(weights, 0.5)  # their merits are 2.4 and 0.6 of the mean
    assert found["exchange"] > found["reinsert"]


def test_a_search_that_stands_still_returns_to_the_given_weights():
    weights = MoveWeights()
    learn(weights, reinsert=400, exchange=0)
    for _ in range(1000):
        learn(weights, reinsert=0, exchange=0)
        assert np.isfinite(weights.wheel(GIVEN, 1.0)).all()
    assert np.array_equal(weights.wheel(GIVEN, 1.0), MOVES.wheel(GIVEN))
