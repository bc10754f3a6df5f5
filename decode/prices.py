"""Prices: what it costs to end an operation one time unit later.

Every operation has one *cause*, the node that it waited for. Causes form a forest, and an
operation's price is the sum of the marginal costs of the jobs whose completion hangs from it.
"""

from decode.chromosome import Chromosome
from decode.edges import edge_price
from decode.jit import inline, kernel, routine
from decode.nodes import Record, is_timed_in_full, terms_of
from decode.plan import Plan, load
from decode.problem import FLOW_TIME, NEVER, NO_TEAM, UNIT, Problem
from decode.teams import team_head
from decode.timing import setup_time
from decode.working_time import time_after


@kernel
def load_priced(problem: Problem, plan: Plan, genes: Chromosome) -> None:
    """Load a plan, with its prices and its slack."""
    load(problem, plan, genes)
    set_prices(problem, plan)
    set_slack(problem, plan, 0, len(plan.order))


@routine
def set_prices(problem: Problem, plan: Plan) -> None:
    """Price a freshly loaded plan."""
    nodes = plan.nodes
    for index in range(len(nodes)):
        nodes[index].price = nodes[index].own_price = 0.0
    for job in range(len(problem.jobs)):
        last = nodes[plan.progress[job].last]
        last.price = last.own_price = job_price(problem, plan, job)
        plan.progress[job].breaks_rule = plan.progress[job].completion > problem.jobs[job].due
    for operation in range(len(plan.order) if is_timed_in_full(problem) else 0):
        if nodes[operation].overrun > 0 or nodes[operation].overwait > 0:
            plan.progress[nodes[operation].job].breaks_rule = True
    for position in range(len(plan.order) - 1, -1, -1):
        node = nodes[plan.order[position]]
        if is_timed_in_full(problem):
            node.pull = _pull(problem, plan, node)
            node.penalty_price = _penalty_price(plan, node) + node.pull
            node.price += node.penalty_price
        if node.cause < len(plan.order):
            nodes[node.cause].price += node.price


@inline
def _pull(problem: Problem, plan: Plan, node: Record) -> float:
    """What its end costs until the next load, since a breach alone often shows no way down.

    A job that keeps breaking a rule may have to gain on all its lots, or enough to get ahead of a break:
    each of its steps is pulled. A machine or team that keeps overrunning may have to fill gaps that are
    hours earlier: its work is pulled by the minute, at its sentinel's rate, which favours no order.
    """
    progress, rate = plan.progress[node.job], plan.nodes[len(plan.order) + node.machine].pull
    pull = plan.ledger[0].pull_rate * progress.surcharge * progress.breaks_rule + rate * node.duration
    if node.team != NO_TEAM:
        pull += plan.nodes[team_head(problem, node.team)].pull * (node.until - node.start)
    return pull


@inline
def _penalty_price(plan: Plan, node: Record) -> float:
    """Only the last one to overrun a closing time decides by how much it is overrun."""
    ledger, later = plan.ledger[0], plan.nodes[node.next if node.team == NO_TEAM else node.team_next]
    price = ledger.overrun_rate * (node.overrun > 0 and later.overrun == 0)
    return (price + ledger.overwait_rate * (node.overwait > 0)) * (1 + plan.progress[node.job].surcharge)


@routine
def set_slack(problem: Problem, plan: Plan, first: int, last: int) -> None:
    """For those positions of a tidy plan: the latest start that makes no job cost much more."""
    for position in range(last - 1, first - 1, -1):
        node = plan.nodes[plan.order[position]]
        ends_lot = node.after >= len(plan.order)
        end = latest_completion(problem, plan, node.job) if ends_lot else plan.nodes[node.after].latest_start
        if is_timed_in_full(problem):
            end = min(end, latest_for_dependents(problem, plan, plan.order[position]))
        set_latest_start(problem, plan, node, end)
    plan.ledger[0].work += (last - first) >> 1


@inline
def set_latest_start(problem: Problem, plan: Plan, node: Record, end: int) -> int:
    """To end by then, within its window, and ahead of what follows on its machine. Returns the latest end."""
    following, machine = plan.nodes[node.next], problem.machines[node.machine]
    end = end if machine.pauses else min(end, problem.windows[node.window].closes)
    beside = machine.kind != UNIT and following.start < node.end
    lead = node.duration if beside else -setup_time(problem, node, following)
    end = min(end, following.latest_start + lead)
    node.latest_start = time_after(problem, machine, node.window, end, -node.duration)
    return end


@inline
def latest_for_dependents(problem: Problem, plan: Plan, operation: int) -> int:
    terms, latest = terms_of(problem, operation), NEVER
    for link in range(terms.first_dependent, terms.end_dependent):
        latest = min(latest, plan.nodes[problem.links[link]].latest_start)
    return latest


@inline
def latest_completion(problem: Problem, plan: Plan, index: int) -> int:
    job, progress = problem.jobs[index], plan.progress[index]
    if problem.summary[0].objective == FLOW_TIME and job.weight > 0:
        return progress.completion
    latest = min(job.due, plan.ledger[0].target)
    if progress.edge_penalty:
        latest = min(latest, progress.completion + progress.edge_slack - progress.delay)
    return max(progress.completion, latest)


@inline
def job_price(problem: Problem, plan: Plan, index: int) -> float:
    ledger, job, completion = plan.ledger[0], problem.jobs[index], plan.progress[index].completion
    late_rate = ledger.late_rate * (1 + plan.progress[index].surcharge)
    weighted = job.weight * ledger.flow_rate + job.late_weight * late_rate * (completion > job.due)
    weighted -= job.early_weight * ledger.early_rate * (completion < job.due)
    return weighted + ledger.excess_rate * (completion > ledger.target) + edge_price(plan.progress[index])


@inline
def transfer(plan: Plan, source: int, destination: int, amount: float) -> None:
    """Move `amount` from one chain of causes to another, up to where they meet."""
    nodes, count = plan.nodes, len(plan.order)
    steps = 0
    while source != destination and min(source, destination) < count and steps <= count:
        steps += 1
        if nodes[source].slot > nodes[destination].slot:
            nodes[source].price -= amount
            source = nodes[source].settled_cause
        else:
            nodes[destination].price += amount
            destination = nodes[destination].settled_cause
    plan.ledger[0].work += steps >> 2


@routine
def drop_later_causes(plan: Plan) -> None:
    """Where operations are settled out of slot order, an old cause and a new one could form a circle."""
    for index in range(plan.ledger[0].retimed):
        node = plan.nodes[plan.retimed[index]]
        if node.settled_cause < len(plan.order) and plan.nodes[node.settled_cause].slot > node.slot:
            transfer(plan, node.settled_cause, len(plan.order), node.price)
            node.settled_cause = len(plan.order)


@inline
def reprice_job(problem: Problem, plan: Plan, job: int) -> None:
    progress = plan.progress[job]
    old_last, new_last = plan.nodes[progress.settled_last], plan.nodes[progress.last]
    old, new = old_last.own_price, job_price(problem, plan, job)
    if old != 0:
        transfer(plan, progress.settled_last, progress.last, old)
    if new != old:
        transfer(plan, new_last.after, progress.last, new - old)
    old_last.own_price = 0.0
    new_last.own_price = new
