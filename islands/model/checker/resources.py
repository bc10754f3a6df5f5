"""Checks every machine, and then every team's head count and every tool's count over all the machines."""

import math
from decimal import Decimal

from islands.model.checker.findings import Findings
from islands.model.checker.hour_rules import HourRules
from islands.model.checker.hours import Hours
from islands.model.checker.machine_rules import MachineRules, Setups
from islands.model.checker.setter_rules import SetterRules
from islands.model.checker.visit import Claim, Visit, attended_until, label, overloads
from islands.model.instance import Instance


def check_resources(instance: Instance, visits: dict[str, list[Visit]], findings: Findings) -> None:
    tables: dict[str | None, Setups] = {name: Setups(table) for name, table in instance.setups.items()}
    shifts = {team.id: Hours.of(team) for team in instance.teams}
    claims: dict[str | None, list[Claim]] = {team.id: [] for team in instance.teams}
    fixed_setups = [row for row in instance.fixed if row.setup_start is not None]
    for machine in instance.machines:
        if not visits[machine.id]:
            continue
        rules = MachineRules(machine, tables.get(machine.setups), findings)
        runs = rules.check(visits[machine.id])
        HourRules(machine, shifts, findings).check(visits[machine.id])
        needed = machine.people if isinstance(machine.people, int) else Decimal(str(machine.people))
        for run in runs if claims else ():
            if run.team in claims:
                claims[run.team].append(Claim(run.start, attended_until(machine, run), needed, run))
        if (team := machine.setters) is not None:
            setters = SetterRules(team, shifts[team], fixed_setups, findings)
            claims[team] += [
                claim for changeover in rules.changeovers for claim in setters.check(*changeover)
            ]
    for each in instance.teams:
        for (start, *_, run), people, since in overloads(claims[each.id], each.size, findings.now):
            what = label(run) if start == run.start else f"the setup for {label(run)}"
            findings.report(
                "people",
                f"'{each.id}' would need {people} people at {findings.clock.both(start)}, "
                f"when {what} starts on '{run.machine}', but has {each.size}",
                (each.id, since),
                math.ceil(people),
            )


def check_tools(instance: Instance, claims: dict[str, list[Claim]], findings: Findings) -> None:
    for tool in instance.tools:
        for (start, *_, visit), load, since in overloads(claims[tool.id], tool.count, findings.now):
            findings.report(
                "tool",
                f"{load} of '{tool.id}' would be in use at {findings.clock.both(start)}, "
                f"with {label(visit)} on '{visit.machine}', but there are {tool.count}",
                (tool.id, since),
                int(load),
            )
