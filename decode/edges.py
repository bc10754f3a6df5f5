"""Edges: what it costs the rest of a schedule that a slice of it hands a lot or a machine on late.

In a slice, whatever goes on beyond it ends a job of its own. That job's progress says when it ended in the
whole schedule, and what a change costs there: `edge_price` a unit, and `edge_penalty` more beyond its slack.
"""

from decode.jit import inline
from decode.nodes import Record
from decode.problem import Array, Problem
from decode.working_time import time_between


@inline
def has_edge(progress: Record) -> bool:
    return progress.edge_price + progress.edge_penalty > 0


@inline
def retime_edge(problem: Problem, nodes: Array, progress: Record) -> float:
    """Note the delay of the job's last operation, in working time. Returns what that adds to the cost."""
    last, old = nodes[progress.last], progress.delay
    progress.delay = new = time_between(problem, last, progress.edge, last.end)
    beyond = max(new, progress.edge_slack) - max(old, progress.edge_slack)
    return progress.edge_price * (new - old) + progress.edge_penalty * beyond


@inline
def edge_price(progress: Record) -> float:
    return progress.edge_price + progress.edge_penalty * (progress.delay > progress.edge_slack)
