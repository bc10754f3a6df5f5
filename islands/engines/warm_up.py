"""Runs every kernel on a tiny instance, which compiles it. The parts are compiled side by side."""

import numpy as np

from decode.chromosome import plain_chromosome
from decode.deadlocks import fit_stays
from decode.deferrals import fit_deferrals
from decode.plan import new_plan
from decode.problem import MAKESPAN, Problem
from islands.engines.annealing.annealer import Annealer
from islands.engines.phases.beam_search import BeamSearch, flow_line
from islands.engines.phases.blocking import BlockingRounds, is_blocking_shop
from islands.engines.phases.job_sweeper import JobSweeper
from islands.engines.phases.line_shop import main_steps
from islands.engines.phases.lines import LineRounds
from islands.engines.phases.no_wait import NoWaitRounds
from islands.engines.phases.rigid_shop import is_rigid
from islands.engines.phases.sweeper import Sweeper
from islands.engines.recipes.builtin import BUILT_IN
from islands.engines.relaxation import LIGHT
from islands.engines.search_state import SearchState
from islands.engines.slices.survey import Survey
from islands.engines.starts.first import by_usual_rule, usual_loss
from islands.engines.starts.gap_filling import by_filling_gaps
from islands.engines.tabu import TabuSearch
from islands.model.arrays import build_problem
from islands.model.instance import Instance, Job, Machine, Operation
from operators.runs import lead_with_latest

_MOST_OPERATIONS_TRIED = 50_000  # beyond that, finding out would cost every run a second
_FAR_FROM_LIGHT = 1.5 * LIGHT
_TINY = Instance([Machine("m")], [Job(name, [Operation({"m": 1})]) for name in "abc"], objective="makespan")
_RIGID = Instance(
    [Machine("m")], [Job(name, [Operation({"m": 1}), Operation({"m": 1}, max_wait=0)]) for name in "ab"]
)
_BLOCKING = Instance(
    [Machine(name, holds=True) for name in "mn"],
    [Job(name, [Operation({"m": 1}), Operation({"n": 1})]) for name in "ab"],
    objective="makespan",
)


def may_use_textbook_methods(problem: Problem) -> bool:
    """A kernel that turns out to be needed after all is compiled when it is called."""
    if len(problem.operations) > _MOST_OPERATIONS_TRIED or problem.summary["objective"][0] == MAKESPAN:
        return True
    has_own_method = (
        is_blocking_shop(problem)
        or is_rigid(problem)
        or main_steps(problem) is not None
        or flow_line(problem) is not None
    )
    return has_own_method or usual_loss(problem) <= _FAR_FROM_LIGHT


def annealing() -> None:
    annealer = Annealer(SearchState(build_problem(_TINY), BUILT_IN["ils"], 0, 0))
    annealer.begin(plain_chromosome(annealer.state.problem), 1, fresh=True)
    annealer.step(1, 1)
    slices()


def slices() -> None:
    problem = build_problem(_TINY)
    Survey(problem, new_plan(problem), plain_chromosome(problem)).rows(0, 1, 2)


def chromosomes() -> None:
    problem = build_problem(_TINY)
    state = SearchState(problem, BUILT_IN["ga1"], 0, 0)
    genes = state.breed([state.construct()], 1, state.recipe)[0].chromosome.copy()
    state.descend(genes, state.recipe.mutations, 1)
    state.distance(genes, genes)
    lead_with_latest(problem, state.scratch.nodes, genes, np.arange(3))
    fit_deferrals(problem, state.scratch.nodes, genes, False)
    fit_stays(problem, state.scratch.nodes, genes, False)
    by_usual_rule(state)


def paths() -> None:
    state = _started(_TINY)
    for search in (TabuSearch(state), Sweeper(state)):
        search.begin(by_filling_gaps(state.problem, 1), 1, fresh=True)
        search.step(1, 1)
    JobSweeper(state).improve(plain_chromosome(state.problem), "")


def orders() -> None:
    state = _started(_TINY)
    BeamSearch(state).extend()
    for rounds in (
        LineRounds(state, 0),
        NoWaitRounds(_started(_RIGID), 0),
        BlockingRounds(_started(_BLOCKING), 0),
    ):
        for _ in range(2):
            rounds.step(1, 100)


def _started(instance: Instance) -> SearchState:
    state = SearchState(build_problem(instance), BUILT_IN["ils"], 0, 0)
    genes = plain_chromosome(state.problem)
    state.elite(genes, state.score(genes), "")
    return state
