"""From a schedule to the model's columns, and back."""

from collections import defaultdict
from collections.abc import Sequence

from islands.exact.model import Model
from islands.exact.program import Precedence
from islands.model.schedule import Schedule, ScheduledOperation


def columns_of(model: Model, schedule: Schedule) -> dict[int, int] | None:
    """The starts and slots of a schedule, which settle the other columns; None if one has no slot."""
    lots: dict[str, dict[int, list[ScheduledOperation]]] = defaultdict(lambda: defaultdict(list))
    for entry in sorted(schedule.operations, key=lambda entry: entry.step):
        lots[entry.job][entry.lot].append(entry)
    equal_lots = defaultdict(list)
    for route in model.routes:
        equal_lots[route[0].task.job, route[0].task.portions].append(route)
    values: dict[int, int] = {}
    for (job, _), routes in equal_lots.items():
        # The model numbers equal lots in the order in which they start.
        stated = [lots[model.instance.jobs[job].id][route[0].task.lot + 1] for route in routes]
        for route, entries in zip(routes, sorted(stated, key=lambda steps: steps[0].start), strict=True):
            for placed, entry in zip(route, entries, strict=True):
                fitting = [
                    column
                    for slot, column in placed.slots.items()
                    if model.instance.machines[slot.machine].id == entry.machine
                    and slot.opens <= entry.start <= entry.end <= slot.closes
                ]
                if not fitting:
                    return None
                values |= {placed.start: entry.start, fitting[0]: 1}
    return values


def schedule_of(model: Model, values: Sequence[float]) -> Schedule | None:
    """The earliest schedule with a solution's choices; None if they contradict each other.

    Only binaries are read. The times are worked out again in whole numbers, free of the solver's tolerances.
    """
    times = list(model.program.lower)
    links = [link for link in model.program.links if link.switch is None or values[link.switch] > 0.5]
    chosen = {}
    for route in model.routes:
        for placed in route:
            slot = chosen[placed] = max(placed.slots.items(), key=lambda item: values[item[1]])[0]
            times[placed.start] = slot.opens
            links.append(Precedence(placed.start, placed.end, slot.duration))
    links.sort(key=lambda link: values[link.earlier])
    if not _push_later(times, links, passes=2 * len(chosen) + 2):
        return None
    jobs, machines = model.instance.jobs, model.instance.machines
    operations = [
        ScheduledOperation(
            job=jobs[placed.task.job].id,
            lot=placed.task.lot + 1,
            step=placed.task.step + 1,
            machine=machines[slot.machine].id,
            start=times[placed.start],
            end=times[placed.start] + slot.duration,
            portions=placed.task.portions,
        )
        for placed, slot in chosen.items()
    ]
    return Schedule(operations, instance=model.instance.name, objective=model.objective)


def _push_later(times: list[int], links: list[Precedence], passes: int) -> bool:
    """Bellman and Ford's longest paths. False if the links form a cycle that never settles."""
    for _ in range(passes):
        settled = True
        for earlier, later, gap, _ in links:
            if times[later] < times[earlier] + gap:
                times[later] = times[earlier] + gap
                settled = False
        if settled:
            return True
    return False
