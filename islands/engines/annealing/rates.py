"""What a unit of each measure costs in an annealing, whatever the objective weighs."""

import numpy as np

from decode.problem import FLOW_TIME, MAKESPAN, TARDINESS, Array, Problem
from islands.engines.local_search import Cooling
from islands.engines.workload import typical_setup

QUENCH = 0.25  # the last part of the cooling, in which the temperature also falls linearly to zero

_MEASURES = {FLOW_TIME: "flow_time", TARDINESS: "tardiness", MAKESPAN: "makespan"}
_HEAT = {FLOW_TIME: 1.0, TARDINESS: 0.7, MAKESPAN: 0.35}
# Most moves change neither tardiness nor makespan, so a little flow time steers across those plateaus.
_FLOW_RATE = {FLOW_TIME: 1.0, TARDINESS: 0.01, MAKESPAN: 0.02}
_SLACK_RATE = 0.7  # x the mean weight
_TARDY_SLACK_RATE = 2.0  # beyond its slack, a delay makes the jobs behind it late too
_BUSY_RATE = 0.4  # x the mean weight, at the start
_CAPACITY_RATE = 0.4  # the same under tardiness, for setups too: time saved on a machine helps later moves
_TRUST = 2.0  # with people and calendars, a delay costs more than its price
# For the makespan, every job that ends within this share of the best so far is pushed back.
_TARGET_GAP = 0.015
_LATE_JOB_STEER = 0.3  # the rate of lateness at the start, where only the number of late jobs counts
_DEAREST_CHANGE = 50  # degrees: enough to forbid a change, unless it keeps a rule
_PULL = 0.05  # x the rate of lateness: see decode.prices
_FIRST_PATIENCE = 1000
# Waits start out soft, which keeps a hot schedule fluid. Both are given at some points of the cooling.
_LENIENCY = (0, 0.3, 0.7), (1, 0.9, 0.5)
_OVERWAIT_FACTOR = (0, 0.35), (0.1, 1)
# The ceiling of a penalty. With more rules single jobs have their own, so the common one can stay low.
_CEILING, _SURCHARGED_CEILING = ((0, 1), (4, 400)), ((0, 0.7, 1), (2, 4, 400))
_OVERRUN_CEILING, _SURCHARGED_OVERRUN_CEILING = 10, 0.3  # x that
# Where people limit the makespan, all jobs end near it, and another person often makes up for a delay.
_TEAM_TARGET_GAP, _TEAM_FLOW_RATE, _TEAM_TRUST = 0.003, 0.005, 0.4


class Rates:
    """Costs are scaled so that the objective's main measure keeps the rate that it has when alone.

    `unit` is what a unit of the value costs, `degree` the unit of temperature, and `spread` how much hotter
    than usual a start must be.
    """

    def __init__(self, problem: Problem) -> None:
        self._summary = summary = problem.summary[0]
        self.objective, self.weight = int(summary["objective"]), float(summary["mean_weight"])
        duration, setup = float(summary["mean_duration"]), typical_setup(problem) or 1.0
        steps = {  # what a typical move changes the objective by
            "flow_time": duration * self.weight,
            "makespan": duration,
            "tardiness": duration * self.weight,
            "late_jobs": self.weight,
            "setup_time": setup,
            "earliness": duration * self.weight,
        }
        steps = {measure: step * int(summary[measure]) for measure, step in steps.items() if summary[measure]}
        main = _MEASURES[self.objective]
        if main == "tardiness":
            main = min(
                steps.keys() - {"flow_time", "makespan"}, key=lambda measure: (steps[measure], measure)
            )
        self.unit = duration * self.weight / steps[main]
        spread, rigidity = _roughness(problem)
        self._widest = max(steps.values()) / steps[main]
        self.spread = max(spread, 0.3 * self._widest)
        self.degree = duration * self.weight * rigidity * _HEAT[self.objective]
        self._staffed_makespan = self.objective == MAKESPAN and bool(summary["has_people"])

    def set(self, ledger: Array, cooling: Cooling) -> None:
        summary, weight, unit, left = self._summary, self.weight, self.unit, 1 - cooling.cooled
        ledger["flow_rate"], ledger["slack_rate"] = _FLOW_RATE[self.objective], _SLACK_RATE * weight
        if self.objective == TARDINESS:  # in the end, flow time must not outbid a unit of tardiness
            ledger["flow_rate"] *= min(1.0, left / QUENCH + 0.1)
        if self.objective == MAKESPAN:
            ledger["busy_rate"] = _BUSY_RATE * weight * left
        ledger["trust"] = _TRUST
        if self._staffed_makespan:
            ledger["flow_rate"], ledger["trust"] = _TEAM_FLOW_RATE, _TEAM_TRUST
        ledger["flow_rate"] = max(ledger["flow_rate"], unit * summary["flow_time"])
        ledger["late_job_rate"] = unit * summary["late_jobs"]
        ledger["early_rate"] = unit * summary["earliness"]
        ledger["setup_rate"] = unit * summary["setup_time"]
        if self.objective == TARDINESS and summary["tardiness"]:
            ledger["slack_rate"] = _TARDY_SLACK_RATE * weight
            ledger["busy_rate"] = capacity_rate = _CAPACITY_RATE * weight * left
            ledger["setup_rate"] += capacity_rate
        ledger["change_rate"] = min(unit * summary["changes"], _DEAREST_CHANGE * self.degree)
        ledger["leniency"] = np.interp(cooling.cooled, *_LENIENCY)
        ledger["patience"] = cooling.patience or _FIRST_PATIENCE
        self._set_penalties(ledger, cooling)

    def _set_penalties(self, ledger: Array, cooling: Cooling) -> None:
        summary, weight = self._summary, self.weight
        ledger["late_rate"] = cooling.late_rate * self._widest
        ledger["pull_rate"] = _PULL * ledger["late_rate"] * weight
        if summary["soft_dues"]:
            steer = _LATE_JOB_STEER * (1 - cooling.cooled) ** 2
            ledger["late_rate"], ledger["pull_rate"] = self.unit * summary["tardiness"] or steer, 0
        dearest = max(1.0, float(ledger["late_rate"]))
        softness = _along(cooling, *_OVERWAIT_FACTOR)
        ledger["overwait_rate"] = max(cooling.overwait_rate, 2 * dearest) * weight * softness
        # A product, so that closing times outweigh the other rules however dear those have become.
        ledger["overrun_rate"] = (cooling.overrun_rate + 1) * max(dearest, cooling.overwait_rate) * weight

    def aim_below(self, ledger: Array, makespan: int, completions: Array | None) -> None:
        """In a sum, the jobs that end beyond the target share the makespan's weight."""
        gap = _TEAM_TARGET_GAP if self._staffed_makespan else _TARGET_GAP
        ledger["target"] = makespan - 1 - int(gap * makespan)
        sharing = 1 if completions is None else max(1, np.count_nonzero(completions > ledger["target"]))
        ledger["excess_rate"] = self.unit * self._summary["makespan"] / sharing

    def adapt(self, ledger: Array, cooling: Cooling) -> None:
        """Raise a penalty while its rule is broken. The ceiling keeps a hopeless case from freezing early."""
        surcharged = self._summary["more_rules"]
        late = int(ledger["lateness"]) > 0 and not self._summary["soft_dues"]
        ceiling = _along(cooling, *(_SURCHARGED_CEILING if surcharged else _CEILING))
        highest_overrun = max(1, ceiling * (_SURCHARGED_OVERRUN_CEILING if surcharged else _OVERRUN_CEILING))
        cooling.late_rate = _adapted(cooling.late_rate, late, ceiling)
        cooling.overwait_rate = _adapted(cooling.overwait_rate, int(ledger["overwait"]) > 0, 3 * ceiling)
        cooling.overrun_rate = _adapted(cooling.overrun_rate, int(ledger["overrun"]) > 0, highest_overrun)


def _along(cooling: Cooling, points: tuple[float, ...], values: tuple[float, ...]) -> float:
    """Geometrically, from value to value."""
    return float(np.exp(np.interp(cooling.cooled, points, np.log(values))))


def _roughness(problem: Problem) -> tuple[float, float]:
    """Two factors of the temperature, each at least 1.

    Where durations differ widely, the long operations decide how hot a start must be. Where
    operations have few machines, every change is a large one, at all temperatures.
    """
    fastest = problem.options["duration"][problem.operations["first_option"]]
    spread = np.mean((fastest / problem.summary["mean_duration"][0]) ** 2)
    return max(1.0, float(spread)), 1 + 1.5 / float(problem.operations["options"].mean()) ** 2


def _adapted(rate: float, broken: bool, ceiling: float) -> float:
    return min(ceiling, rate * 1.4) if broken else max(1.0, rate * 0.9)
