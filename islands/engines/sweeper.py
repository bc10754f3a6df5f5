"""Annealing in sweeps, as a local search."""

from functools import cached_property
from typing import NamedTuple

from islands.engines.local_search import LocalSearch
from operators.sweeps.annealing import SweepRates, load, sweep
from operators.sweeps.frontier import Frontier, new_frontier
from operators.sweeps.shop import Shop, new_shop, turned


class SweepSettings(NamedTuple):
    """The pairs are for the start and the end of a cooling, in mean durations."""

    temperature: tuple[float, float]
    softness: tuple[float, float]
    busy_rate: float


# The first suits long routes and setups, the second a wide choice of machines.
SWEEP_SETTINGS = (SweepSettings((0.3, 0.035), (1.5, 0.3), 0.7), SweepSettings((0.2, 0.012), (1.2, 0.25), 1.5))

_FEWEST_TURNS = 2  # of a step, which first loads the whole chromosome
_WORK_A_VISIT = 2
_CACHED_BITS = 13  # each doubling of the operations beyond these costs a visit a unit more, in cache misses
_WORK_A_CALL = 300
_WORK_A_PAIR = 500  # of operations, in a cooling of natural length


class Sweeper(LocalSearch):
    """For problems where `operators.tabu.graph.estimates_hold`. The cooling's heat scales its start."""

    settings = SWEEP_SETTINGS[0]

    @cached_property
    def _arrays(self) -> tuple[Shop, Frontier]:
        return new_shop(self.state.problem), new_frontier(self.state.problem)

    def natural_length(self) -> int:
        return _WORK_A_PAIR * self.state.size**2

    def _search(self, work: int) -> int:
        state, (shop, frontier), rates = self.state, self._arrays, self._rates()
        visit_work = max(_WORK_A_VISIT, state.size.bit_length() - _CACHED_BITS)
        turn_work = 2 * (visit_work * state.size + _WORK_A_CALL)
        turns, backward = max(_FEWEST_TURNS, work // turn_work), turned(shop)
        load(state.problem, shop, self.current, rates.softness)
        best, shortest = None, self.result.score.value
        for _ in range(turns):
            sweep(state.problem, backward, frontier, rates, self.current, state.stream)
            makespan = sweep(state.problem, shop, frontier, rates, self.current, state.stream)
            if makespan < shortest:
                best, shortest = self.current.copy(), makespan
        if best:
            self.found(best, state.score(best), "sweep")
        state.moves += 2 * turns * state.size
        return turns * turn_work + state.size

    def _rates(self) -> SweepRates:
        progress, duration = self.cooling.progress, float(self.state.problem.summary["mean_duration"][0])
        temperature, softness = (
            duration * (self.cooling.heat * first) ** (1 - progress) * last**progress
            for first, last in (self.settings.temperature, self.settings.softness)
        )
        return SweepRates(temperature, softness, self.settings.busy_rate)
