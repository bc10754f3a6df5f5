"""The first schedule, which exists before any search does."""

import math

import numpy as np

from decode.chromosome import Score, plain_chromosome
from decode.measures import OVERWAIT_BITS
from decode.problem import MAKESPAN, Problem, has_more_rules
from islands.engines.elite import Elite
from islands.engines.recipes.recipe import Recipe
from islands.engines.relaxation import LIGHT, Relaxation, is_textbook
from islands.engines.search_state import SearchState
from islands.engines.starts.dispatcher import Dispatcher
from islands.engines.starts.gap_filling import by_filling_gaps

USUAL_RULE = "priority"

_RECIPE = Recipe(name="first", engine="ils", sequencing={"dispatch": 1.0})
_FEWEST_TRIES, _USUAL_TRIES, _MOST_TRIES = 2, 32, 256
_OPERATIONS_DISPATCHED = 100_000
_PENALTY, _WAIT_PENALTY, _ANY_BREACH = 3, 0.6, 1.1
_MOST_TURNS = 8
_OPERATIONS_TURNED = 400_000


def first_elite(problem: Problem) -> Elite:
    """The best of the usual priority rule and of a few runs of `dispatch`; the same for every seed.

    Where the makespan is nearly a longest path, gap filling competes with them.
    """
    state = SearchState(problem, _RECIPE, 0, 0)
    affordable = max(_FEWEST_TRIES, min(_MOST_TRIES, _OPERATIONS_DISPATCHED // state.size))
    best = by_usual_rule(state)
    for tried in range(1, affordable):
        if tried >= _USUAL_TRIES and best.score.feasible:
            break
        best = min(best, state.construct(), key=lambda elite: rank_as_start(problem, elite.score))
    if makespan_loss(problem) <= LIGHT:
        turns = min(_MOST_TURNS, 1 + _OPERATIONS_TURNED // state.size)
        genes = state.relaxation.real(by_filling_gaps(state.relaxation.problem, turns))
        best = min(
            best, state.elite(genes, state.sort_by_start(genes), "fill_gaps"), key=lambda elite: elite.score
        )
    return best


def makespan_loss(problem: Problem) -> float:
    """How far the objective is from a longest path."""
    return usual_loss(problem) if problem.summary["objective"][0] == MAKESPAN else math.inf


def usual_loss(problem: Problem) -> float:
    """The relaxation's loss on the usual rule's schedule."""
    if is_textbook(problem):
        return 0.0
    return Relaxation(problem).loss(by_usual_rule(SearchState(problem, _RECIPE, 0, 0)).chromosome)


def by_usual_rule(state: SearchState) -> Elite:
    dispatcher, genes = Dispatcher(state), plain_chromosome(state.problem)
    return Elite(genes, dispatcher.schedule(np.zeros(dispatcher.length), genes), _RECIPE.name, USUAL_RULE)


def rank_as_start(problem: Problem, score: Score) -> tuple[float, ...]:
    """With teams and waits a search mends small breaches far sooner than it mends a poor order of jobs."""
    return (promise(problem, score),) if has_more_rules(problem) else score


def promise(problem: Problem, score: Score) -> float:
    """A score as one number, in which a small breach of a rule is not far from none."""
    return penalised(problem, score) + (0 if score.feasible else (_ANY_BREACH - 1) * score.value)


def penalised(problem: Problem, score: Score) -> float:
    overrun, lateness, value = score
    overrun, overwait = (
        divmod(overrun, 1 << OVERWAIT_BITS) if problem.summary["has_overwait"][0] else (overrun, 0)
    )
    return value + _PENALTY * (overrun + lateness) + _WAIT_PENALTY * overwait
