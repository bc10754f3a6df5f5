"""Ever longer annealings of a job shop whose machines hold, which take lots out and put them back."""

import numpy as np

from decode.chromosome import plain_chromosome
from decode.decoder import timed_nodes
from decode.problem import NEVER, UNIT, Array, Problem, never_closes
from islands.engines.annealing.annealer import value_is_makespan
from islands.engines.phases.rounds import LengtheningRounds
from islands.engines.search_state import SearchState
from operators.blocking.annealing import anneal_lots, time_orders
from operators.blocking.graph import LOT, STEP, Graph, new_graph

_MOST_OPERATIONS = 5000
_FIRST_LENGTH, _NATURAL_LENGTH = 100, 100_000  # work x the operations and the lots
_HOT, _COLD, _NOISE = 0.8, 0.15, 0.5  # x the mean duration


class BlockingRounds(LengtheningRounds):
    name = "blocking"
    heat = 0.05
    starts_afresh = True
    patience = 12

    _orders: Array
    _record: int = 0

    def __init__(self, state: SearchState, index: int) -> None:
        super().__init__(state, index)
        self._graph = _graph_of(state.problem)

    @staticmethod
    def suits(state: SearchState, remaining: int) -> bool:
        return is_blocking_shop(state.problem)

    def _natural_length(self, factor: int) -> int:
        return min(_FIRST_LENGTH * factor, _NATURAL_LENGTH) * self.state.size * len(self._graph.lots)

    def _begin(self) -> None:
        graph, starts = self._graph, timed_nodes(self.state.problem, self.best.chromosome)[0]["start"]
        in_turn = np.lexsort((starts, graph.steps["machine"]))
        self._orders, self._record = np.zeros_like(graph.orders), NEVER
        self._orders[np.arange(graph.orders.shape[1]) < graph.counts[:, None]] = in_turn

    def _anneal(self, work: int) -> int:
        state, graph, best = self.state, self._graph, self._orders.copy()
        duration = float(state.problem.summary["mean_duration"][0])
        temperature = duration * _HOT * (_COLD / _HOT) ** self.progress
        graph.orders[:] = self._orders
        record, tries = anneal_lots(
            graph, best, self._record, temperature, int(_NOISE * duration), work, state.stream
        )
        self._orders, spent = graph.orders.copy(), int(graph.work[0]) + 3000
        if record < self._record:
            graph.orders[:], genes, self._record = best, plain_chromosome(state.problem), record
            time_orders(graph)
            genes.order[:], genes.by_operation()[2] = graph.listing, graph.steps["head"]
            state.elite(genes, state.score(genes), "reinsert_lots")
        state.charge(spent)
        state.moves += tries
        return spent


def is_blocking_shop(problem: Problem) -> bool:
    """Whether holding is all that it adds to a textbook job shop's makespan, in which no lot comes back."""
    operations, machines, size = problem.operations, problem.machines, len(problem.operations)
    if not (machines["holds"].any() and value_is_makespan(problem) and size <= _MOST_OPERATIONS):
        return False
    options = problem.options[operations["first_option"]]
    visits = (np.arange(size) - operations["step"]) * len(machines) + options["machine"]
    return bool(
        (operations["options"] == 1).all()
        and len(problem.terms) == 1
        and ((machines["kind"] == UNIT) & never_closes(machines) & (machines["family"] < 0)).all()
        and not (len(problem.teams) or problem.setups.any() or problem.options["same_setup"].any())
        and not problem.windows["opens"].any()
        and (problem.jobs["due"] == NEVER).all()
        and options["duration"].min() > 0
        and int(options["duration"].sum()) + problem.jobs["ready"].max() < 2**31
        and len(np.unique(visits)) == size
        and np.count_nonzero(operations["step"] == 0) > 1
    )


def _graph_of(problem: Problem) -> Graph:
    operations, options = problem.operations, problem.options[problem.operations["first_option"]]
    steps, firsts = np.zeros(len(operations), STEP), np.flatnonzero(operations["step"] == 0)
    lots = np.zeros(len(firsts), LOT)
    lots["first"], lots["end"] = firsts, firsts + operations["steps_left"][firsts] + 1
    lots["ready"] = problem.jobs["ready"][operations["job"][firsts]]
    steps["lot"] = (operations["step"] == 0).cumsum() - 1
    steps["machine"], steps["duration"] = options["machine"], options["duration"]
    steps["holds"] = problem.machines["holds"][options["machine"]] * (operations["steps_left"] > 0)
    done = np.append(0, options["duration"].cumsum(dtype=np.int64))
    steps["rest"] = done[lots["end"][steps["lot"]]] - done[:-1]
    return new_graph(steps, lots, len(problem.machines))
