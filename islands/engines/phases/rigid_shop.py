"""A shop whose jobs never wait, as rigid pieces and the offsets at which two of them clash."""

import numpy as np

from decode.chromosome import Chromosome, plain_chromosome
from decode.problem import NEVER, UNIT, Array, Problem, never_closes
from operators.no_wait import CLASH, PIECE, RigidShop

_MOST_PAIRS = 6_000_000  # of jobs, and of operations on one machine
_BROKEN_DUE = 20  # what a unit of lateness costs where due dates are rules, x all other rates of a job


def is_rigid(problem: Problem) -> bool:
    """Whether each job is one lot with exact waits, on one plain unit machine a step, and nothing more."""
    jobs, summary, operations = problem.jobs, problem.summary[0], problem.operations
    if not summary["has_deferrals"] or len(problem.options) > len(operations) or (jobs["lots"] > 1).any():
        return False
    terms, machines = problem.terms[operations["terms"]], problem.machines[problem.options["machine"]]
    return bool(
        ((terms["min_wait"] == terms["max_wait"]) | (operations["step"] == 0)).all()
        and (terms["latest"] == NEVER).all()
        and (terms["earliest"] <= jobs["ready"][operations["job"]]).all()
        and ((machines["kind"] == UNIT) & never_closes(machines) & (machines["family"] < 0)).all()
        and not (len(problem.teams) or len(problem.links) or summary["has_stays"] or summary["earliness"])
        and not (problem.setups.any() or problem.options["same_setup"].any())
        and problem.options["duration"].min() > 0
        and 1 < len(jobs) ** 2 <= _MOST_PAIRS
        and (np.bincount(problem.options["machine"]) ** 2).sum() <= _MOST_PAIRS
        and offsets(problem).max() + problem.options["duration"].max() < 2**31
    )


def offsets(problem: Problem) -> Array:
    """When each operation starts, from the start of its job."""
    operations, durations = problem.operations, _options(problem)["duration"].astype(np.int64)
    starts = np.cumsum(durations + problem.terms["min_wait"][operations["terms"]]) - durations
    return np.asarray(starts - starts[problem.jobs["first_operation"][operations["job"]]])


def new_rigid_shop(problem: Problem) -> RigidShop:
    jobs, summary, options = problem.jobs, problem.summary[0], _options(problem)
    starts, firsts = offsets(problem), problem.jobs["first_operation"]
    opens = problem.windows["opens"][problem.machines["first_window"][options["machine"]]]
    pieces = np.zeros(len(jobs), PIECE)
    pieces["ready"] = np.maximum(jobs["ready"], np.maximum.reduceat(opens - starts, firsts))
    pieces["length"], pieces["due"] = np.maximum.reduceat(starts + options["duration"], firsts), jobs["due"]
    pieces["flow_rate"] = float(summary["flow_time"]) * jobs["weight"]
    pieces["late_cost"] = float(summary["late_jobs"]) * jobs["weight"]
    broken = _BROKEN_DUE * float(summary["flow_time"] + summary["makespan"])
    pieces["late_rate"] = (float(summary["tardiness"]) if summary["soft_dues"] else broken) * jobs[
        "late_weight"
    ]
    first_clash, clashes = _clashes(problem, starts)
    in_line = _is_flow_shop(problem, first_clash)
    only_makespan = not pieces["flow_rate"].any() and (jobs["due"] == NEVER).all()
    is_tour = in_line and only_makespan and np.ptp(pieces["ready"]) == 0
    reach = 0 if in_line else int(pieces["length"].max())
    return RigidShop(pieces, first_clash, clashes, float(summary["makespan"]), reach, bool(is_tour))


def to_chromosome(problem: Problem, line: Array) -> Chromosome:
    """Deferrals put every operation at its time."""
    genes, job_starts = plain_chromosome(problem), np.zeros(len(problem.jobs), np.int64)
    job_starts[line["job"][1:]] = line["start"][1:]
    starts = job_starts[problem.operations["job"]] + offsets(problem)
    genes.order[:], genes.by_operation()[1] = np.argsort(starts, kind="stable"), np.minimum(starts, 2**31 - 1)
    return genes


def _options(problem: Problem) -> Array:
    return problem.options[problem.operations["first_option"]]


def _is_flow_shop(problem: Problem, first_clash: Array) -> bool:
    """One route, and no job can slip past another."""
    steps, counts = problem.jobs["operations"], np.diff(first_clash)
    if (steps != steps[0]).any() or counts.max() > 1 or problem.terms["min_wait"].any():
        return False
    routes = _options(problem)["machine"].reshape(len(steps), -1)
    return bool((routes == routes[0]).all() and len(np.unique(routes[0])) == steps[0])


def _clashes(problem: Problem, starts: Array) -> tuple[Array, Array]:
    """For each pair of jobs, its spans in order, with those that overlap made one."""
    options, job, count = _options(problem), problem.operations["job"].astype(np.int64), len(problem.jobs)
    ends, parts = starts + options["duration"], []
    for machine in np.unique(options["machine"]):
        here = np.flatnonzero(options["machine"] == machine)
        one, other = np.repeat(here, len(here)), np.tile(here, len(here))
        # With the pair in the upper bits, one sort and one running maximum serve all pairs.
        base = ((job[one] * count + job[other]) << 33) + 2**32
        spans = np.stack([base + starts[one] - ends[other], base + ends[one] - starts[other]])
        parts.append(spans[:, job[one] != job[other]])
    lows, highs = np.concatenate(parts, axis=1)
    order = np.argsort(lows)
    lows, highs = lows[order], highs[order]
    begins = np.flatnonzero(lows >= np.append(0, np.maximum.accumulate(highs)[:-1])[: len(lows)])
    clashes, pairs = np.zeros(len(begins), CLASH), lows[begins] >> 33
    clashes["low"] = lows[begins] - (pairs << 33) - 2**32
    clashes["high"] = np.maximum.reduceat(highs, begins) - (pairs << 33) - 2**32
    return np.searchsorted(pairs, np.arange(count**2 + 1)).astype(np.uint32), clashes
