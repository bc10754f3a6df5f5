"""Checks every machine, and then every team's head count over all the machines that it works on."""

import math
from decimal import Decimal

from islands.model.checker.findings import Findings
from islands.model.checker.hour_rules import HourRules
from islands.model.checker.hours import Hours
from islands.model.checker.machine_rules import MachineRules, Setups
from islands.model.checker.visit import Amount, Visit, attended_until, label, overloads
from islands.model.instance import Instance


def check_resources(instance: Instance, visits: dict[str, list[Visit]], findings: Findings) -> None:
    tables: dict[str | None, Setups] = {name: Setups(table) for name, table in instance.setups.items()}
    shifts = {team.id: Hours.of(team) for team in instance.teams}
    claims: dict[str | None, list[tuple[Visit, int, Amount]]] = {team.id: [] for team in instance.teams}
    for machine in instance.machines:
        if not visits[machine.id]:
            continue
        runs = MachineRules(machine, tables.get(machine.setups), findings).check(visits[machine.id])
        HourRules(machine, shifts, findings).check(visits[machine.id])
        needed = machine.people if isinstance(machine.people, int) else Decimal(str(machine.people))
        for run in runs if claims else ():
            if run.team in claims:
                claims[run.team].append((run, attended_until(machine, run), needed))
    for team in instance.teams:
        for run, people, since in overloads(claims[team.id], team.size, findings.now):
            findings.report(
                "people",
                f"'{team.id}' would need {people} people at {findings.clock.both(run.start)}, "
                f"when {label(run)} starts on '{run.machine}', but has {team.size}",
                (team.id, since),
                math.ceil(people),
            )
