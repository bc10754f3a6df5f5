"""Steps that come `after` other jobs: how that delays them, and what must follow each job."""

from collections import defaultdict
from graphlib import TopologicalSorter

import numpy as np

from islands.diagnosis.ragged import Floats
from islands.diagnosis.routes import Routes
from islands.model.instance import Instance


class Components:
    """`tail` is the least time from each job's completion to the end of all that waits for it."""

    def __init__(self, instance: Instance, routes: Routes) -> None:
        self.links = _links(instance, routes)
        self._routes = routes
        self.tail = np.zeros(len(instance.jobs))
        for _, job, component, rest in reversed(self.links):
            self.tail[component] = max(self.tail[component], rest + self.tail[job])

    def earliest_starts(self, completion: Floats) -> Floats:
        """When each task's components can be complete, if no job is before `completion`."""
        starts, complete = np.zeros(len(self._routes.task_job)), completion.tolist()
        for task, job, component, rest in self.links:
            starts[task] = max(starts[task], complete[component])
            complete[job] = max(complete[job], complete[component] + rest)
        return starts

    def needed_by(self, due: Floats) -> Floats:
        """When each job must be complete, for it and all that wait for it to keep `due`."""
        needed = due.tolist()
        for _, job, component, rest in reversed(self.links):
            needed[component] = min(needed[component], needed[job] - rest)
        return np.array(needed)


def _links(instance: Instance, routes: Routes) -> list[tuple[int, int, int, float]]:
    """(task, its job, a component, the least time from the task to the job's end), components first."""
    waits = np.array([bool(operation.after) for operation in routes.operations])
    tasks = np.flatnonzero(waits[routes.task_operation])
    if not len(tasks):
        return []
    position = {job.id: index for index, job in enumerate(instance.jobs)}
    by_job: dict[int, list[tuple[int, int, int, float]]] = defaultdict(list)
    for task, job, operation, rest in zip(
        tasks.tolist(),
        routes.task_job[tasks].tolist(),
        routes.task_operation[tasks].tolist(),
        (routes.task_shortest + routes.task_tail)[tasks].tolist(),
        strict=True,
    ):
        by_job[job] += [(task, job, position[name], rest) for name in routes.operations[operation].after]
    order = TopologicalSorter({job: [link[2] for link in links] for job, links in by_job.items()})
    return [link for job in order.static_order() for link in by_job.get(job, ())]
