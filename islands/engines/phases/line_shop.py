"""A shop seen as its main lines: each lot's longest step, with its other steps as a head and a tail."""

import numpy as np

from decode.chromosome import Chromosome
from decode.problem import NEVER, Array, Problem
from islands.engines.relaxation import Relaxation
from islands.engines.workload import machine_loads, spans, work_centres
from operators.lines.shop import INELIGIBLE, LOT, PLACE, RATES, TASK, Lines

_MOST_PLACES = 1_000_000  # lots x lines
_MAIN_SHARE = 0.5  # of all work
_BROKEN_DUE = 20  # what a unit of lateness costs where due times are rules, x all other rates of a lot


def main_steps(problem: Problem) -> Array | None:
    """Each lot's one step on the busiest lines, if those have most of the work."""
    operations, options = problem.operations, problem.options
    fastest, lots = options[operations["first_option"]], np.count_nonzero(operations["step"] == 0)
    main = np.arange(len(operations))
    if lots < len(operations):
        main = main[work_centres(problem, machine_loads(problem))[fastest["machine"]] == 0]
    once_each = len(main) == lots == len(np.unique(main - operations["step"][main]))
    most_work = fastest["duration"][main].sum() >= _MAIN_SHARE * fastest["duration"].sum()
    return main if once_each and most_work and 2 < lots <= _MOST_PLACES // len(problem.machines) else None


class LineShop:
    """Sequences list each line's lots and then -1. Chromosomes are those of the real problem."""

    def __init__(self, relaxation: Relaxation, main: Array) -> None:
        self._relaxation, self._main = relaxation, main
        problem, operations = relaxation.problem, relaxation.problem.operations
        self._lot = np.cumsum(operations["step"] == 0) - 1
        durations = problem.options["duration"][operations["first_option"]].astype(np.int64)
        ends = np.cumsum(durations + problem.terms["min_wait"][operations["terms"]])
        self._offsets = (ends - durations) - (ends - durations)[main][self._lot]  # from the main step's start
        counts = operations["options"][main]
        lots = np.repeat(np.arange(len(main)), counts)
        numbers = spans(operations["first_option"][main], counts)
        self._machines, lines = np.unique(problem.options["machine"][numbers], return_inverse=True)
        self._options = np.zeros((len(self._machines), len(main)), np.int32)
        self._options[lines, lots] = numbers
        heads = -self._offsets[main - operations["step"][main]]
        tails = ends[main + operations["steps_left"][main]] - ends[main]
        machines = problem.machines[self._machines]
        places = np.zeros((len(machines), len(main) + 2), PLACE)
        places["lot"][:, 0], places["end"][:, 0] = (
            len(main),
            problem.windows["opens"][machines["first_window"]],
        )
        self.arrays = Lines(
            lots=np.concatenate([_lots(problem, main, heads, tails), np.zeros(1, LOT)]),
            tasks=_tasks(problem, main, machines, (lines, lots), problem.options[numbers]),
            setups=problem.setups,
            places=places,
            sizes=np.zeros(len(machines), np.int64),
            rates=np.zeros(1, RATES),
            spare=np.zeros((2, len(main)), np.int32),
        )

    def sequences(self, genes: Chromosome) -> Array:
        relaxed, problem = self._relaxation.relaxed(genes), self._relaxation.problem
        steps = relaxed.order[np.isin(relaxed.order, self._main)]
        machines = problem.options["machine"][
            problem.operations["first_option"][steps] + relaxed.choice[steps]
        ]
        order = np.argsort(np.concatenate([machines, self._machines]), kind="stable")
        return np.concatenate([self._lot[steps], np.full(len(self._machines), -1)])[order].astype(np.int32)

    def chromosome(self, sequences: Array, like: Chromosome) -> Chromosome:
        """The other steps keep the machines that they have in `like`, and follow their main step's time."""
        relaxation, lots = self._relaxation, sequences[sequences >= 0]
        genes, steps = relaxation.relaxed(like), self._main[lots]
        options = self._options[np.cumsum(sequences < 0)[sequences >= 0], lots]
        genes.choice[steps] = options - relaxation.problem.operations["first_option"][steps]
        turns = np.argsort(lots)
        genes.order[:] = np.argsort(turns[self._lot], kind="stable")
        if len(lots) < len(genes.order):
            starts = self._starts(lots, options, np.cumsum(sequences < 0)[sequences >= 0])
            genes.order[:] = np.argsort(starts[turns][self._lot] + self._offsets, kind="stable")
        return relaxation.real(genes, like)

    def _starts(self, lots: Array, options: Array, lines: Array) -> Array:
        """Roughly: they only decide the turns of the other steps."""
        durations = self._relaxation.problem.options["duration"][options].astype(np.int64)
        before = durations.cumsum() - durations
        far = lines * (before[-1] + self.arrays.lots["ready"].max() + 1)
        return np.maximum.accumulate(self.arrays.lots["ready"][lots] - before + far) + before - far


def _tasks(
    problem: Problem, main: Array, machines: Array, where: tuple[Array, Array], options: Array
) -> Array:
    tasks = np.zeros((len(machines), len(main) + 1), TASK)
    tasks["duration"][:, :-1], tasks["family"][:, :-1] = INELIGIBLE, problem.operations["family"][main]
    for name in ("duration", "setup_row", "setup_column", "same_setup"):
        tasks[name][where] = options[name]
    tasks["family"][:, -1], tasks["setup_row"][:, -1] = machines["family"], machines["setup_row"]
    return tasks


def _lots(problem: Problem, main: Array, heads: Array, tails: Array) -> Array:
    """A job's lots share its costs."""
    summary, lots = problem.summary[0], np.zeros(len(main), LOT)
    jobs = problem.jobs[problem.operations["job"][main]]
    weights = jobs["weight"] / jobs["lots"]
    lots["ready"], lots["tail"] = jobs["ready"] + heads, tails
    lots["due"] = np.where(jobs["due"] == NEVER, NEVER, jobs["due"] - tails)
    lots["flow_rate"], lots["late_rate"] = weights * summary["flow_time"], weights * summary["tardiness"]
    lots["late_cost"] = weights * summary["late_jobs"]
    if not summary["soft_dues"]:
        others = summary["mean_weight"] * summary["flow_time"] + summary["makespan"] + summary["setup_time"]
        lots["late_rate"] = _BROKEN_DUE * others * jobs["late_weight"] / jobs["lots"]
    return lots
