"""A very short annealing in sweeps, for the tardiness or flow time of a job shop."""

import numpy as np

from decode.chromosome import Chromosome
from decode.problem import FLOW_TIME, MAKESPAN, NEVER, Problem
from islands.engines.elite import Elite
from islands.engines.relaxation import FEW_ALTERNATIVES, Relaxation
from islands.engines.search_state import SearchState
from operators.sweeps.completions import Masses, anneal_completions
from operators.sweeps.frontier import new_frontier
from operators.sweeps.shop import new_shop

# A stage's softness in mean durations, and its temperature in those x the mean weight.
_STAGES = ((0.5, 0.3), (0.22, 0.12), (0.1, 0.05))
_TURNS = 10
_LARGEST_EXPONENT = 550  # leaves a float room for schedules that grow longer on the way
_MOST_JOBS = 100  # a visit takes time in proportion to the jobs
_FEWEST_OPERATIONS = 100  # the engine solves smaller shops sooner
_JOBS_A_UNIT = 12
_WORK_A_VISIT = 1.3
_WORK_A_CALL = 2000


def is_job_shop(problem: Problem) -> bool:
    """Whether the objective is a sum over a few jobs of one lot, whose steps have few alternatives."""
    jobs, operations, summary = problem.jobs, problem.operations, problem.summary[0]
    firsts = np.unique(operations["first_option"])
    machines = problem.options["machine"]
    flexible = np.minimum.reduceat(machines, firsts) != np.maximum.reduceat(machines, firsts)
    return bool(
        summary["objective"] != MAKESPAN
        and (summary["flow_time"] or summary["tardiness"])
        and len(jobs) <= _MOST_JOBS
        and len(operations) >= _FEWEST_OPERATIONS
        and (jobs["lots"] == 1).all()
        and flexible.mean() <= FEW_ALTERNATIVES
    )


def improving_work(problem: Problem) -> int:
    visits = 2 * _TURNS * len(problem.operations)
    return len(_STAGES) * int(visits * (_WORK_A_VISIT + len(problem.jobs) / _JOBS_A_UNIT) + _WORK_A_CALL)


class JobSweeper:
    def __init__(self, state: SearchState) -> None:
        self.relaxation = Relaxation(state.problem, fixed_machines=True)
        problem, jobs = self.relaxation.problem, len(state.problem.jobs)
        self._state, self._shop, self._frontier = state, new_shop(problem), new_frontier(problem)
        objective, self._duration, self._weight = problem.summary[
            ["objective", "mean_duration", "mean_weight"]
        ][0].tolist()
        self.targets = problem.jobs["release" if objective == FLOW_TIME else "due"].copy()
        tails = np.zeros((len(self._shop.near), jobs))
        tails[-jobs:] = np.eye(jobs)
        self._masses = Masses(
            factors=np.zeros(state.size),
            heads=np.zeros(len(tails)),
            tails=tails,
            targets=np.zeros(jobs),
            weights=problem.jobs["weight"].astype(np.float32),
            scales=np.zeros(jobs),
            ratios=np.zeros(jobs, np.float32),
            costs=np.zeros(jobs, np.float32),
        )
        self.work = improving_work(state.problem)

    def improve(self, genes: Chromosome, operator: str) -> Elite:
        """The best on the way. `genes` is of the relaxed shop, and is used up."""
        state, best, record = self._state, genes.copy(), NEVER
        horizon = self.relaxation.timed(genes)["end"].max()
        for stage_softness, heat in _STAGES:
            softness = max(stage_softness * self._duration, horizon / _LARGEST_EXPONENT)
            self._soften(softness)
            temperature = heat * self._duration * self._weight / softness
            record = anneal_completions(
                self.relaxation.problem,
                self._shop,
                self._frontier,
                self._masses,
                genes,
                temperature,
                _TURNS,
                best,
                self.targets,
                record,
                state.stream,
            )
            horizon = self._shop.near["end"].max()
        state.charge(self.work)
        state.moves += 2 * _TURNS * len(_STAGES) * state.size
        best = self.relaxation.real(best)
        return state.elite(best, state.score(best), operator)

    def _soften(self, softness: float) -> None:
        masses, size = self._masses, self._state.size
        masses.factors[:] = np.exp(self.relaxation.problem.options["duration"] / softness)
        masses.heads[size:] = np.exp(np.minimum(self._shop.near["end"][size:] / softness, _LARGEST_EXPONENT))
        masses.targets[:] = np.exp(np.minimum(self.targets / softness, _LARGEST_EXPONENT))
