"""Making up for the delay that new work has caused, so that no job stays late.

On a full machine a few minutes delay all later work, and one saved setup nearby takes that back. So a cold
annealing works only just ahead of the first late job, and may make no other job late.
"""

import numpy as np

from decode.chromosome import Chromosome
from decode.decoder import sort_by_start
from decode.nodes import new_nodes
from decode.plan import new_plan
from decode.problem import Problem
from islands.engines.annealing.move_weights import suited_moves
from islands.engines.recipes.builtin import BUILT_IN
from operators.annealing import anneal, new_tallies, new_walk
from operators.moves import MOVES
from operators.randomness import new_stream

_WIDTHS = (200, 400, 800, 1600)  # in operations
_WORK_AN_OPERATION, _MOST_WORK = 2000, 400_000  # of a step
_MOST_STEPS, _MOST_IN_VAIN = 60, 8
_HEAT, _CHANGE = 0.05, 0.2  # x the mean duration
_FORBIDDEN = 1e3
_RATES = {"flow_rate": 0.003, "late_rate": 1, "setup_rate": 1, "busy_rate": 1, "slack_rate": 10}
_RATES |= {"overrun_rate": _FORBIDDEN**2, "overwait_rate": _FORBIDDEN**2, "patience": 3000}


def caught_up(problem: Problem, genes: Chromosome, seed: int) -> Chromosome:
    """As far as it gets. The problem's due times are soft."""
    nodes, plan, stream, count = new_nodes(problem), new_plan(problem), new_stream(seed), len(genes.order)
    ledger, duration = plan.ledger[0], float(problem.summary["mean_duration"][0])
    for name, rate in (_RATES | {"change_rate": _CHANGE * duration}).items():
        ledger[name] = rate
    wheel = MOVES.wheel(suited_moves(problem, BUILT_IN["ils"].moves))
    walk, fewest, in_vain = new_walk(genes.copy(), (0, 0, 0)), len(problem.jobs) + 1, 0
    for step in range(_MOST_STEPS):
        sort_by_start(problem, nodes, walk.current)
        completions = np.maximum.reduceat(nodes["end"][:count], problem.jobs["first_operation"])
        late = completions > problem.jobs["due"]
        in_vain, fewest = (0 if late.sum() < 0.95 * fewest else in_vain + 1), min(fewest, int(late.sum()))
        if not fewest or in_vain >= _MOST_IN_VAIN:
            break
        width = _WIDTHS[step % len(_WIDTHS)]
        front = int(np.searchsorted(nodes["start"][walk.current.order], completions[late].min()))
        ledger["first"], ledger["last"] = max(0, front - width), min(count, front + width // 5)
        plan.progress["surcharge"] = _FORBIDDEN * ~late
        work = min(_MOST_WORK, _WORK_AN_OPERATION * count)
        anneal(problem, plan, walk, wheel, _HEAT * duration, work, new_tallies(), stream)
    return walk.current
