"""The model of Abderrabi et al. (Applied Sciences 11(4), 1504, 2021, section 4), with every rule."""

from collections import defaultdict
from dataclasses import dataclass

from islands.exact import measures
from islands.exact.cells import limit_load
from islands.exact.ordering import Orders, order_runs
from islands.exact.placement import Placed, place_routes
from islands.exact.program import Program, Terms
from islands.exact.runs import form_runs
from islands.exact.tasks import Limits, routes_within
from islands.model.instance import Instance, Objective, SetupTable


@dataclass(slots=True)
class Model:
    """A program with no cost yet. `measures` has a sum for each of overrun, lateness and value."""

    instance: Instance
    objective: Objective
    program: Program
    routes: list[list[Placed]]
    measures: dict[str, Terms]


def build_model(instance: Instance, objective: Objective, limits: Limits) -> Model:
    """The schedules within `limits`. Tighter limits give smaller big Ms and fewer binaries."""
    program = Program()
    routes = place_routes(program, routes_within(instance, objective, limits))
    by_machine, last_steps = defaultdict(list), defaultdict(list)
    for route in routes:
        last_steps[route[-1].task.job].append(route[-1])
        for placed in route:
            for index in placed.on:
                by_machine[index].append(placed)
    orders = Orders(program)
    for index, tasks in by_machine.items():
        _share_machine(program, orders, instance, index, tasks)
    sums = {
        "overrun": measures.overrun(program, instance, by_machine),
        "lateness": [] if objective == "tardiness" else measures.lateness(program, instance, last_steps),
        "value": measures.value(program, instance, objective, last_steps),
    }
    for name, terms in sums.items():
        if terms and (limit := getattr(limits, name)) is not None:
            program.row(terms, at_most=limit)
    if objective == "makespan":
        _bound_by_load(program, instance, by_machine, makespan=sums["value"][0][0])
    return Model(instance, objective, program, routes, sums)


def _share_machine(
    program: Program, orders: Orders, instance: Instance, index: int, tasks: list[Placed]
) -> None:
    machine = instance.machines[index]
    if machine.kind == "shared":
        limit_load(program, orders, index, machine.capacity or 0, tasks)
        return
    if machine.kind == "batch":
        leads = form_runs(program, machine, index, tasks)
    else:
        leads = {placed: placed.on[index] for placed in tasks}
    table = SetupTable() if machine.setups is None else instance.setups[machine.setups]
    order_runs(program, orders, index, table, leads)


def _bound_by_load(
    program: Program, instance: Instance, by_machine: dict[int, list[Placed]], makespan: int
) -> None:
    """No schedule ends before a unit machine has done its work, which big-M rows alone do not see."""
    for index, tasks in by_machine.items():
        if instance.machines[index].kind == "unit":
            begins = min(program.lower[makespan], *(program.lower[placed.start] for placed in tasks))
            load = [(placed.on[index], -placed.durations[index]) for placed in tasks]
            program.row([(makespan, 1), *load], at_least=begins)
