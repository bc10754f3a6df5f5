"""From a rule's numbers to a schedule. All numbers at 0 give a sound rule, and 1 is a large step from it."""

import math

import numpy as np

from decode.chromosome import Chromosome, Score
from decode.deadlocks import fit_stays
from decode.problem import BATCH, MAKESPAN, NEVER, Array, Problem
from islands.engines.search_state import SearchState
from islands.engines.workload import machine_loads, new_clock, typical_setup, work_centres, working_time
from operators.simulation.events import simulate
from operators.simulation.floor import CENTRE_RULE, ORDER, RULE, new_floor

CENTRE_NUMBERS = CENTRE_RULE.names or ()
# Each of a centre's numbers is added to the shop's of that name. Prices and claims are only relative.
SHOP_NUMBERS = (*(RULE.names or ()), "duration", "slack", "setup", "wait", "price_power", "wait_power")

_MOST_CENTRES = 24  # the least loaded ones beyond these share their numbers
_FAR = 1e4  # mean durations: the slack of a job with no due date
_WORK_A_CALL = 8000


class Dispatcher:
    """A rule has `length` numbers: the shop's, and then each work centre's, the busiest first."""

    def __init__(self, state: SearchState) -> None:
        self._state, problem = state, state.problem
        self._summary, loads, clock = problem.summary[0], machine_loads(problem), new_clock(problem)
        centres = np.minimum(work_centres(problem, loads), _MOST_CENTRES - 1)
        self._floor = new_floor(problem, centres, clock, orders_of(problem, clock))
        by_centre = np.bincount(centres, loads) / np.bincount(centres) + 1e-9
        self._load = np.maximum(by_centre / by_centre.max(), 0.1)
        self._duration, self._setup = float(self._summary["mean_duration"]), typical_setup(problem)
        self._route = self._duration * float(problem.jobs["steps"].mean())
        self._for_makespan = bool(self._summary["objective"] == MAKESPAN)
        self._kinds_count = bool(self._setup or (problem.machines["kind"] == BATCH).any())
        self.length = len(SHOP_NUMBERS) + len(self._load) * len(CENTRE_NUMBERS)

    def schedule(self, numbers: Array, genes: Chromosome) -> Score:
        """Overwrites `genes`."""
        state, shop = self._state, dict(zip(SHOP_NUMBERS, numbers.tolist(), strict=False))
        self._set_shop(shop)
        own = numbers[len(SHOP_NUMBERS) :].reshape(len(self._load), -1).T
        self._set_centres(shop, dict(zip(CENTRE_NUMBERS, own, strict=True)))
        score, work = simulate(state.problem, self._floor, state.scratch.nodes, genes)
        if self._summary["has_stays"]:
            work += fit_stays(state.problem, state.scratch.nodes, genes, True)
            score = state.score(genes)
        state.charge(work + _WORK_A_CALL)
        state.moves += 1
        return Score(*score)

    def _set_shop(self, shop: dict[str, float]) -> None:
        rule, duration, for_makespan = self._floor.rule[0], self._duration, self._for_makespan
        rule["weight"] = 0 if for_makespan else 1.2 * math.exp(0.4 * shop["weight"])
        rule["work_left"] = (-1 if for_makespan else 0.6) + 0.4 * shop["work_left"]
        rule["alike"] = (0.2 + 0.3 * shop["alike"]) * self._kinds_count
        rule["long_route"] = (for_makespan + 0.5 * shop["long_route"]) / self._route
        rule["late"], rule["overdue"] = 0.4 * shop["late"], shop["overdue"] - 1
        rule["relaxed"] = self._worth_of_slack() * math.exp(0.7 * shop["relaxed"])
        rule["perishable"], rule["started"] = 2 + shop["perishable"], 0.5 * shop["started"]
        rule["idle"] = 30 * math.exp(shop["idle"]) / duration
        rule["slowness"] = 2.5 * math.exp(shop["slowness"]) / duration
        rule["next_backlog"] = 0.005 * (1 + shop["next_backlog"]) / duration
        rule["stretch"] = 2.1 * math.exp(0.3 * shop["stretch"])
        rule["queueing"] = 0.05 * math.exp(shop["queueing"])
        rule["crowding"] = 2 * math.exp(shop["crowding"]) / duration
        rule["reluctance"] = max(0.0, shop["reluctance"] - 0.6)
        rule["booking"] = 0.03 * duration * math.exp(shop["booking"])

    def _set_centres(self, shop: dict[str, float], own: dict[str, Array]) -> None:
        centres, duration = self._floor.centres, self._duration
        slack, setup, wait = (np.exp(0.7 * (shop[name] + own[name])) for name in ("slack", "setup", "wait"))
        centres["duration"] = (0.2 if self._for_makespan else 0.9) + 0.3 * (
            shop["duration"] + own["duration"]
        )
        centres["slack"] = 0.8 * slack / duration
        centres["setup"] = 7 * setup / (self._setup + 0.3 * duration)
        centres["wait"] = 0.3 * duration * wait * self._load ** math.exp(0.7 * shop["wait_power"] - 0.5)
        centres["price"] = np.exp(0.7 * own["price"]) * self._load ** (
            2 * math.exp(0.5 * shop["price_power"])
        )
        centres["claim"] = 0.5 * own["claim"]

    def _worth_of_slack(self) -> float:
        """The more a job costs even when it is on time, the less its slack lowers its priority."""
        summary = self._summary
        early = summary["flow_time"] + summary["makespan"]
        late = summary["tardiness"] + summary["late_jobs"] / self._duration
        return 1.5 * math.log(2 + late / early) if early else 10.0


def orders_of(problem: Problem, clock: Array) -> Array:
    jobs, orders = problem.jobs, np.zeros(len(problem.jobs), ORDER)
    far = working_time(clock, jobs["ready"]).max() + _FAR * problem.summary["mean_duration"][0]
    orders["due"] = np.where(jobs["due"] == NEVER, far, working_time(clock, jobs["due"]))
    orders["weight"] = np.log(np.maximum(jobs["weight"], 0.05))
    return orders
