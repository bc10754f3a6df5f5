"""The easier problems behind bounds and proofs: each job alone, and each group of machines or teams alone."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import zip_longest

from islands.diagnosis.alone import Alone
from islands.diagnosis.components import Components
from islands.diagnosis.demand import machine_demand, team_demand, tool_demands
from islands.diagnosis.groups import Group, busiest_groups
from islands.diagnosis.routes import Routes
from islands.model.instance import Instance

# How many tasks may be scheduled, over all groups, for one bound or proof: about half a second's worth.
EFFORT = 400_000


@dataclass(slots=True)
class Relaxation:
    instance: Instance
    routes: Routes
    components: Components
    alone: Alone
    groups: list[Group]

    @classmethod
    def of(cls, instance: Instance) -> "Relaxation":
        routes = Routes(instance)
        components = Components(instance, routes)
        of_machines = busiest_groups(machine_demand(routes))
        of_teams = busiest_groups(team_demand(instance, routes)) if instance.teams else []
        of_tools = [group for demand in tool_demands(instance, routes) for group in busiest_groups(demand)]
        groups = [group for rank in zip_longest(of_machines, of_teams, of_tools) for group in rank if group]
        return cls(instance, routes, components, Alone(routes, components), groups)

    def affordable_groups(self, passes: int = 1) -> Iterator[Group]:
        """The busiest groups, as many as the effort allows when each is gone through `passes` times."""
        spent = 0
        for group in self.groups:
            yield group
            spent += passes * len(group.tasks)
            if spent > EFFORT:
                return
