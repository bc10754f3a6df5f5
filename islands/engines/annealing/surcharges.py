"""Penalties for single jobs, machines and teams, raised while that one breaks a rule.

Under one rate for all, a late job cannot be brought forward if that makes another late for a while.
"""

import numpy as np

from decode.plan import Plan
from decode.problem import NO_TEAM, Array, Problem
from islands.engines.annealing.rates import QUENCH
from islands.engines.local_search import Cooling

_RISE, _FALL = 1.3, 0.993  # a step
_CEILING = 400  # of a job's factor x the common rate of lateness
_WAITS_FROM = 0.15  # the progress before which waits are left to the common rate
_PULL_RISE, _PULL_FALL = 1.15, 0.998
_LEAST_PULL, _MOST_PULL = 0.1, 5.0  # on an operation of mean duration, x the mean weight
_JOBS_A_RAISE = 100
_NEGLIGIBLE = 0.05


def set_surcharges(problem: Problem, plan: Plan, cooling: Cooling) -> None:
    summary, machines = problem.summary[0], len(problem.machines)
    plan.progress["surcharge"] = _spread(cooling.surcharges, len(problem.jobs))
    pulls = _spread(cooling.pulls, machines + len(problem.teams))
    pulls *= summary["mean_weight"] / summary["mean_duration"] * min(1.0, (1 - cooling.cooled) / QUENCH)
    sentinels = plan.nodes["pull"][len(plan.order) :][: len(pulls) + len(problem.jobs)]
    sentinels[:machines], sentinels[machines + len(problem.jobs) :] = pulls[:machines], pulls[machines:]


def adapt_surcharges(problem: Problem, plan: Plan, cooling: Cooling) -> None:
    """In the end the common rates take over, so that a hopeless case is ranked by the true weights."""
    nodes, soft_dues = plan.nodes[: len(plan.order)], bool(problem.summary["soft_dues"][0])
    broken = (plan.progress["completion"] > problem.jobs["due"]) & (not soft_dues)
    broken[nodes["job"][nodes["overwait"] > 0]] |= cooling.cooled > _WAITS_FROM
    common = max(cooling.late_rate, cooling.overwait_rate / 3, cooling.overrun_rate / 10)
    factors, offenders = 1 + _spread(cooling.surcharges, len(broken)), np.flatnonzero(broken)
    factors[~broken] *= _FALL
    # Jobs that all push forward at once only make more jobs late, so the oldest offenders go first.
    factors[
        offenders[np.argsort(-factors[offenders], kind="stable")[: 1 + len(broken) // _JOBS_A_RAISE]]
    ] *= _RISE
    cooling.surcharges = _sparse(np.minimum(factors, _CEILING / common) - 1)
    overrunning = _overrunning(problem, nodes[nodes["overrun"] > 0])
    pulls = _spread(cooling.pulls, len(overrunning))
    raised = np.clip(pulls * _PULL_RISE, _LEAST_PULL, _MOST_PULL)
    cooling.pulls = _sparse(np.where(overrunning, raised, pulls * _PULL_FALL))


def _overrunning(problem: Problem, nodes: Array) -> Array:
    """By machine and then team."""
    machines, staffed = problem.machines, nodes[nodes["team"] != NO_TEAM]
    found = np.zeros(len(machines) + len(problem.teams), bool)
    found[nodes["machine"][nodes["end"] > machines["closes"][nodes["machine"]]]] = True
    found[len(machines) + staffed["team"][staffed["until"] > problem.teams["closes"][staffed["team"]]]] = True
    return found


def _spread(rates: dict[str, float], count: int) -> Array:
    spread = np.zeros(count)
    spread[list(map(int, rates))] = list(rates.values())
    return spread


def _sparse(rates: Array) -> dict[str, float]:
    return {str(index): float(rates[index]) for index in np.flatnonzero(rates > _NEGLIGIBLE)}
