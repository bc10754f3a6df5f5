"""The textbook shop nearest to a problem, on which the methods for textbook shops can work.

It has the same operations, setups and shortest waits, in working time. Its machines are unit machines that
never close, and it has no teams, tools, stays, longest waits, components or pins. What those rules cost is
measured.
"""

import numpy as np

from decode.chromosome import Chromosome, plain_chromosome
from decode.deadlocks import fit_stays
from decode.decoder import decode, timed_nodes
from decode.nodes import new_nodes
from decode.problem import (
    LONG_AGO,
    NEVER,
    NO_TEAM,
    NO_TERMS,
    TERMS,
    UNIT,
    WINDOW,
    Array,
    Problem,
    never_closes,
    read_only,
)
from islands.engines.workload import new_clock, working_time

LIGHT = 0.08  # a `loss` up to which the relaxed shop is a good guide
NEGLIGIBLE = 0.002
FEW_ALTERNATIVES = 0.25  # the share of the operations whose other machines a method may overlook


class Relaxation:
    """With `fixed_machines`, each operation keeps only its fastest machine."""

    def __init__(self, problem: Problem, fixed_machines: bool = False) -> None:
        self._real, self._clock = problem, new_clock(problem)
        operations, self._options, self._choices = _kept_options(problem, fixed_machines)
        options = problem.options[self._options]
        options["duration"], options["team"], options["change"] = options["duration"].clip(1), NO_TEAM, 0
        machines, windows = self._open_machines()
        terms = self._shortest_waits()
        relaxed = problem._replace(
            operations=operations,
            options=options,
            machines=machines,
            windows=windows,
            jobs=self._jobs(),
            summary=_summary(problem, bool(terms["min_wait"].any())),
            teams=problem.teams[:0].copy(),
            terms=terms,
            links=problem.links[:0].copy(),
        )
        self.problem = read_only(relaxed)
        self._nodes = new_nodes(relaxed)
        self._turns_count = len(problem.teams) > 0

    def relaxed(self, genes: Chromosome) -> Chromosome:
        first = self._real.operations["first_option"]
        return Chromosome(genes.order.copy(), self._choices[first + genes.choice[: len(first)]])

    def real(self, genes: Chromosome, like: Chromosome | None = None) -> Chromosome:
        """An operation keeps its team in `like` if it keeps its machine."""
        real, count = plain_chromosome(self._real), len(genes.order)
        options = self._options[self.problem.operations["first_option"] + genes.choice]
        real.order[:], real.choice[:count] = genes.order, options - self._real.operations["first_option"]
        if self._turns_count:
            real.order[:] = genes.order[np.argsort(self.timed(genes)["start"][genes.order], kind="stable")]
            if like:
                np.copyto(
                    real.choice[:count], like.choice[:count], where=self.relaxed(like).choice == genes.choice
                )
        if self._real.summary["has_stays"][0]:
            fit_stays(self._real, new_nodes(self._real), real, True)
        return real

    def timed(self, genes: Chromosome) -> Array:
        """The nodes of a chromosome of the relaxed shop, until the next call."""
        decode(self.problem, self._nodes, genes)
        return self._nodes[: len(genes.order)]

    def completions(self, genes: Chromosome) -> Array:
        """Of the jobs, when a real chromosome is relaxed."""
        return np.maximum.reduceat(
            self.timed(self.relaxed(genes))["end"], self.problem.jobs["first_operation"]
        )

    def loss(self, genes: Chromosome) -> float:
        """How far a real schedule's completions move when it is relaxed, as a share of their flow times.

        Lateness counts too, where due times are rules.
        """
        jobs = self.problem.jobs
        real = np.maximum.reduceat(timed_nodes(self._real, genes)[0]["end"], jobs["first_operation"])
        real, relaxed = working_time(self._clock, real), self.completions(genes)
        late = 0 if self._real.summary["soft_dues"][0] else (real - jobs["due"]).clip(0)
        return float((np.abs(real - relaxed) + late).sum() / max(1.0, (real - jobs["ready"]).sum()))

    def _worked(self, times: Array) -> Array:
        return np.where(times == NEVER, NEVER, working_time(self._clock, times).round().astype(np.int64))

    def _open_machines(self) -> tuple[Array, Array]:
        real, machines = self._real, self._real.machines.copy()
        windows = np.zeros(len(machines), WINDOW)
        opens = np.maximum(real.windows["opens"][machines["first_window"]], machines["free"])
        windows["opens"], windows["closes"] = self._worked(opens), NEVER
        machines["first_window"] = machines["last_window"] = np.arange(len(machines))
        machines["kind"], machines["closes"], machines["pauses"], machines["free"] = UNIT, NEVER, 0, LONG_AGO
        machines["end_running"], machines["holds"], machines["setters"] = (
            machines["first_running"],
            0,
            NO_TEAM,
        )
        return machines, windows

    def _jobs(self) -> Array:
        jobs, real = self._real.jobs.copy(), self._real
        jobs["ready"] = np.maximum(
            jobs["ready"], real.terms["earliest"][real.operations["terms"][jobs["first_operation"]]]
        )
        jobs["ready"] = jobs["release"] = self._worked(jobs["ready"])
        jobs["due"], jobs["history_end"], jobs["early_weight"] = self._worked(jobs["due"]), 0, 0
        return jobs

    def _shortest_waits(self) -> Array:
        """A wait also passes while the shop is closed."""
        terms, last = np.array([NO_TERMS], TERMS).repeat(len(self._real.terms)), self._clock[-1]
        open_share = last["worked"] / last["time"] if last["worked"] else 1.0
        terms["min_wait"] = (self._real.terms["min_wait"] * open_share).round()
        return terms


def is_textbook(problem: Problem) -> bool:
    """Whether the relaxation would leave out nothing at all."""
    used, terms = problem.machines[np.unique(problem.options["machine"])], problem.terms
    return bool(
        ((used["kind"] == UNIT) & never_closes(used) & (used["family"] < 0)).all()
        and not (len(problem.teams) or len(problem.links) or problem.summary["has_overwait"][0])
        and not (terms["earliest"].any() or problem.summary["has_deferrals"][0])
        and (problem.summary["soft_dues"][0] or (problem.jobs["due"] == NEVER).all())
        and problem.options["duration"].min() > 0
    )


def _kept_options(problem: Problem, fixed_machines: bool) -> tuple[Array, Array, Array]:
    """The relaxed operations, each relaxed option's real one, and each real option's relaxed choice."""
    operations, count = problem.operations.copy(), len(problem.options)
    if fixed_machines:
        operations["first_option"], operations["options"] = np.arange(len(operations)), 1
        return operations, problem.operations["first_option"].copy(), np.zeros(count, np.int32)
    firsts = np.union1d([0], operations["first_option"])
    first_of = np.repeat(firsts, np.diff(firsts, append=count)).astype(np.int64)
    keys = first_of * len(problem.machines) + problem.options["machine"]
    _, fastest, pair = np.unique(keys, return_index=True, return_inverse=True)
    kept = np.sort(fastest)
    operations["first_option"] = np.searchsorted(kept, problem.operations["first_option"])
    ends = np.searchsorted(kept, problem.operations["first_option"] + problem.operations["options"])
    operations["options"] = ends - operations["first_option"]
    choices = np.searchsorted(kept, fastest[pair]) - np.searchsorted(kept, first_of)
    return operations, kept, choices.astype(np.int32)


def _summary(problem: Problem, has_waits: bool) -> Array:
    summary = problem.summary.copy()
    summary[["more_measures", "has_deferrals", "has_overwait", "pauses"]] = 0
    summary[["has_people", "has_setters", "has_stays", "earliness"]] = 0
    summary["more_rules"] = has_waits
    return summary
