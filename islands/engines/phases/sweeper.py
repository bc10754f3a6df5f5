"""Annealing in sweeps, as a local search on the relaxed shop."""

from functools import cached_property
from typing import NamedTuple

from islands.engines.local_search import LocalSearch
from operators.sweeps.annealing import SweepRates, anneal_in_sweeps
from operators.sweeps.deadlines import new_deadlines
from operators.sweeps.frontier import Frontier, new_frontier
from operators.sweeps.shop import Shop, new_shop


class SweepSettings(NamedTuple):
    """The pairs are for the start and the end of a cooling, in mean durations."""

    temperature: tuple[float, float]
    softness: tuple[float, float]
    busy_rate: float
    keep_dues: bool = False


# The first suits long routes and setups, the second a wide choice of machines.
FOR_MAKESPAN = (SweepSettings((0.3, 0.035), (1.5, 0.3), 0.7), SweepSettings((0.2, 0.012), (1.2, 0.25), 1.5))
FOR_SUMS = SweepSettings((0.2, 0.02), (0.7, 0.2), 0.7)
FOR_DUES = FOR_MAKESPAN[0]._replace(keep_dues=True)

_FEWEST_TURNS = 2  # of a step, which first loads the whole chromosome
_WORK_A_VISIT = 2
_CACHED_BITS = 13  # each doubling of the operations beyond these costs a visit a unit more, in cache misses
_WORK_A_PAIR = 500  # of operations, in a cooling of natural length


class Sweeper(LocalSearch):
    """The cooling's heat scales its start."""

    settings = FOR_MAKESPAN[0]

    @cached_property
    def _arrays(self) -> tuple[Shop, Frontier]:
        problem = self.state.relaxation.problem
        return new_shop(problem), new_frontier(problem)

    def natural_length(self) -> int:
        return _WORK_A_PAIR * self.state.size**2

    def _search(self, work: int) -> int:
        state, relaxation = self.state, self.state.relaxation
        turn_work = 2 * max(_WORK_A_VISIT, state.size.bit_length() - _CACHED_BITS) * state.size + 20
        turns, genes = max(_FEWEST_TURNS, work // turn_work), relaxation.relaxed(self.current)
        best, aims = genes.copy(), new_deadlines(relaxation.problem, self.settings.keep_dues)
        anneal_in_sweeps(
            relaxation.problem, *self._arrays, aims, self._rates(), genes, best, turns, state.stream
        )
        best, self.current = relaxation.real(best, self.current), relaxation.real(genes, self.current)
        self.found(best, state.score(best), "sweep")
        state.moves += 2 * turns * state.size
        return turns * turn_work + 2 * state.size

    def _rates(self) -> SweepRates:
        progress, duration = self.cooling.progress, float(self.state.problem.summary["mean_duration"][0])
        temperature, softness = (
            duration * (self.cooling.heat * first) ** (1 - progress) * last**progress
            for first, last in (self.settings.temperature, self.settings.softness)
        )
        return SweepRates(temperature, softness, self.settings.busy_rate)
