"""The coarse search: what settles a schedule's outline ahead of the engine, where the structure allows."""

from typing import Any, NamedTuple

from decode.problem import is_extended
from islands.engines.beam_rounds import BeamRounds
from islands.engines.beam_search import is_flow_shop
from islands.engines.day_rounds import DayRounds
from islands.engines.days import days_of
from islands.engines.elite import Elite, IslandSnapshot
from islands.engines.job_sweeper import is_job_shop
from islands.engines.no_wait_rounds import NoWaitRounds
from islands.engines.population_rounds import PopulationRounds
from islands.engines.rigid_shop import is_rigid
from islands.engines.rounds import Rounds
from islands.engines.search_state import SearchState
from islands.engines.sweep_rounds import SweepRounds
from operators.tabu.graph import estimates_hold


class Handover(NamedTuple):
    """`heat` is that of a `Cooling`, and low enough not to melt the elite."""

    elite: Elite
    heat: float


class CoarseSearch:
    """`step` until `done`, then ask for the `handover`. It goes on from the state's best."""

    def __init__(self, state: SearchState, index: int) -> None:
        self._state = state
        self._rounds = _rounds_for(state, index)

    @property
    def done(self) -> bool:
        return self._rounds is None or self._rounds.tally.done

    @property
    def population(self) -> PopulationRounds | None:
        return self._rounds if isinstance(self._rounds, PopulationRounds) and not self.done else None

    def step(self, work: int, remaining: int) -> None:
        assert self._rounds
        self._rounds.step(work, remaining)

    def handover(self) -> Handover | None:
        rounds = self._rounds
        return Handover(rounds.best, rounds.heat) if rounds and rounds.tally.rounds else None

    def save(self, snapshot: IslandSnapshot) -> dict[str, Any] | None:
        """Nothing once it is done, so take the handover in the step that ends it."""
        return self._rounds.save(snapshot) if self._rounds and not self.done else None

    def restore(self, saved: dict[str, Any] | None, snapshot: IslandSnapshot) -> None:
        if saved and self._rounds:
            self._rounds.restore(saved, snapshot)
        else:
            self._rounds = None


def _rounds_for(state: SearchState, index: int) -> Rounds | None:
    if not state.recipe.coarse or state.recipe.local_search == "none":
        return None
    if estimates_hold(state.problem):
        return SweepRounds(state, index)
    if is_flow_shop(state.problem):
        return BeamRounds(state, index)
    if is_rigid(state.problem):
        return NoWaitRounds(state, index)
    if is_extended(state.problem) and (days := days_of(state.problem)):
        return DayRounds(state, index, days)
    return PopulationRounds(state, index) if is_job_shop(state.problem) else None
