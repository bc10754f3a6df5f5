"""What steps take besides a machine and its team: tools, and a setter."""

from decode.problem import KEPT, NO_TEAM, SETUP, USED
from islands.model.instance import Instance, Job
from islands.model.shop.tools import kept_after

Row = tuple[int, int, int, int]


class Needs:
    """`person` is how much of a team's size one setter is."""

    def __init__(self, instance: Instance, person: int) -> None:
        self.rows: list[Row] = []
        self._tools = {tool.id: len(instance.teams) + index for index, tool in enumerate(instance.tools)}
        self._with_setters = {machine.id for machine in instance.machines if machine.setters is not None}
        self._setter = SETUP, NO_TEAM, person, person
        self._spans: dict[tuple[Row, ...], tuple[int, int]] = {(): (0, 0)}

    def add(self, job: Job, step: int) -> tuple[int, int, bool]:
        """The step's first row, the end of its rows, and whether it keeps a tool."""
        operation = job.operations[step]
        if not (operation.needs or self._with_setters):
            return 0, 0, False
        kept = kept_after(job, step + 1)
        rows = [] if self._with_setters.isdisjoint(operation.times) else [self._setter]
        for tool, count in operation.needs.items():
            if share := count - kept.get(tool, 0):
                rows.append((USED, self._tools[tool], count, share))
            if tool in kept:
                rows.append((KEPT, self._tools[tool], kept[tool], kept[tool]))
        if tuple(rows) not in self._spans:
            self._spans[tuple(rows)] = len(self.rows), len(self.rows) + len(rows)
            self.rows += rows
        return *self._spans[tuple(rows)], bool(kept)
