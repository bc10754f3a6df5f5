"""The easier problems behind bounds and proofs: each job alone, and each group of machines alone."""

from collections.abc import Iterator
from dataclasses import dataclass

from islands.diagnosis.alone import Alone
from islands.diagnosis.groups import Group, busiest_groups
from islands.diagnosis.routes import Routes
from islands.model.instance import Instance

# How many tasks may be scheduled, over all groups, for one bound or proof: about half a second's worth.
EFFORT = 400_000


@dataclass(slots=True)
class Relaxation:
    instance: Instance
    routes: Routes
    alone: Alone
    groups: list[Group]

    @classmethod
    def of(cls, instance: Instance) -> "Relaxation":
        routes = Routes(instance)
        return cls(instance, routes, Alone(routes), busiest_groups(routes))

    def affordable_groups(self, passes: int = 1) -> Iterator[Group]:
        """The busiest groups, as many as the effort allows when each is gone through `passes` times."""
        spent = 0
        for group in self.groups:
            yield group
            spent += passes * len(group.tasks)
            if spent > EFFORT:
                return
