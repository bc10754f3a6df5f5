"""Finds jobs that wait for each other through `after`."""

from collections.abc import Iterator

from islands.model.instance import Instance
from islands.model.validation.faults import Faults, Place, shown

_JOBS_SHOWN = 8


def check_cycles(instance: Instance, faults: Faults) -> None:
    needs: dict[str, dict[str, Place]] = {}
    for index, job in enumerate(instance.jobs):
        for step, operation in enumerate(job.operations):
            for position, name in enumerate(operation.after):
                place: Place = ("jobs", index, "operations", step, "after", position)
                needs.setdefault(job.id, {}).setdefault(name, place)
    for cycle in _cycles(needs):
        place = needs[cycle[-1]][cycle[0]]
        if len(cycle) == 1:
            faults.add(place, f"{shown(cycle[0])} would come after itself; name only other jobs")
            continue
        names = [shown(name) for name in [cycle[-1], *cycle]]
        if len(names) > _JOBS_SHOWN:
            names[_JOBS_SHOWN - 2 : -1] = [f"{len(names) - _JOBS_SHOWN + 1:,} more"]
        faults.add(
            place, f"the jobs wait for each other in a cycle: {' after '.join(names)}; remove one link"
        )


def _cycles(needs: dict[str, dict[str, Place]]) -> Iterator[list[str]]:
    """One cycle for each tangle. It does not recurse, as a chain of components may be of any length."""
    done: set[str] = set()
    for root in needs:
        path = {} if root in done else {root: iter(needs[root])}
        while path:
            name = next(path[next(reversed(path))], None)
            if name is None:
                done.add(path.popitem()[0])
            elif name in path:
                names = list(path)
                yield names[names.index(name) :]
                done.update(path)
                break
            elif name in needs and name not in done:
                path[name] = iter(needs[name])
