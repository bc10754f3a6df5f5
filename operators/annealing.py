"""The annealing loop: moves tried at one temperature, for a given amount of work."""

import math
from typing import NamedTuple

import numpy as np

from decode.by_reference import by_reference
from decode.chromosome import Chromosome
from decode.incremental import evaluate, keep, undo
from decode.jit import inline, kernel, routine
from decode.measures import RawScore, beats
from decode.nodes import Record, is_timed_in_full
from decode.plan import Plan, settled_score, store, tidy
from decode.prices import load_priced, set_slack
from decode.problem import NEVER, Array, Problem, record
from operators.moves import MOVES
from operators.moves.idling import draw_deferrals
from operators.moves.threading import breaks_rule
from operators.randomness import below, chance, uniform, weighted

TALLY = record(
    tried="i8",  # how often the move was decoded
    records="i8",  # how often it set a new best
    work="i8",
    kept_work="i8",  # when timed in full, on the times that it was kept
    shift="f8",  # the squared changes of completions, over the times that it was kept
)

SUMS = record(
    samples="f8", flow_time="f8", lateness="f8", overrun="f8", makespan="f8", overwait="f8", rest="f8"
)
"""Sums of the measures over the schedules that a walk passes through. `rest` is what the others cost."""

_make_move = MOVES.call

_WORK_A_MOVE = 4
_IDLE_CHANCE = 0.2
_OWN_TEAM_CHANCE = 0.1  # that the teams stay as the move chose them
_PATIENCE_AN_EDIT = 0.2
_TIDY_SHARE = 4  # tidy after moves have been kept for one in so many operations
_WORK_A_LOAD = 200  # an operation: penalty prices and the bounds in the teams' lists go stale until then
_DEADLOCK_COST = 1e12
_SNAPSHOT_SHARE = 32  # spend at most one part in so many on copying new bests


@by_reference
class Walk(NamedTuple):
    """Where an annealing stands, and the best that it has seen."""

    current: Chromosome
    best: Chromosome
    best_score: Array
    ties: Array  # the best's flow time and setup time, which decide between equal scores; 0 if they do not
    sums: Array  # one record of SUMS


def new_walk(genes: Chromosome, record: RawScore) -> Walk:
    return Walk(genes, genes.copy(), np.array(record, np.int64), np.zeros(2, np.int64), np.zeros(1, SUMS))


def new_tallies() -> Array:
    return np.zeros(len(MOVES.operators), TALLY)


@kernel
def anneal(
    problem: Problem,
    plan: Plan,
    walk: Walk,
    wheel: Array,
    temperature: float,
    work: int,
    tallies: Array,
    stream: Array,
) -> RawScore:
    """Advance `walk.current` under the rates and within the positions of the plan's ledger; its score."""
    ledger = plan.ledger[0]
    load_priced(problem, plan, walk.current)
    ledger.work = 0
    size, mean_weight = ledger.last - ledger.first, problem.summary[0].mean_weight
    position = ledger.first + below(stream, size)
    untidy, next_snapshot, finder = size, 0, 0
    next_load = _WORK_A_LOAD * len(plan.order) if is_timed_in_full(problem) else NEVER
    while ledger.work < work:
        if untidy * _TIDY_SHARE >= size or ledger.work >= next_load:
            tidy(problem, plan)
            if len(problem.teams) or ledger.work >= next_load:
                store(plan, walk.current)
                load_priced(problem, plan, walk.current)
                ledger.work += 4 * len(plan.order)
                next_load = ledger.work + _WORK_A_LOAD * len(plan.order)
            set_slack(problem, plan, ledger.first, ledger.last)
            untidy = 0
        # Sweeping through time keeps the nodes in the processor's cache.
        position = position + 1 if position + 1 < ledger.last else ledger.first
        # Moving an operation that delays nobody rarely pays, so one of low price is often passed over.
        if uniform(stream) > _IDLE_CHANCE + abs(plan.nodes[plan.order[position]].price) / mean_weight:
            continue
        move = weighted(stream, wheel)
        if _try(problem, plan, move, plan.order[position], temperature, tallies, stream):
            untidy += 1
            finder = move
            _sample(plan, walk)
            if ledger.work >= next_snapshot and _note_best(problem, plan, walk, tallies, move):
                next_snapshot = ledger.work + (size * _SNAPSHOT_SHARE if size > 256 else 0)
    tidy(problem, plan)
    _note_best(problem, plan, walk, tallies, finder)
    _sample(plan, walk)
    store(plan, walk.current)
    return settled_score(problem, plan)


@inline
def _try(
    problem: Problem, plan: Plan, move: int, operation: int, temperature: float, tallies: Array, stream: Array
) -> bool:
    """The most that the move may cost is drawn first, so that estimates and retiming can give up early."""
    ledger = plan.ledger[0]
    tally, began = tallies[move], ledger.work
    ledger.work += _WORK_A_MOVE
    ledger.limit = -temperature * math.log(uniform(stream))
    proposed = _make_move(move, (problem, plan, operation, stream))
    if proposed and is_timed_in_full(problem):
        _draw_terms(problem, plan, operation, stream)
        kept = _decide_in_full(problem, plan, tally)
        tally.kept_work += kept * (ledger.work - began)
    else:
        kept = _decide(problem, plan, tally, proposed, False)
    tally.work += ledger.work - began
    return kept


@routine
def _draw_terms(problem: Problem, plan: Plan, operation: int, stream: Array) -> None:
    """How the move's teams are chosen, whether it defers steps, and how much work it may take."""
    ledger = plan.ledger[0]
    ledger.draw = 0 if chance(stream, _OWN_TEAM_CHANCE) else below(stream, 2**31)
    ledger.lenient = chance(stream, ledger.leniency)
    if ledger.early_rate > 0:
        draw_deferrals(problem, plan, stream)
    urgency = 1 + plan.progress[plan.nodes[operation].job].surcharge * breaks_rule(problem, plan, operation)
    allowed = ledger.patience * (1 + _PATIENCE_AN_EDIT * (ledger.edits - 2))
    allowed *= math.sqrt(urgency / uniform(stream))  # a long tail, so that no move is out of reach
    ledger.give_up = ledger.work + int(allowed) if ledger.patience else NEVER


@routine
def _decide_in_full(problem: Problem, plan: Plan, tally: Record) -> bool:
    """Compiled apart, so that the loop of a plain shop stays small."""
    return _decide(problem, plan, tally, True, True)


@inline
def _decide(problem: Problem, plan: Plan, tally: Record, proposed: bool, in_full: bool) -> bool:
    ledger = plan.ledger[0]
    tally.tried += proposed
    kept = proposed and evaluate(problem, plan, ledger.limit, in_full) <= ledger.limit
    if kept:
        for index in range(ledger.changed_jobs):
            progress = plan.progress[plan.changed_jobs[index]]
            tally.shift += float(progress.completion - progress.settled_completion) ** 2
        keep(problem, plan, in_full)
    else:
        undo(problem, plan, in_full)
    return kept


@inline
def _sample(plan: Plan, walk: Walk) -> None:
    ledger, sums = plan.ledger[0], walk.sums[0]
    sums.samples += 1
    sums.flow_time += ledger.flow_time
    sums.lateness += ledger.lateness
    sums.overrun += ledger.overrun
    sums.makespan += ledger.makespan
    sums.overwait += ledger.overwait
    sums.rest += ledger.late_job_rate * ledger.late_jobs + ledger.setup_rate * ledger.setup_time
    sums.rest += ledger.change_rate * ledger.changes + ledger.early_rate * ledger.earliness
    sums.rest += ledger.edge_cost + _DEADLOCK_COST * ledger.clash


@inline
def _note_best(problem: Problem, plan: Plan, walk: Walk, tallies: Array, move: int) -> bool:
    score, best = settled_score(problem, plan), walk.best_score
    ledger, record = plan.ledger[0], (best[0], best[1], best[2])
    wins_tie = beats((ledger.flow_time, ledger.setup_time, 0), (walk.ties[0], walk.ties[1], 0))
    if not (beats(score, record) or (wins_tie and not beats(record, score))):
        return False
    best[0], best[1], best[2] = score
    if walk.ties[0] or walk.ties[1]:
        walk.ties[0], walk.ties[1] = ledger.flow_time, ledger.setup_time
    store(plan, walk.best)
    tallies[move].records += 1
    return True
