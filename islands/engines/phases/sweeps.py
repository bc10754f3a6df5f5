"""Ever longer annealings in sweeps, each from the best so far. Tabu search polishes a makespan."""

import numpy as np

from decode.problem import MAKESPAN, TARDINESS
from islands.engines.annealing.annealer import natural_work
from islands.engines.local_search import Cooling
from islands.engines.phases.rounds import Rounds
from islands.engines.phases.sweeper import FOR_DUES, FOR_MAKESPAN, FOR_SUMS, Sweeper, SweepSettings
from islands.engines.relaxation import LIGHT, is_textbook
from islands.engines.search_state import SearchState
from islands.engines.slices.layout import speed_up
from islands.engines.tabu import TabuSearch

_FIRST_LENGTH = 200  # work an operation
_GROWTH = 4
_PATIENCE = 3
_POLISH_SHARE = 0.15  # of a round
_LONGEST_LINE = 500  # operations a machine: a tabu step may cost the square of it
_SHARE = 0.97  # of the run, where an annealing must see to what sweeps leave out
# For a sum, sweeps beat an annealing only while that is short of time: in this share of its natural length.
_SHORT_ANNEALING = 0.02
_LEAST_SHARE = 0.1
_DEAREST_TRIAL = 0.1  # of an island's work
_NEAR_AT_WORST, _NEAR_IN_THE_MEAN = 0.2, 0.02  # lateness, as a share of the mean flow time
_LOSS_FOR_SUMS, _MOST_LOSS = 4, 0.15  # a small slip of many jobs is a large share of their lateness


class SweepRounds(Rounds):
    name = "sweeps"

    _sweeper: Sweeper
    _tabu: TabuSearch
    _polish: int = 0  # the work set aside for this round's tabu search
    _keeps_dues: bool = False
    settles_outline: bool = True

    def __init__(self, state: SearchState, index: int) -> None:
        super().__init__(state, index)
        self._sweeper, self._tabu = Sweeper(state), TabuSearch(state)
        self._for_makespan = bool(state.problem.summary["objective"][0] == MAKESPAN)
        self.on_trial = not (self._for_makespan and is_textbook(state.problem))
        self.tally.loss = min(
            state.relaxed_loss() * (1 if self._for_makespan else _LOSS_FOR_SUMS), _MOST_LOSS
        )
        self.heat = 0.3 if self._for_makespan else 0.1

    @staticmethod
    def suits(state: SearchState, remaining: int) -> bool:
        summary = state.problem.summary[0]
        counts_time = summary["makespan"] or summary["flow_time"] or summary["tardiness"]
        pays = summary["objective"] == MAKESPAN or _share_for_sums(state, remaining) >= _LEAST_SHARE
        # Sweeps are not shared out, so a trial keeps every island from its slice.
        width = speed_up(state, remaining)
        pays &= width == 1 or 2 * _FIRST_LENGTH * state.size * width <= _DEAREST_TRIAL * remaining
        return bool(counts_time and pays and state.relaxed_loss() <= LIGHT)

    def step(self, work: int, remaining: int) -> None:
        sweeper, tabu = self._sweeper, self._tabu
        self.share = _SHARE if self.on_trial else 1.0
        if not self._for_makespan:
            self.share = min(self.share, _share_for_sums(self.state, self.tally.work + remaining))
            self.settles_outline = self.share > 0.5
        allowance = max(1, self.allowance(remaining))
        if not sweeper.done:
            sweeper.settings = self._settings()
            sweeper.step(work, allowance - self._polish)
            if sweeper.done and self._polish:
                tabu.begin(sweeper.result.chromosome, self._polish, False, sweeper.result.operator)
        elif not tabu.done:
            tabu.step(work, allowance)
        else:
            self._begin_round(allowance)

    def _begin_round(self, allowance: int) -> None:
        tally, sweeper = self.tally, self._sweeper
        if tally.rounds:
            self._judge((self._tabu if self._polish else sweeper).result.score)
        length = _FIRST_LENGTH * self.state.size * _GROWTH**tally.rounds
        spent = self.on_trial and allowance < tally.work / _GROWTH
        tally.done = tally.failures >= _PATIENCE or length > sweeper.natural_length() or spent
        if tally.done:
            return
        tally.rounds += 1
        if allowance < _GROWTH * length:  # no longer round would fit after it, so it fills the run
            length = 2 * allowance
        # Every other island hedges against that.
        self._keeps_dues = self.index % 2 == 0 and self._dues_are_near()
        polishes = self._for_makespan and self._lines_are_short()
        self._polish = int(_POLISH_SHARE * min(length, allowance)) if polishes else 0
        sweeper.cooling = Cooling(length, heat=1.0)
        sweeper.move_to(self.best.chromosome, self.best.operator)

    def _settings(self) -> SweepSettings:
        if self._for_makespan:
            return FOR_MAKESPAN[self.index % len(FOR_MAKESPAN)]
        return FOR_DUES if self._keeps_dues else FOR_SUMS

    def _dues_are_near(self) -> bool:
        """Whether keeping all due times looks within reach."""
        relaxation = self.state.relaxation
        jobs, completions = relaxation.problem.jobs, relaxation.completions(self.best.chromosome)
        late, flow = (completions - jobs["due"]).clip(0), (completions - jobs["ready"]).mean()
        near = late.max() <= _NEAR_AT_WORST * flow or late.mean() <= _NEAR_IN_THE_MEAN * flow
        return bool(near and self.state.problem.summary["objective"][0] == TARDINESS)

    def _lines_are_short(self) -> bool:
        problem, choices = self.state.problem, self.best.chromosome.by_operation()[0]
        machines = problem.options["machine"][problem.operations["first_option"] + choices]
        return bool(np.bincount(machines).max() <= _LONGEST_LINE)


def _share_for_sums(state: SearchState, work: int) -> float:
    return _SHORT_ANNEALING * natural_work(state.size) / work
