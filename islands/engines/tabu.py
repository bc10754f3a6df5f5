"""Tabu search as an engine's local search."""

from functools import cached_property

import numpy as np

from islands.engines.local_search import LocalSearch
from operators.tabu.graph import Graph, new_graph
from operators.tabu.search import SEARCH, tabu_search

_WORK_A_PAIR = 1000  # of operations, in a search of natural length
_CHEAPER = 2  # its units of work, beside those of annealing


class TabuSearch(LocalSearch):
    """For problems where `operators.tabu.graph.estimates_hold`."""

    @cached_property
    def _graph(self) -> Graph:
        return new_graph(self.state.problem)

    def natural_length(self) -> int:
        return _WORK_A_PAIR * self.state.size**2

    def _search(self, work: int) -> int:
        state, best = self.state, self.current.copy()
        snapshot = np.zeros(1, SEARCH)
        snapshot["record"], snapshot["tenure"] = self.result.score.value, state.recipe.tenure
        tabu_search(state.problem, self._graph, self.current, best, snapshot, _CHEAPER * work, state.stream)
        if snapshot["record"][0] < self.result.score.value:
            self.found(best, state.sort_by_start(best), "tabu")
        state.moves += int(snapshot["iterations"][0])
        return max(work, int(snapshot["work"][0]) // _CHEAPER)
