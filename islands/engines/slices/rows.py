"""Schedules as tables, with a row for each operation in the order of the chromosome."""

import numpy as np

from decode.chromosome import GENES, Chromosome, choice_length
from decode.problem import Array, Problem, operation_count, record

GENE = record(operation="i4", choice="i4", deferral="i4", arrival="i4")

# In a slice only FREE rows may move. BEFORE is the work that they follow, and BEHIND the work that follows
# them, which shows what a change costs nearby. BEYOND is each machine's next operation after that.
BEFORE, FREE, BEHIND, BEYOND = range(4)
GOES_ON = -1

ROW = record(
    operation="i4",
    choice="i4",
    deferral="i4",
    arrival="i4",
    role="i2",
    stays="i2",  # whether it keeps its machine
    ready="i8",  # when its lot's previous step ends; for BEFORE and BEYOND, when it may start
    awaited="i8",  # when the jobs that it comes after end, as far as they lie ahead of the slice
    completed="i8",  # when its job's operations ahead of the slice end; GOES_ON if some come after it
    # Its edge: see decode.edges.
    end="i8",
    slack="i8",
    price="f4",
)


def gene_rows(genes: Chromosome, listed: Array) -> Array:
    """Of those operations."""
    rows = np.zeros(len(listed), GENE)
    rows["operation"] = listed
    for name, column in zip(GENES, genes.by_operation(), strict=False):
        rows[name] = column[listed]
    return rows


def write_rows(genes: Chromosome, first: int, rows: Array) -> None:
    """Put them into the chromosome, from that position on."""
    genes.order[first : first + len(rows)] = rows["operation"]
    for name, column in zip(GENES, genes.by_operation(), strict=False):
        column[rows["operation"]] = rows[name]


def whole_chromosome(problem: Problem, rows: Array) -> Chromosome:
    """Raises ValueError unless the rows are a schedule of the whole problem."""
    check_rows(problem, rows, np.arange(operation_count(problem)))
    genes = Chromosome(np.zeros(len(rows), np.int32), np.zeros(choice_length(problem), np.int32))
    write_rows(genes, 0, rows)
    return genes


def check_rows(problem: Problem, rows: Array, expected: Array | None = None) -> None:
    """Raises ValueError unless kernels may be given these rows, and they list the `expected` operations."""
    places = np.argsort(rows["operation"])
    numbers = rows["operation"][places]
    if expected is not None and not np.array_equal(numbers, np.sort(expected)):
        raise ValueError("it lists other operations than it should")
    if not (
        len(rows) and numbers[0] >= 0 and numbers[-1] < operation_count(problem) and np.diff(numbers).all()
    ):
        raise ValueError("it lists operations twice, or ones that do not exist")
    operations, choices = problem.operations[numbers], rows["choice"][places]
    follows = (np.diff(numbers) == 1) & (operations["step"][1:] > 0)
    if (np.diff(places)[follows] < 0).any() or ((choices < 0) | (choices >= operations["options"])).any():
        raise ValueError("it has a lot's steps out of order, or a machine that does not exist")
