"""The first schedule, which exists before any search does."""

from decode.measures import OVERWAIT_BITS
from decode.problem import Problem, is_extended
from islands.engines.elite import Elite
from islands.engines.recipe import Recipe
from islands.engines.search_state import SearchState
from islands.engines.to_and_fro import to_and_fro
from operators.tabu.graph import estimates_hold

_RECIPE = Recipe(name="first", engine="ils", sequencing={"dispatch": 1.0})
_FEWEST_TRIES, _USUAL_TRIES, _MOST_TRIES = 4, 32, 256
_OPERATIONS_DISPATCHED = 100_000
_PENALTY, _WAIT_PENALTY, _ANY_BREACH = 3, 0.6, 1.1
_MOST_TURNS = 8
_OPERATIONS_TURNED = 400_000


def first_elite(problem: Problem) -> Elite:
    """The best of a few dispatching runs, and of more while all are late; the same for every seed.

    Where the makespan is a longest path, gap filling competes with them.
    """
    state = SearchState(problem, _RECIPE, 0, 0)
    affordable = max(_FEWEST_TRIES, min(_MOST_TRIES, _OPERATIONS_DISPATCHED // state.size))
    best = state.construct()
    for tried in range(1, affordable):
        if tried >= _USUAL_TRIES and best.score.feasible:
            break
        best = min(best, state.construct(), key=lambda elite: _promise(problem, elite))
    if estimates_hold(problem):
        genes = to_and_fro(problem, min(_MOST_TURNS, 1 + _OPERATIONS_TURNED // state.size))
        best = min(
            best, state.elite(genes, state.sort_by_start(genes), "fill_gaps"), key=lambda elite: elite.score
        )
    return best


def _promise(problem: Problem, elite: Elite) -> tuple[float, ...]:
    """With teams and waits a search mends small breaches far sooner than it mends a poor order of jobs."""
    if not is_extended(problem):
        return elite.score
    overrun, lateness, value = elite.score
    overrun, overwait = (
        divmod(overrun, 1 << OVERWAIT_BITS) if problem.summary["has_overwait"][0] else (overrun, 0)
    )
    penalty = _PENALTY * (overrun + lateness) + _WAIT_PENALTY * overwait
    return (value * _ANY_BREACH + penalty if penalty else value,)
