"""The problem that a slice's rows stand for."""

import numpy as np

from decode.chromosome import GENES, Chromosome, choice_length
from decode.plan import Plan, new_plan
from decode.prices import load_priced
from decode.problem import NEVER, Array, Problem, read_only, without_successors
from islands.engines.slices.rows import BEFORE, BEHIND, BEYOND, FREE, check_rows, gene_rows, write_rows
from islands.engines.workload import spans

_PENALTY = 2000  # x the mean weight: beyond its slack, a delay spreads to all later work


class Part:
    """`problem` shares the whole's machines and options. `positions` are those of `genes` that may move.

    A job that ends in the slice stays a job. Of any other, each lot's steps there are a job with an edge.
    """

    def __init__(self, whole: Problem, rows: Array) -> None:
        """Raises ValueError if the rows are garbled."""
        check_rows(whole, rows)
        if (
            (np.diff(rows["role"]) < 0).any()
            or FREE not in rows["role"]
            or not np.isin(rows["stays"], (0, 1)).all()
        ):
            raise ValueError("it is no slice")
        apart = (rows["role"] == BEFORE) | (rows["role"] == BEYOND)
        numbering = np.lexsort((rows["operation"], apart))
        self._rows, self._apart = rows[numbering], apart[numbering]
        self.positions = tuple(np.searchsorted(rows["role"], [FREE, BEHIND]).tolist())
        columns = GENES[: choice_length(whole) // len(whole.operations)]
        choice = np.concatenate([self._rows[name] for name in columns])
        self.genes = Chromosome(np.argsort(numbering).astype(np.int32), choice)
        operations = whole.operations[self._rows["operation"]]
        self._skipped = (
            self._rows["choice"] * self._rows["stays"]
        )  # options, by one that has only its own left
        operations["first_option"] += self._skipped
        operations["options"][self._rows["stays"] > 0] = 1
        choice[: len(rows)] -= self._skipped
        jobs = self._regroup(whole, operations)
        terms, links = self._terms(whole, operations, jobs)
        summary, arrivals = whole.summary.copy(), np.argsort(jobs["ready"], kind="stable").astype(np.int32)
        summary["more_rules"] |= len(terms) > 1
        own = {"operations": operations, "jobs": jobs, "arrivals": arrivals, "terms": terms, "links": links}
        self.problem = read_only(
            whole._replace(summary=summary, running=without_successors(whole.running), **own)
        )

    def new_plan(self) -> Plan:
        """With the edges of its jobs."""
        plan, rows, problem = new_plan(self.problem), self._rows, self.problem
        progress, firsts = plan.progress, problem.jobs["first_operation"]
        load_priced(problem, plan, self.genes)
        last = progress["last"]
        # What the rows leave out may shift a time, and that must cost nothing.
        progress["edge"], progress["edge_slack"] = plan.nodes["end"][last], rows["slack"][last]
        progress["edge_price"] = np.add.reduceat(rows["price"], firsts)
        progress["edge_penalty"] = _PENALTY * problem.summary["mean_weight"] * (rows["role"][last] != BEFORE)
        return plan

    def free_rows(self, genes: Chromosome) -> Array:
        """The genes that may move, numbered as in the whole."""
        rows = gene_rows(genes, genes.order[slice(*self.positions)])
        rows["choice"] += self._skipped[rows["operation"]]
        rows["operation"] = self._rows["operation"][rows["operation"]]
        return rows

    def with_free_rows(self, rows: Array) -> Chromosome:
        """The inverse of `free_rows`."""
        genes, rows = self.genes.copy(), rows.copy()
        rows["operation"] = np.searchsorted(self._rows["operation"][~self._apart], rows["operation"])
        rows["choice"] -= self._skipped[rows["operation"]]
        write_rows(genes, self.positions[0], rows)
        return genes

    def _regroup(self, whole: Problem, operations: Array) -> Array:
        """Returns the jobs, and gives the operations their places in them."""
        rows, index = self._rows, np.arange(len(operations))
        begins_lot = self._apart | (operations["step"] == 0) | (np.diff(rows["operation"], prepend=-2) != 1)
        ends_here = (rows["completed"] >= 0) & ~self._apart
        begins_job = begins_lot & (~ends_here | (np.diff(operations["job"].astype(int), prepend=-1) != 0))
        lots, firsts = np.flatnonzero(begins_lot), np.flatnonzero(begins_job)
        jobs, lot = whole.jobs[operations["job"][firsts]], begins_lot.cumsum() - 1
        operations["job"], operations["step"] = begins_job.cumsum() - 1, index - lots[lot]
        operations["steps_left"] = np.append(lots[1:], len(index))[lot] - 1 - index
        jobs["first_operation"], jobs["operations"] = firsts, np.diff(firsts, append=len(index))
        jobs["lots"] = np.add.reduceat(begins_lot, firsts, dtype=int)
        jobs["ready"] = np.minimum.reduceat(np.where(begins_lot, rows["ready"], NEVER), firsts)
        if whole.summary["has_people"][0] and len(before := np.flatnonzero(rows["role"] == BEFORE)):
            # People would seem free in the time ahead of the rows.
            known = np.quantile(rows["ready"][before], 0.5, method="lower")
            jobs["ready"] = np.where(self._apart[firsts], jobs["ready"], np.maximum(jobs["ready"], known))
        jobs["history_end"] = np.maximum(jobs["history_end"], rows["completed"][firsts])
        for name, nothing in (
            ("weight", 0),
            ("late_weight", 0),
            ("early_weight", 0),
            ("history_end", 0),
            ("due", NEVER),
        ):
            jobs[name][~ends_here[firsts]] = nothing
        return jobs

    def _terms(self, whole: Problem, operations: Array, jobs: Array) -> tuple[Array, Array]:
        """A lot's first step here counts its waits from when its job is ready, as it does after history."""
        rows = self._rows
        lag = (rows["ready"] - jobs["ready"][operations["job"]]) * (operations["step"] == 0)
        bound = np.flatnonzero(((operations["terms"] > 0) | (lag > 0)) & ~self._apart)
        terms, lag = whole.terms[operations["terms"][bound]], lag[bound]
        earliest = np.maximum(rows["awaited"][bound], (rows["ready"][bound] + terms["min_wait"]) * (lag != 0))
        terms["earliest"] = np.maximum(terms["earliest"], earliest)
        terms["min_wait"] *= lag == 0
        terms["max_wait"] += lag * (terms["max_wait"] != NEVER)
        terms["may_defer"] *= operations["steps_left"][bound] > 0
        terms["ends_stay"], terms["held_on"] = 0, -1
        operations["terms"] = 0
        operations["terms"][bound] = 1 + np.arange(len(bound))
        links = self._links(whole, terms)
        return np.concatenate([whole.terms[:1], terms]), links

    def _links(self, whole: Problem, terms: Array) -> Array:
        """Those within the slice. It points the terms to them."""
        inside, links = self._rows["operation"][~self._apart], np.zeros(0, np.uint32)
        for first, end in (("first_awaited", "end_awaited"), ("first_dependent", "end_dependent")):
            counts = terms[end].astype(int) - terms[first]
            others = whole.links[spans(terms[first].astype(int), counts)]
            places = np.searchsorted(inside, others).clip(max=len(inside) - 1)
            kept = inside[places] == others
            bounds = len(links) + np.append(0, kept.cumsum())[np.append(0, counts.cumsum())]
            terms[first], terms[end] = bounds[:-1], bounds[1:]
            links = np.append(links, places[kept].astype(np.uint32))
        return links
