"""Crossovers: the paper's seven, and two that mix schedules by time and by blending."""

from decode.chromosome import Chromosome
from decode.jit import inline, routine
from decode.problem import Array, Problem
from operators.construction import order_by_keys
from operators.randomness import below, chance, uniform
from operators.scratch import CROSSOVERS, Parents, Scratch, completion, has_next_step, measure, measure_loads


@CROSSOVERS.register("OMAC1", "crossover")
@routine
def omac1(problem: Problem, scratch: Scratch, parents: Parents, child: Chromosome, stream: Array) -> None:
    """The mother's order; random operations take the father's machines."""
    for operation in range(len(child.order)):
        scratch.marks[operation] = chance(stream, 0.5)
    _take_machines(scratch, parents.father, child, True)


@CROSSOVERS.register("OMAC2", "crossover")
@routine
def omac2(problem: Problem, scratch: Scratch, parents: Parents, child: Chromosome, stream: Array) -> None:
    """The mother's order; operations on her most loaded machines take the father's."""
    measure_loads(problem, scratch, parents.mother)
    threshold = 0
    for _ in range(2):
        threshold = max(threshold, scratch.loads[scratch.nodes[below(stream, len(child.order))].machine])
    for operation in range(len(child.order)):
        scratch.marks[operation] = scratch.loads[scratch.nodes[operation].machine] >= threshold
    _take_machines(scratch, parents.father, child, True)


@CROSSOVERS.register("OMAC3", "crossover")
@routine
def omac3(problem: Problem, scratch: Scratch, parents: Parents, child: Chromosome, stream: Array) -> None:
    """The mother's order; the jobs that she completes last take the father's machines."""
    threshold = _random_completion(problem, scratch, parents.mother, stream)
    for job in range(len(problem.jobs)):
        _mark_job(problem, scratch, job, completion(problem, scratch, job) >= threshold)
    _take_machines(scratch, parents.father, child, True)


@CROSSOVERS.register("JLOSC1", "crossover")
@routine
def jlosc1(problem: Problem, scratch: Scratch, parents: Parents, child: Chromosome, stream: Array) -> None:
    """Random jobs keep their places; the others follow the father's order."""
    for job in range(len(problem.jobs)):
        _mark_job(problem, scratch, job, chance(stream, 0.5))
    _refill_unmarked(scratch, parents.father, child)


@CROSSOVERS.register("JLOSC2", "crossover")
@routine
def jlosc2(problem: Problem, scratch: Scratch, parents: Parents, child: Chromosome, stream: Array) -> None:
    """The jobs that the mother completes first keep their places; the others follow the father's order."""
    threshold = _random_completion(problem, scratch, parents.mother, stream)
    for job in range(len(problem.jobs)):
        _mark_job(problem, scratch, job, completion(problem, scratch, job) <= threshold)
    _refill_unmarked(scratch, parents.father, child)


@CROSSOVERS.register("SLOSC1", "crossover")
@routine
def slosc1(problem: Problem, scratch: Scratch, parents: Parents, child: Chromosome, stream: Array) -> None:
    """Random lots keep their places; the others follow the father's order."""
    for operation in range(len(child.order)):
        first = problem.operations[operation].step == 0
        scratch.marks[operation] = chance(stream, 0.5) if first else scratch.marks[operation - 1]
    _refill_unmarked(scratch, parents.father, child)


@CROSSOVERS.register("SLOSC2", "crossover")
@routine
def slosc2(problem: Problem, scratch: Scratch, parents: Parents, child: Chromosome, stream: Array) -> None:
    """The lots that the mother completes first keep their places; the others follow the father's order."""
    threshold = _random_completion(problem, scratch, parents.mother, stream)
    for operation in range(len(child.order) - 1, -1, -1):
        if has_next_step(problem, operation):
            scratch.marks[operation] = scratch.marks[operation + 1]
        else:
            scratch.marks[operation] = scratch.nodes[operation].end <= threshold
    _refill_unmarked(scratch, parents.father, child)


@CROSSOVERS.register("time_span", "crossover")
@routine
def time_span(problem: Problem, scratch: Scratch, parents: Parents, child: Chromosome, stream: Array) -> None:
    """A stretch of the mother's schedule is redone in the father's order, on his machines."""
    count = len(child.order)
    length = 1 + int(count * (0.25 + 0.4 * uniform(stream)))
    first = min(max(0, below(stream, count + length) - length), count - length)
    for position in range(count):
        scratch.marks[parents.mother.order[position]] = not first <= position < first + length
    _refill_unmarked(scratch, parents.father, child)
    _take_machines(scratch, parents.father, child, False)


@CROSSOVERS.register("relink", "crossover")
@routine
def relink(problem: Problem, scratch: Scratch, parents: Parents, child: Chromosome, stream: Array) -> None:
    """A point on the path from mother to father: every order and machine that they agree on is kept."""
    share = 0.3 + 0.3 * uniform(stream)
    for position in range(len(child.order)):
        scratch.keys[parents.mother.order[position]] = (1 - share) * position
    for position in range(len(child.order)):
        scratch.keys[parents.father.order[position]] += share * position
    order_by_keys(problem, scratch, child)
    for job in range(len(problem.jobs)):
        _mark_job(problem, scratch, job, chance(stream, share))
    _take_machines(scratch, parents.father, child, True)


@inline
def _random_completion(problem: Problem, scratch: Scratch, genes: Chromosome, stream: Array) -> int:
    measure(problem, scratch, genes)
    return completion(problem, scratch, below(stream, len(problem.jobs)))


@inline
def _mark_job(problem: Problem, scratch: Scratch, index: int, marked: bool) -> None:
    job = problem.jobs[index]
    for operation in range(job.first_operation, job.first_operation + job.operations):
        scratch.marks[operation] = marked


@inline
def _take_machines(scratch: Scratch, father: Chromosome, child: Chromosome, marked: bool) -> None:
    for operation in range(len(child.order)):
        if scratch.marks[operation] == marked:
            child.choice[operation] = father.choice[operation]


@inline
def _refill_unmarked(scratch: Scratch, father: Chromosome, child: Chromosome) -> None:
    """Give the positions of the unmarked operations to the same operations, in the father's order."""
    position = 0
    for operation in father.order:
        if not scratch.marks[operation]:
            while scratch.marks[child.order[position]]:
                position += 1
            child.order[position] = operation
            position += 1
