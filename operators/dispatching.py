"""Building a chromosome by simulating the shop."""

from decode.chromosome import Chromosome
from decode.decoder import append, begin, time_last
from decode.deferrals import append_and_defer, may_defer
from decode.jit import inline, routine
from decode.nodes import option_of, terms_of
from decode.problem import MAKESPAN, NEVER, UNIT, Array, Problem
from operators.heap import pop, push, size
from operators.randomness import chance, uniform
from operators.scratch import VARIATIONS, Scratch, has_next_step

_TOGETHER_CHANCE = 0.3
_LONG_WAIT = 1.0  # x the mean duration
_SET_ASIDE = 2**30  # added to a count of awaited operations


@VARIATIONS.register("dispatch", "sequencing")
@routine
def dispatch(problem: Problem, scratch: Scratch, genes: Chromosome, stream: Array) -> None:
    """Simulate the shop: admit so many lots at a time by urgency, each step to where it ends first."""
    places = max(1, int(len(problem.machines) * 0.4 * 12.0 ** uniform(stream)))
    due_weight = 30.0 ** uniform(stream) * 0.02
    # Steps that are listed together keep their waits, but leave gaps on their machines that a full shop
    # cannot afford. Otherwise the waits are left to the search.
    together = (problem.summary[0].has_deferrals & problem.summary[0].has_overwait) != 0 and chance(
        stream, _TOGETHER_CHANCE
    )
    if problem.summary[0].more_rules:
        places = max(1, int(places * 0.25 ** uniform(stream)))
    _begin(problem, scratch, genes)
    arrived, position, now = 0, 0, 0.0
    while position < len(genes.order):
        if size(scratch.ready) + size(scratch.waiting) == 0:
            now = max(now, problem.jobs[problem.arrivals[arrived]].ready)
        while arrived < len(problem.jobs) and problem.jobs[problem.arrivals[arrived]].ready <= now:
            _queue_lots(problem, scratch, problem.arrivals[arrived], due_weight, stream)
            arrived += 1
        while size(scratch.ready) < places and size(scratch.waiting) > 0:
            _admit(problem, scratch, pop(scratch.waiting), now)
        if size(scratch.ready) == 0:
            continue
        now = max(now, scratch.ready[1].key)
        operation = genes.order[position] = pop(scratch.ready)
        genes.choice[operation] = _earliest_choice(problem, scratch.nodes, operation)
        if together:
            scratch.work[0] += 8 + append_and_defer(problem, scratch.nodes, genes, position)
        elif _must_wait_long(problem, scratch.nodes, genes, operation, now):
            push(scratch.ready, float(scratch.nodes[operation].start), operation)
            continue
        else:
            append(problem, scratch.nodes, genes, operation)
            scratch.work[0] += 10
        position += 1
        end = float(scratch.nodes[operation].end)
        if has_next_step(problem, operation):
            _admit(
                problem, scratch, operation + 1, -1.0 if together and may_defer(problem, operation) else end
            )
        terms = terms_of(problem, operation)
        for link in range(terms.first_dependent, terms.end_dependent):
            scratch.marks[problem.links[link]] -= 1
            if scratch.marks[problem.links[link]] == _SET_ASIDE:
                push(scratch.ready, end, problem.links[link])


@inline
def _must_wait_long(problem: Problem, nodes: Array, genes: Chromosome, operation: int, now: float) -> bool:
    """Listed now, one that waits for people or a pin would keep its machine idle until then."""
    if not problem.summary[0].more_rules:
        return False
    time_last(problem, nodes, operation, genes.choice[operation])
    return bool(nodes[operation].start > now + _LONG_WAIT * problem.summary[0].mean_duration)


@inline
def _begin(problem: Problem, scratch: Scratch, genes: Chromosome) -> None:
    """`marks` counts the operations that each one still waits for."""
    for operation in range(len(genes.order)):
        terms = terms_of(problem, operation)
        scratch.marks[operation] = terms.end_awaited - terms.first_awaited
        scratch.nodes[operation].deferral = 0
    for index in range(len(genes.order), len(genes.choice)):
        genes.choice[index] = 0
    begin(problem, scratch.nodes, genes)


@inline
def _admit(problem: Problem, scratch: Scratch, operation: int, time: float) -> None:
    if scratch.marks[operation] > 0:
        scratch.marks[operation] += _SET_ASIDE
    else:
        terms = terms_of(problem, operation)
        push(scratch.ready, time if time < 0 else max(time + terms.min_wait, terms.earliest), operation)


@inline
def _queue_lots(problem: Problem, scratch: Scratch, index: int, due_weight: float, stream: Array) -> None:
    job, summary = problem.jobs[index], problem.summary[0]
    work, last = 0.0, job.first_operation + job.operations - 1
    for operation in range(job.first_operation, last + 1):
        option = option_of(problem, operation, 0)
        work += option.duration * (1.0 if problem.machines[option.machine].kind == UNIT else 0.5)
    work *= 0.9 + 0.2 * uniform(stream)
    key = -work if summary.objective == MAKESPAN else work * summary.mean_weight / max(job.weight, 0.1)
    key += due_weight * (job.due if job.due != NEVER else 2.0**32)  # without one, behind all that have one
    if terms_of(problem, last).end_dependent > terms_of(problem, last).first_dependent:
        key -= 2.0**40  # a component goes first
    for operation in range(job.first_operation, last + 1):
        if problem.operations[operation].step == 0:
            push(scratch.waiting, key, operation)


@inline
def _earliest_choice(problem: Problem, nodes: Array, operation: int) -> int:
    """Counting the duration twice keeps work off slow machines that merely stand idle."""
    node, more_rules = nodes[operation], problem.summary[0].more_rules
    best, lowest = 0, NEVER
    for choice in range(problem.operations[operation].options):
        time_last(problem, nodes, operation, choice)
        cost = node.end + node.duration + (100 * node.overrun if more_rules else 0)
        if cost < lowest:
            best, lowest = choice, cost
    return best
