"""Which rows of a plan stand in each other's way by their tools, or by staying in a machine that holds."""

from collections import defaultdict
from collections.abc import Callable, Iterator

from islands.model.schedule import ScheduledOperation
from islands.model.shop.tools import kept_after
from islands.replanning.baseline import Key
from islands.replanning.bookings import Obstacle, peak
from islands.replanning.shop import Shop, key_of, step_after

Resource = tuple[str, str]
"""`tool` or `machine`, and an id."""


class Keepers:
    """`start_of` tells when a step starts. While that is not known, it gives a time beyond all others."""

    def __init__(self, shop: Shop, start_of: Callable[[Key], int]) -> None:
        self._shop, self._start_of = shop, start_of
        self._counts = {tool.id: tool.count for tool in shop.instance.tools}
        self._rows: dict[Resource, list[tuple[ScheduledOperation, int]]] = defaultdict(list)

    def add(self, at: ScheduledOperation) -> None:
        for resource, amount, _ in self._takes(at):
            self._rows[resource].append((at, amount))

    def obstacles(self, at: ScheduledOperation, since: int) -> list[Obstacle]:
        """Neither this nor any later question is about a time before `since`."""
        found = []
        for resource, amount, room in self._takes(at):
            self._rows[resource] = [
                each for each in self._rows[resource] if self._until(each[0], resource) > since
            ]
            others = [
                (row, span)
                for row, taken in self._rows[resource]
                if (row.job, row.lot) != (at.job, at.lot)
                and not (resource[0] == "machine" and self._shop.in_one_run(row, at))
                for span in self._spans(row, resource, taken)
                if span[0] < at.end and at.start < span[1]
            ]
            if peak([(at.start, at.end, amount), *(span for _, span in others)], at.start) > room:
                found += [Obstacle(row, span[1], False) for row, span in others]
        return found

    def leaves(self, at: ScheduledOperation) -> int:
        """When its machine is rid of it."""
        machine = self._shop.machines.get(at.machine)
        return self._until(at, ("machine", at.machine)) if machine and machine.holds else at.end

    def _takes(self, at: ScheduledOperation) -> Iterator[tuple[Resource, int, int]]:
        """Each with what the row takes of it, and what there is."""
        machine, step = self._shop.machines.get(at.machine), self._shop.step(key_of(at))
        if machine and machine.holds:
            shares = (self._shop.portions(at), machine.capacity or 0) if machine.kind == "shared" else (1, 1)
            yield ("machine", machine.id), *shares
        for tool, count in step.needs.items() if step else ():
            yield ("tool", tool), count, self._counts[tool]

    def _spans(self, at: ScheduledOperation, resource: Resource, taken: int) -> list[tuple[int, int, int]]:
        kept = (
            taken
            if resource[0] == "machine"
            else kept_after(self._shop.jobs[at.job], at.step).get(resource[1], 0)
        )
        until = self._until(at, resource)
        return [(at.start, at.end, taken), *[(at.end, until, kept)] * (until > at.end)]

    def _until(self, at: ScheduledOperation, resource: Resource) -> int:
        following = self._shop.step(key := step_after(key_of(at)))
        stays = following is not None and (resource[0] == "machine" or resource[1] in following.needs)
        return max(at.end, self._start_of(key)) if stays else at.end
