"""Retiming one operation of a plan: enter what changed in the ledger, and mark whatever it reaches.

Each function returns how many more operations now wait to be retimed.
"""

from decode.deferrals import LATEST_DEFERRAL, may_defer, needless_wait
from decode.dirty import mark, mark_owner, touch
from decode.edges import has_edge, retime_edge
from decode.edits import may_move
from decode.jit import inline, routine
from decode.measures import last_to_finish, measure_node
from decode.nodes import Record, terms_of
from decode.plan import Plan
from decode.problem import NO_TEAM, SHARED, UNIT, Problem
from decode.rosters import join_claim, join_team, mark_team, note_asked, without
from decode.staffing import choose_team
from decode.timing import place

_LARGEST_TEAM_COUNTED = 20


@inline
def retime(problem: Problem, plan: Plan, operation: int, in_full: bool) -> int:
    """In full, an operation may be retimed again within one move, after a change of a deferral."""
    ledger, node = plan.ledger[0], plan.nodes[operation]
    end, fill, peak, overrun = node.end, node.fill, node.peak, node.overrun
    holds = in_full and problem.machines[node.machine].holds != 0
    marked, left, vacated = 0, node.left if holds else 0, node.vacated if holds else 0
    if in_full:
        marked = _place_in_full(problem, plan, operation)
    else:
        plan.retimed[ledger.retimed] = operation
        ledger.retimed += 1
        place(problem, plan.nodes, operation, node.previous, False)
        measure_node(problem, plan.nodes, operation, False)
    ledger.more_overrun += node.overrun - overrun
    shifted = node.end != end
    changed = shifted | (node.moved != 0) | (node.fill != fill) | (node.peak != peak)
    if holds:
        changed, end = changed | (node.left != left) | (node.vacated != vacated), max(end, left, node.left)
    if problem.machines[node.machine].kind == SHARED or holds:
        # There a change reaches everything that starts before the changed lot has left.
        reach = max(node.reach, node.end, end) if changed else node.reach
        node.reach = 0
        if changed or node.start < reach:
            plan.nodes[node.next].reach = max(plan.nodes[node.next].reach, reach)
            changed = True
    marked += mark(plan, node.next) if changed else 0
    if node.after < len(plan.order):
        # A deferral that binds may have outlived its reason, which only the next step can tell.
        if shifted or (in_full and (node.moved or _is_deferred(problem, plan, node))):
            marked += mark(plan, node.after)
    elif shifted:
        _update_job(problem, plan, operation, in_full)
        if in_full:
            terms = terms_of(problem, operation)
            for link in range(terms.first_dependent, terms.end_dependent):
                marked += mark(plan, problem.links[link])
    return marked


@inline
def _place_in_full(problem: Problem, plan: Plan, operation: int) -> int:
    ledger, node = plan.ledger[0], plan.nodes[operation]
    start, end, until, team_peak = node.start, node.end, node.until, node.team_peak
    overrun, overwait, setup, change = node.overrun, node.overwait, node.setup, node.change
    touch(plan, operation)
    ledger.work += 2
    has_claims = node.first_claim < node.end_claim
    if has_claims:
        _note_claims(plan, node)
    if problem.summary[0].has_stays:
        ledger.more_clash -= node.clash
    joins = node.moved and node.team == NO_TEAM and len(problem.teams) > 0
    if joins:
        if ledger.draw:
            choose_team(problem, plan, operation)
        join_team(problem, plan, operation)
        start = until = 0
    for claim in range(node.first_claim, node.end_claim):
        if node.moved and plan.nodes[claim].team == NO_TEAM:
            join_claim(problem, plan, claim)
    place(problem, plan.nodes, operation, node.previous, True)
    measure_node(problem, plan.nodes, operation, True)
    if problem.summary[0].has_stays:
        ledger.more_clash += node.clash
    ledger.more_overwait += node.overwait - overwait
    penalty = ledger.overrun_rate * (node.overrun - overrun) + ledger.overwait_rate * (
        node.overwait - overwait
    )
    ledger.more_surcharge += plan.progress[node.job].surcharge * penalty + node.pull * (node.end - end)
    ledger.more_setup_time += node.setup - setup
    ledger.more_changes += node.change - change
    marked = _pass_on_claims(problem, plan, node) if has_claims else 0
    if node.team != NO_TEAM:
        marked += _pass_on_work(problem, plan, operation, start, until, joins or node.team_peak != team_peak)
    return marked


@inline
def _pass_on_work(
    problem: Problem, plan: Plan, index: int, start: int, until: int, has_new_peak: bool
) -> int:
    """Of a node in a team's list that had that span."""
    node = plan.nodes[index]
    plan.ledger[0].work += 2 + min(problem.teams[node.team].size, _LARGEST_TEAM_COUNTED) // 2
    note_asked(plan, index)
    marked = mark_owner(plan, node.team_next) if has_new_peak else 0
    if node.start != start or node.until != until:
        taken, freed = (
            without(node.start, node.until, start, until),
            without(start, until, node.start, node.until),
        )
        marked += mark_team(plan, node, taken, freed)
    return marked


@routine
def _note_claims(plan: Plan, node: Record) -> None:
    for index in range(node.first_claim, node.end_claim):
        claim = plan.nodes[index]
        touch(plan, index)
        claim.former_start, claim.former_until, claim.former_peak = claim.start, claim.until, claim.team_peak
        if claim.team == NO_TEAM:
            claim.former_start, claim.former_until, claim.former_peak = 0, 0, -1


@routine
def _pass_on_claims(problem: Problem, plan: Plan, node: Record) -> int:
    marked = 0
    for index in range(node.first_claim, node.end_claim):
        claim = plan.nodes[index]
        if claim.team != NO_TEAM:
            has_new_peak = claim.team_peak != claim.former_peak
            marked += _pass_on_work(
                problem, plan, index, claim.former_start, claim.former_until, has_new_peak
            )
    return marked


@inline
def adjust_deferral(problem: Problem, plan: Plan, operation: int) -> bool:
    """Fit the deferral of the step before a retimed operation to it. If it changes, both must be retimed."""
    node = plan.nodes[operation]
    if not (may_defer(problem, node.before) and may_move(plan, node.before)):
        return False
    deferred = plan.nodes[node.before]
    raises = deferred.raises if deferred.touched else 0
    excess = needless_wait(problem, plan.nodes, operation)
    # A deferral that has to be raised more often is given up: it delays the very step that it waits for.
    raises_left = 2 + problem.operations[node.before].steps_left - raises
    if excess > 0:
        if plan.ledger[0].lenient:
            return False
        # A wait that was too long before the move is not the move's to mend, unless it moved those steps.
        if raises_left < 0 or not (excess > node.settled_overwait or node.moved or deferred.moved or raises):
            return False
        wanted = min(deferred.start + excess, LATEST_DEFERRAL) if raises_left else 0
    else:
        if raises or not _is_deferred(problem, plan, deferred):
            return False
        if node.cause == node.before:
            excess -= node.start - max(_machine_free(problem, plan, node), node.deferral)
        wanted = max(0, deferred.start + excess)
        if wanted >= deferred.deferral:
            return False
    touch(plan, node.before)
    deferred.deferral, deferred.raises = wanted, raises + (excess > 0)
    ledger = plan.ledger[0]
    ledger.more_overwait -= node.overwait  # it must not make the move look hopeless meanwhile
    ledger.more_surcharge -= plan.progress[node.job].surcharge * ledger.overwait_rate * node.overwait
    node.overwait = 0
    return True


@inline
def _is_deferred(problem: Problem, plan: Plan, node: Record) -> bool:
    return node.deferral > max(0, plan.nodes[node.before].end, _machine_free(problem, plan, node))


@inline
def _machine_free(problem: Problem, plan: Plan, node: Record) -> int:
    """No later than the machine truly is."""
    last = plan.nodes[node.previous]
    return last.end if problem.machines[node.machine].kind == UNIT else last.start


@inline
def _update_job(problem: Problem, plan: Plan, operation: int, in_full: bool) -> None:
    ledger, node = plan.ledger[0], plan.nodes[operation]
    job, progress = problem.jobs[node.job], plan.progress[node.job]
    if node.end <= progress.completion and progress.last != operation:
        return
    if not progress.changed:
        progress.changed = True
        plan.changed_jobs[ledger.changed_jobs] = node.job
        ledger.changed_jobs += 1
    old = progress.completion
    progress.last = operation if node.end > old else last_to_finish(problem, plan.nodes, node.job)
    new = max(plan.nodes[progress.last].end, job.history_end)
    if has_edge(progress):
        ledger.more_edge_cost += retime_edge(problem, plan.nodes, progress)
    if in_full:
        ledger.more_late_jobs += job.weight * (int(new > job.due) - int(old > job.due))
        ledger.more_earliness += job.early_weight * (min(old, job.due) - min(new, job.due))
        later = job.late_weight * (max(new, job.due) - max(old, job.due))
        ledger.more_surcharge += progress.surcharge * ledger.late_rate * later
    progress.completion = new
    ledger.more_flow_time += job.weight * (new - old)
    ledger.more_lateness += job.late_weight * (max(new, job.due) - max(old, job.due))
    ledger.more_excess += max(new, ledger.target) - max(old, ledger.target)
    ledger.work += job.lots >> 3
