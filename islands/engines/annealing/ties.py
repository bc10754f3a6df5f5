"""Among schedules of one score, the one with less flow time is better, and then the one with fewer setups.

Where earliness counts, the one whose steps start later is: it is no use to pack late what was baked early.
"""

import numpy as np

from decode.chromosome import Score
from decode.decoder import timed_nodes
from decode.plan import Plan, new_plan
from decode.problem import FLOW_TIME, NEVER, Problem, operation_count, read_only
from islands.engines.annealing.move_weights import suited_moves
from islands.engines.elite import Elite
from islands.engines.recipes.builtin import BUILT_IN
from islands.engines.search_state import EPOCH_WORK
from operators.annealing import anneal, new_tallies, new_walk
from operators.moves import MOVES
from operators.randomness import new_stream

_SHARE, _LEAST_SECONDS, _MOST_SECONDS = 0.01, 0.1, 2.0  # of the run
_WORK_AN_OPERATION = 40, 20_000  # less gains nothing, and more is not needed
_STEPS = 12
_HEAT = 0.3  # x the mean duration and weight
_DEAR = 1e6  # the rate of the objective, which flow time must not outbid
_RATES = {"flow_rate": "flow_time", "excess_rate": "makespan", "late_rate": "tardiness"}
_RATES |= {"late_job_rate": "late_jobs", "setup_rate": "setup_time", "change_rate": "changes"}
_RATES |= {"early_rate": "earliness"}


def tie_work(problem: Problem, seconds: float) -> int:
    """What `break_ties` gets at the end of a run of that length."""
    least, most = (each * operation_count(problem) for each in _WORK_AN_OPERATION)
    work = int(EPOCH_WORK * min(max(_SHARE * seconds, _LEAST_SECONDS), _MOST_SECONDS))
    has_ties = _has_setups(problem) or not _is_flow_time(problem) or problem.summary["earliness"][0]
    return min(work, most) if has_ties and work >= least else 0


def break_ties(problem: Problem, elite: Elite, work: int) -> Elite:
    """A short annealing of the flow time under the elite's score, and then a descent of the setups."""
    summary = problem.summary.copy()
    summary["more_measures"] |= _has_setups(problem)
    problem = read_only(problem._replace(summary=summary))
    plan, stream, tallies = new_plan(problem), new_stream(0), new_tallies()
    ledger, wheel = plan.ledger[0], MOVES.wheel(suited_moves(problem, BUILT_IN["ils"].moves))
    for rate, measure in _RATES.items():
        ledger[rate] = _DEAR * summary[measure][0]
    ledger["overrun_rate"] = ledger["overwait_rate"] = _DEAR**2
    ledger["late_rate"] = ledger["late_rate"] if summary["soft_dues"][0] else _DEAR**2
    if summary["makespan"][0]:
        ledger["target"] = timed_nodes(problem, elite.chromosome)[0]["end"].max()
    if summary["earliness"][0]:
        return _postponed(problem, plan, elite, work)
    setup_rate = 0.5 / max(1, problem.setups.max(), problem.options["same_setup"].max())
    ledger["flow_rate"] += 1
    ledger["setup_rate"] += setup_rate
    walk = new_walk(elite.chromosome.copy(), elite.score)
    walk.ties[:] = NEVER
    anneal(problem, plan, walk, wheel, 0.0, 0, tallies, stream)
    hottest = 0 if _is_flow_time(problem) else _HEAT * summary["mean_duration"][0] * summary["mean_weight"][0]
    for heat in [*hottest * np.linspace(1, 0, _STEPS - 2) ** 2, None, None]:
        if heat is None:
            walk.current.order[:], walk.current.choice[:] = walk.best
        anneal(problem, plan, walk, wheel, float(heat or setup_rate), work // _STEPS, tallies, stream)
    return Elite(walk.best, Score(*walk.best_score.tolist()), elite.recipe, elite.operator)


def _postponed(problem: Problem, plan: Plan, elite: Elite, work: int) -> Elite:
    walk, wheel = new_walk(elite.chromosome.copy(), elite.score), MOVES.wheel({"postpone": 1.0})
    for step in range(_STEPS):
        score = Score(
            *anneal(problem, plan, walk, wheel, 0.0, work // _STEPS, new_tallies(), new_stream(step))
        )
        if score <= elite.score:
            elite = Elite(walk.current.copy(), score, elite.recipe, elite.operator)
    return elite


def _has_setups(problem: Problem) -> bool:
    return bool(problem.setups.any() or problem.options["same_setup"].any())


def _is_flow_time(problem: Problem) -> bool:
    return bool(problem.summary["objective"][0] == FLOW_TIME)
