"""Short annealings ahead of one that fills the run, so that a run stopped early has a good schedule."""

from typing import Any

from islands.engines.annealer import Annealer
from islands.engines.elite import IslandSnapshot
from islands.engines.search_state import SearchState

_SHARES = (1 / 32, 1 / 512)  # of the run; the last comes first
_SHORTEST = 500  # work an operation: less gains nothing on the first schedule


class Previews:
    """What they find reaches only the island's best. The long annealing goes its own way."""

    def __init__(self, state: SearchState, wanted: bool) -> None:
        self._annealer = Annealer(state)
        self._shares = list(_SHARES) if wanted else []

    @property
    def done(self) -> bool:
        return self._annealer.done and not self._shares

    def step(self, work: int, remaining: int) -> None:
        annealer, state = self._annealer, self._annealer.state
        if not annealer.done:
            annealer.step(work, remaining)
        elif (length := int(self._shares.pop() * remaining)) >= _SHORTEST * state.size:
            assert state.best
            annealer.begin(state.best.chromosome, length, False, state.best.operator)

    def save(self, snapshot: IslandSnapshot) -> dict[str, Any] | None:
        return None if self.done else self._annealer.save(snapshot) | {"shares": list(self._shares)}

    def restore(self, saved: dict[str, Any] | None, snapshot: IslandSnapshot) -> None:
        self._shares = list(saved["shares"]) if saved else []
        if saved:
            self._annealer.restore(saved, snapshot)
