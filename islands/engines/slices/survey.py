"""A whole schedule with its times and prices, from which slices are cut."""

import numpy as np

from decode.chromosome import GENES, Chromosome
from decode.outlook import OUTLOOK, set_fenced_slack, set_outlook
from decode.plan import Plan
from decode.prices import load_priced
from decode.problem import NEVER, Array, Problem
from islands.engines.slices.rows import BEFORE, BEYOND, GOES_ON, ROW
from islands.engines.workload import spans

_BEFORE, _BEHIND = 1, 3  # rows a machine
_BLUR = 3.0  # mean durations


class Survey:
    """Prices follow the rates in the plan's ledger. The plan must be left alone while this is in use."""

    def __init__(self, problem: Problem, plan: Plan, genes: Chromosome) -> None:
        self._problem, self._plan, self._genes = problem, plan, genes
        load_priced(problem, plan, genes)
        order, size = genes.order, len(genes.order)
        self._outlook = np.zeros(size, OUTLOOK)
        set_outlook(problem, plan, self._outlook, _BLUR * float(problem.summary["mean_duration"][0]))
        self._position = np.full(len(plan.nodes), -1, np.int32)
        self._position[order] = np.arange(size)
        self._last_listed = np.maximum.reduceat(self._position[:size], problem.jobs["first_operation"])
        machines = plan.nodes["machine"][order].astype(np.min_scalar_type(len(problem.machines)))
        by_machine = np.argsort(machines, kind="stable")
        self._turns = machines[by_machine].astype(np.int64) * size + by_machine

    def rows(self, first: int, last: int, fence: int) -> Array:
        """The slice in which those positions are free. It must delay nothing from the `fence` on."""
        machines, order = len(self._problem.machines), self._genes.order
        low, high = max(0, first - _BEFORE * machines), min(fence, last + _BEHIND * machines)
        before, beyond = self._with_company(self._next_on_machines(low, -1)), self._next_on_machines(high, 0)
        positions = np.concatenate([before, np.arange(low, high), beyond])
        rows = np.zeros(len(positions), ROW)
        rows["operation"], rows["role"] = (
            order[positions],
            np.searchsorted([first, last, high], positions, "right"),
        )
        for name, genes in zip(GENES, self._genes.by_operation(), strict=False):
            rows[name] = genes[rows["operation"]]
        self._set_starts(rows, first, high)
        self._set_completions(rows, first, high)
        self._set_prices(rows, positions, first, high)
        self._set_slack(rows, positions, first, fence)
        return rows

    def _next_on_machines(self, position: int, step: int) -> Array:
        """The position of each machine's first operation from there on, or with -1 its last one before."""
        size, machines = len(self._turns), np.arange(len(self._problem.machines))
        places = np.searchsorted(self._turns, machines * size + position) + step
        turns = self._turns[places.clip(0, size - 1)]
        return np.sort(turns[(places >= 0) & (places < size) & (turns // size == machines)] % size)

    def _with_company(self, positions: Array) -> Array:
        """And those of the earlier lots that are still in the run or the cell when these start."""
        nodes, inside = self._plan.nodes, self._genes.order[positions]
        found, starts = [positions], nodes["start"][inside]
        while len(inside):
            inside = nodes["previous"][inside]
            stays = nodes["peak"][inside] > starts
            inside, starts = inside[stays], starts[stays]
            found.append(self._position[inside])
        return np.sort(np.concatenate(found))

    def _set_starts(self, rows: Array, first: int, high: int) -> None:
        problem, nodes, operations = self._problem, self._plan.nodes, rows["operation"]
        lot_step, cause = nodes["before"][operations], nodes["cause"][operations]
        waits_for_slice = (
            (first <= self._position[cause]) & (self._position[cause] < high) & (cause != lot_step)
        )
        is_set = (rows["role"] == BEFORE) | ((rows["role"] == BEYOND) & ~waits_for_slice)
        rows["ready"] = np.where(is_set, nodes["start"][operations], nodes["end"][lot_step])
        terms = problem.terms[problem.operations["terms"][operations]]
        counts = terms["end_awaited"].astype(int) - terms["first_awaited"]
        awaited = problem.links[spans(terms["first_awaited"].astype(int), counts)]
        ends = nodes["end"][awaited] * (self._position[awaited] < first)
        np.maximum.at(rows["awaited"], np.repeat(np.arange(len(rows)), counts), ends)

    def _set_completions(self, rows: Array, first: int, high: int) -> None:
        numbers, index = np.unique(self._problem.operations["job"][rows["operation"]], return_inverse=True)
        jobs = self._problem.jobs[numbers]
        all_theirs = spans(jobs["first_operation"], jobs["operations"])
        ends = self._plan.nodes["end"][all_theirs] * (self._position[all_theirs] < first)
        completed = np.maximum.reduceat(ends, jobs["operations"].cumsum() - jobs["operations"])
        rows["completed"] = np.where(self._last_listed[numbers] < high, completed, GOES_ON)[index]

    def _set_prices(self, rows: Array, positions: Array, first: int, high: int) -> None:
        """An edge has the part of an operation's price that the slice's own work does not account for."""
        nodes, operations = self._plan.nodes, rows["operation"]
        outlook, ends_here = self._outlook[operations], rows["completed"] != GOES_ON
        price = outlook["price"] - nodes["penalty_price"][operations] - outlook["own_price"] * ends_here
        to_lot = outlook["to_lot"] * (rows["role"] != BEYOND)
        for target, passed in (
            (nodes["before"][operations], to_lot),
            (outlook["other"], outlook["to_other"]),
        ):
            listed = self._position[target]
            inside = (first <= listed) & (listed < high)
            price -= np.bincount(np.searchsorted(positions, listed[inside]), passed[inside], len(rows))
        rows["price"] = price.clip(0) * (rows["role"] != BEFORE)

    def _set_slack(self, rows: Array, positions: Array, first: int, fence: int) -> None:
        """Work that lasts beyond the fence keeps its machine, or it might clash with another slice."""
        nodes, operations = self._plan.nodes, rows["operation"]
        following = self._genes.order[fence : fence + len(self._problem.machines)]
        time = int(nodes["start"][following].min(initial=NEVER))
        set_fenced_slack(self._problem, self._plan, self._outlook, first, fence, time)
        outlook, rows["end"] = self._outlook[operations], nodes["end"][operations]
        slack = np.where(rows["role"] == BEYOND, outlook["slack"], outlook["lot_slack"])
        rows["slack"], rows["stays"] = slack * (positions < fence), rows["end"] > time
