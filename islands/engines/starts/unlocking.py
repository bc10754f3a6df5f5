"""A start without a deadlock. Only history can make that hard: its lots may block each other."""

import numpy as np

from decode.decoder import timed_nodes
from decode.measures import DEADLOCK
from decode.problem import Problem
from islands.engines.annealing.annealer import Annealer
from islands.engines.elite import Elite
from islands.engines.recipes.builtin import BUILT_IN
from islands.engines.search_state import EPOCH_WORK, STEP_WORK, SearchState
from islands.engines.starts.first import first_elite
from islands.model.errors import InputError
from islands.model.instance import Instance
from islands.model.shop.progress import number_of
from islands.model.shop.tools import kept_after

_MOST_WORK = 2 * EPOCH_WORK
_LOTS_NAMED = 4


def unlocked(instance: Instance, problem: Problem, start: Elite) -> Elite:
    """Raises an InputError that names the machines and tools if no way out is found."""
    if start.score.overrun >= DEADLOCK:
        start = min(start, first_elite(problem), key=lambda elite: elite.score)
    if start.score.overrun < DEADLOCK:
        return start
    annealer = Annealer(state := SearchState(problem, BUILT_IN["ils"], 0, 0))
    annealer.begin(start.chromosome, _MOST_WORK, fresh=True)
    while not annealer.done and annealer.result.score.overrun >= DEADLOCK:
        annealer.step(STEP_WORK, _MOST_WORK - state.work)
    if annealer.result.score.overrun < DEADLOCK:
        return annealer.result
    raise InputError(
        f"{instance.name}: no way was found to go on from now, as lots wait for what others keep: "
        f"{'; '.join(_keepers(instance, problem, annealer.result)[:_LOTS_NAMED])}. "
        "Correct the work that has started, raise the tool's count, or let a machine not hold"
    )


def _keepers(instance: Instance, problem: Problem, elite: Elite) -> list[str]:
    nodes, lines = timed_nodes(problem, elite.chromosome)[0], []
    for operation in np.flatnonzero(nodes["clash"]).tolist():
        entry = problem.operations[operation]
        job, step = instance.jobs[problem.jobs["stated"][entry["job"]]], int(entry["stated_step"])
        held_on = (
            nodes["machine"][operation - 1] if entry["step"] else problem.terms["held_on"][entry["terms"]]
        )
        kept = [f"the tool '{tool}'" for tool in kept_after(job, step - 1)]
        if held_on >= 0 and instance.machines[held_on].holds:
            kept.insert(0, f"the machine '{instance.machines[held_on].id}'")
        lines.append(
            f"job '{job.id}' lot {entry['stated_lot']} keeps {' and '.join(kept)} until its step "
            f"{number_of(job, step)} can start on '{instance.machines[nodes['machine'][operation]].id}'"
        )
    return lines
