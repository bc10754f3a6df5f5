"""Adaptive weights: an annealing favours the moves that shift completions most for their work."""

import math
from collections import defaultdict
from collections.abc import Mapping

import numpy as np

from decode.problem import Array, Problem, has_more_rules
from islands.engines.elite import IslandSnapshot
from islands.engines.recipes.recipe import FORMER_MOVES
from islands.engines.saving import Resumable
from operators.moves import MOVES

_MEMORY = 10_000_000  # work, after which an observation counts for 1/e
_PRIOR = 2000  # work for which each move is assumed to have done as well as the mean
_LEAST, _MOST = 1 / 50, 8  # factors on a recipe's weight
_HARSHNESS = 2  # a move that achieves little is usually a long one too
_TURNS = ("change_turn", "shift_lot", "hurry")
_IDLING = {"finish_on_time": 0.1, "shift_block": 0.1, "pass_in_block": 0.2}  # x all the recipe's weights


def suited_moves(problem: Problem, weights: Mapping[str, float]) -> Mapping[str, float]:
    """In a plain shop only the machines' orders count, so the moves that change turns are left out.

    Earliness needs idle time, whatever the recipe.
    """
    present: dict[str, float] = defaultdict(float)
    for name, weight in weights.items():
        present[FORMER_MOVES.get(name, name)] += weight
    if problem.summary["earliness"][0]:
        present = {name: share * sum(present.values()) for name, share in _IDLING.items()} | present
    others = {name: weight for name, weight in present.items() if name not in _TURNS}
    return present if has_more_rules(problem) or not any(others.values()) else others


class MoveWeights(Resumable):
    """Gains in value would be no guide: at one temperature, they and the losses cancel."""

    def __init__(self) -> None:
        self._work = np.zeros(len(MOVES.names))
        self._shift = np.zeros(len(MOVES.names))

    def wheel(self, weights: Mapping[str, float], adaptation: float) -> Array:
        wheel = MOVES.wheel(weights)
        if not self._shift.any():
            return wheel
        mean = self._shift.sum() / self._work.sum()
        merit = (self._shift / mean + _PRIOR) / (self._work + _PRIOR)
        factors = merit ** (adaptation * np.where(merit < 1, _HARSHNESS, 1))
        return np.cumsum(np.diff(wheel, prepend=0) * factors.clip(_LEAST, _MOST))

    def learn(self, tallies: Array) -> None:
        kept = math.exp(-int(tallies["work"].sum()) / _MEMORY)
        self._work = kept * self._work + tallies["work"]
        # The floor keeps a search that has stood still for long from dividing by almost nothing.
        self._shift = np.where(self._shift > 1e-9, kept * self._shift, 0.0) + tallies["shift"]

    def save(self, snapshot: IslandSnapshot) -> dict[str, list[float]]:
        """By name, since a later release may have other moves."""
        return dict(zip(MOVES.names, np.column_stack([self._work, self._shift]).tolist(), strict=True))

    def restore(self, saved: Mapping[str, list[float]], snapshot: IslandSnapshot) -> None:
        self._work, self._shift = np.array([saved.get(name, [0.0, 0.0]) for name in MOVES.names]).T.copy()
