"""The model of Abderrabi et al. (Applied Sciences 11(4), 1504, 2021, section 4), with every rule."""

from collections import defaultdict
from dataclasses import dataclass

from islands.exact import routing
from islands.exact.loads import cell_claims, limit_load, team_claims
from islands.exact.measures import Completions, overrun
from islands.exact.narrowing import Limits, routes_within
from islands.exact.ordering import Orders, order_runs
from islands.exact.past import past_of
from islands.exact.placement import Placed, place
from islands.exact.program import Program, Terms
from islands.exact.runs import form_runs
from islands.model.instance import Instance, Objective, SetupTable
from islands.model.objective import dues_are_soft, weights
from islands.model.shop.changeovers import Changeovers


@dataclass(slots=True)
class Model:
    """A program with no cost yet. `measures` has a sum for each of overrun, delay, lateness and value."""

    instance: Instance
    objective: Objective
    program: Program
    routes: list[list[Placed]]
    measures: dict[str, Terms]


def build_model(instance: Instance, objective: Objective, limits: Limits) -> Model:
    """The schedules within `limits`. Tighter limits give smaller big Ms and fewer binaries."""
    program, counted = Program(), weights(objective)
    routes = [
        [place(program, task) for task in route] for route in routes_within(instance, objective, limits)
    ]
    tasks = [placed for route in routes for placed in route]
    routing.keep_order(program, instance, routes)
    shop = _Shop(program, instance, tasks, count_setups="setup_time" in counted)
    completions = Completions(program, instance, routes)
    value: list[tuple[int, int]] = []
    for measure, weight in counted.items():
        terms = shop.setup_time if measure == "setup_time" else getattr(completions, measure)()
        value += [(column, weight * coefficient) for column, coefficient in terms]
    sums = {
        "overrun": overrun(program, instance, tasks),
        "delay": routing.delay(program, routes, limits.delay),
        "lateness": [] if dues_are_soft(objective) else completions.tardiness(),
        "value": value,
    }
    for name, terms in sums.items():
        if terms and (limit := getattr(limits, name)) is not None:
            program.row(terms, at_most=limit)
    return Model(instance, objective, program, routes, sums)


class _Shop:
    """Adds the rows that share out the machines and the teams. `setup_time` is whole only if counted."""

    def __init__(self, program: Program, instance: Instance, tasks: list[Placed], count_setups: bool) -> None:
        self._program, self._instance, self._count_setups = program, instance, count_setups
        self._orders = Orders(program)
        self.setup_time: list[tuple[int, int]] = []
        by_machine, by_team = defaultdict(list), defaultdict(list)
        for placed in tasks:
            for index in placed.on:
                by_machine[index].append(placed)
        leads = {index: self._share_machine(index, rivals) for index, rivals in by_machine.items()}
        for placed in _one_of_each_past_run(instance, tasks):
            for team, claim in team_claims(program, instance, placed, leads):
                by_team[team].append(claim)
        for team, claims in by_team.items():
            limit_load(program, self._orders, f"t{team + 1}", instance.teams[team].size, claims)

    def _share_machine(self, index: int, tasks: list[Placed]) -> dict[Placed, int]:
        """Gives the binaries that make each task the first of a run there."""
        program, machine = self._program, self._instance.machines[index]
        if machine.kind == "shared":
            lasting = [
                placed for placed in tasks if placed.task.slots[0].duration or not placed.task.is_history
            ]
            limit_load(
                program, self._orders, f"m{index + 1}", machine.capacity or 0, cell_claims(index, lasting)
            )
            return {}
        free = [placed for placed in tasks if not placed.task.is_history]
        if machine.kind == "batch":
            leads = form_runs(program, machine, index, free)
        else:
            leads = {placed: placed.on[index] for placed in free}
        setups = Changeovers(
            SetupTable() if machine.setups is None else self._instance.setups[machine.setups]
        )
        stands_for = {}
        if past := past_of(machine, setups, tasks):
            leads = {past.last_to_end: past.last_to_end.on[index]} | leads
            stands_for[past.last_to_end] = past.last_to_start
            self.setup_time.append((past.last_to_end.on[index], past.setup_time))
        chained = self._count_setups and machine.setups is not None
        for before, after, follows in order_runs(program, self._orders, index, setups, leads, chained):
            family = stands_for.get(before, before).task.family
            self.setup_time.append((follows, setups.between(family, after.task.family)))
        return leads


def _one_of_each_past_run(instance: Instance, tasks: list[Placed]) -> list[Placed]:
    """The tasks, less those that were staffed together with an earlier-listed lot of their batch."""
    runs: dict[object, Placed] = {}
    for placed in tasks:
        slot = placed.task.slots[0]
        in_past_batch = placed.task.is_history and instance.machines[slot.machine].kind == "batch"
        runs.setdefault((slot.machine, slot.opens, slot.closes) if in_past_batch else placed, placed)
    return list(runs.values())
