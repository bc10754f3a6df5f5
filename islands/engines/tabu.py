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
        return new_graph(self.workshop.problem)

    def natural_length(self) -> int:
        return _WORK_A_PAIR * self.workshop.size**2

    def _search(self, work: int) -> int:
        shop, best = self.workshop, self.current.copy()
        state = np.zeros(1, SEARCH)
        state["record"], state["tenure"] = self.result.score.value, shop.recipe.tenure
        tabu_search(shop.problem, self._graph, self.current, best, state, _CHEAPER * work, shop.stream)
        if state["record"][0] < self.result.score.value:
            self.found(best, shop.sort_by_start(best), "tabu")
        shop.moves += int(state["iterations"][0])
        return max(work, int(state["work"][0]) // _CHEAPER)
