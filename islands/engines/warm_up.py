"""Runs every kernel on a tiny instance, which compiles it. The two halves take about as long."""

import numpy as np

from decode.chromosome import plain_chromosome
from decode.holds import fit_holds
from decode.plan import new_plan
from islands.engines.annealing.annealer import Annealer
from islands.engines.phases.beam_search import BeamSearch
from islands.engines.phases.job_sweeper import JobSweeper
from islands.engines.phases.lines import LineRounds
from islands.engines.phases.no_wait import NoWaitRounds
from islands.engines.phases.stages import StageRounds
from islands.engines.phases.sweeper import Sweeper
from islands.engines.recipes.builtin import BUILT_IN
from islands.engines.search_state import SearchState
from islands.engines.slices.survey import Survey
from islands.engines.starts.first import first_elite
from islands.engines.starts.gap_filling import by_filling_gaps
from islands.engines.tabu import TabuSearch
from islands.model.arrays import build_problem
from islands.model.instance import Instance, Job, Machine, Operation
from operators.runs import lead_with_latest

_TINY = Instance([Machine("m")], [Job(name, [Operation({"m": 1})]) for name in "abc"], objective="makespan")
_RIGID = Instance(
    [Machine("m")], [Job(name, [Operation({"m": 1}), Operation({"m": 1}, max_wait=0)]) for name in "ab"]
)


def plans() -> None:
    problem = build_problem(_TINY)
    annealer = Annealer(SearchState(problem, BUILT_IN["ils"], 0, 0))
    annealer.begin(plain_chromosome(problem), 1, fresh=True)
    annealer.step(1, 1)
    slices()
    BeamSearch(annealer.state).extend()
    JobSweeper(annealer.state).improve(plain_chromosome(problem), "")


def slices() -> None:
    problem = build_problem(_TINY)
    Survey(problem, new_plan(problem), plain_chromosome(problem)).rows(0, 1, 2)


def chromosomes() -> None:
    problem = build_problem(_TINY)
    state = SearchState(problem, BUILT_IN["ga1"], 0, 0)
    genes = state.breed([state.construct()], 1, state.recipe)[0].chromosome.copy()
    state.descend(genes, state.recipe.mutations, 1)
    state.perturb(genes)
    state.distance(genes, genes)
    lead_with_latest(problem, state.scratch.nodes, genes, np.arange(3))
    fit_holds(problem, state.scratch.nodes, genes, False)
    for search in (TabuSearch(state), Sweeper(state)):
        search.begin(by_filling_gaps(problem, 1), 1, fresh=True)
        search.step(1, 1)
    state.best = first_elite(problem)
    for rounds in (
        LineRounds(state, 0),
        StageRounds(state, 0),
        NoWaitRounds(SearchState(build_problem(_RIGID), state.recipe, 0, 0), 0),
    ):
        for _ in range(2):
            rounds.step(1, 100)
