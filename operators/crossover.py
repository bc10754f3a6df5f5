"""Crossovers: the paper's seven, and two that mix schedules by time and by blending."""

from decode.chromosome import Chromosome
from decode.jit import inline, routine
from decode.problem import Array, Problem
from operators.bench import CROSSOVERS, Bench, completion, has_next_step, measure, measure_loads
from operators.construction import order_by_keys
from operators.randomness import below, chance, uniform


@CROSSOVERS.register("OMAC1", "crossover")
@routine
def omac1(
    problem: Problem, bench: Bench, mother: Chromosome, father: Chromosome, child: Chromosome, stream: Array
) -> None:
    """The mother's order; random operations take the father's machines."""
    for operation in range(len(child.order)):
        bench.marks[operation] = chance(stream, 0.5)
    _take_machines(bench, father, child, True)


@CROSSOVERS.register("OMAC2", "crossover")
@routine
def omac2(
    problem: Problem, bench: Bench, mother: Chromosome, father: Chromosome, child: Chromosome, stream: Array
) -> None:
    """The mother's order; operations on her most loaded machines take the father's."""
    measure_loads(problem, bench, mother)
    threshold = 0
    for _ in range(2):
        threshold = max(threshold, bench.loads[bench.nodes[below(stream, len(child.order))].machine])
    for operation in range(len(child.order)):
        bench.marks[operation] = bench.loads[bench.nodes[operation].machine] >= threshold
    _take_machines(bench, father, child, True)


@CROSSOVERS.register("OMAC3", "crossover")
@routine
def omac3(
    problem: Problem, bench: Bench, mother: Chromosome, father: Chromosome, child: Chromosome, stream: Array
) -> None:
    """The mother's order; the jobs that she completes last take the father's machines."""
    measure(problem, bench, mother)
    threshold = completion(problem, bench, below(stream, len(problem.jobs)))
    for job in range(len(problem.jobs)):
        _mark_job(problem, bench, job, completion(problem, bench, job) >= threshold)
    _take_machines(bench, father, child, True)


@CROSSOVERS.register("JLOSC1", "crossover")
@routine
def jlosc1(
    problem: Problem, bench: Bench, mother: Chromosome, father: Chromosome, child: Chromosome, stream: Array
) -> None:
    """Random jobs keep their places; the others follow the father's order."""
    for job in range(len(problem.jobs)):
        _mark_job(problem, bench, job, chance(stream, 0.5))
    _refill_unmarked(bench, father, child)


@CROSSOVERS.register("JLOSC2", "crossover")
@routine
def jlosc2(
    problem: Problem, bench: Bench, mother: Chromosome, father: Chromosome, child: Chromosome, stream: Array
) -> None:
    """The jobs that the mother completes first keep their places; the others follow the father's order."""
    measure(problem, bench, mother)
    threshold = completion(problem, bench, below(stream, len(problem.jobs)))
    for job in range(len(problem.jobs)):
        _mark_job(problem, bench, job, completion(problem, bench, job) <= threshold)
    _refill_unmarked(bench, father, child)


@CROSSOVERS.register("SLOSC1", "crossover")
@routine
def slosc1(
    problem: Problem, bench: Bench, mother: Chromosome, father: Chromosome, child: Chromosome, stream: Array
) -> None:
    """Random lots keep their places; the others follow the father's order."""
    for operation in range(len(child.order)):
        first = problem.operations[operation].step == 0
        bench.marks[operation] = chance(stream, 0.5) if first else bench.marks[operation - 1]
    _refill_unmarked(bench, father, child)


@CROSSOVERS.register("SLOSC2", "crossover")
@routine
def slosc2(
    problem: Problem, bench: Bench, mother: Chromosome, father: Chromosome, child: Chromosome, stream: Array
) -> None:
    """The lots that the mother completes first keep their places; the others follow the father's order."""
    measure(problem, bench, mother)
    threshold = completion(problem, bench, below(stream, len(problem.jobs)))
    for operation in range(len(child.order) - 1, -1, -1):
        if has_next_step(problem, operation):
            bench.marks[operation] = bench.marks[operation + 1]
        else:
            bench.marks[operation] = bench.nodes[operation].end <= threshold
    _refill_unmarked(bench, father, child)


@CROSSOVERS.register("time_span", "crossover")
@routine
def time_span(
    problem: Problem, bench: Bench, mother: Chromosome, father: Chromosome, child: Chromosome, stream: Array
) -> None:
    """A stretch of the mother's schedule is redone in the father's order, on his machines."""
    count = len(child.order)
    length = 1 + int(count * (0.25 + 0.4 * uniform(stream)))
    first = min(max(0, below(stream, count + length) - length), count - length)
    for position in range(count):
        bench.marks[mother.order[position]] = not first <= position < first + length
    _refill_unmarked(bench, father, child)
    _take_machines(bench, father, child, False)


@CROSSOVERS.register("relink", "crossover")
@routine
def relink(
    problem: Problem, bench: Bench, mother: Chromosome, father: Chromosome, child: Chromosome, stream: Array
) -> None:
    """A point on the path from mother to father: every order and machine that they agree on is kept."""
    share = 0.3 + 0.3 * uniform(stream)
    for position in range(len(child.order)):
        bench.keys[mother.order[position]] = (1 - share) * position
    for position in range(len(child.order)):
        bench.keys[father.order[position]] += share * position
    order_by_keys(problem, bench, child)
    for job in range(len(problem.jobs)):
        _mark_job(problem, bench, job, chance(stream, share))
    _take_machines(bench, father, child, True)


@inline
def _mark_job(problem: Problem, bench: Bench, index: int, marked: bool) -> None:
    job = problem.jobs[index]
    for operation in range(job.first_operation, job.first_operation + job.steps * job.lots):
        bench.marks[operation] = marked


@inline
def _take_machines(bench: Bench, father: Chromosome, child: Chromosome, marked: bool) -> None:
    for operation in range(len(child.order)):
        if bench.marks[operation] == marked:
            child.choice[operation] = father.choice[operation]


@inline
def _refill_unmarked(bench: Bench, father: Chromosome, child: Chromosome) -> None:
    """Give the positions of the unmarked operations to the same operations, in the father's order."""
    position = 0
    for operation in father.order:
        if not bench.marks[operation]:
            while bench.marks[child.order[position]]:
                position += 1
            child.order[position] = operation
            position += 1
