"""From a schedule to the model's columns, and back."""

from collections import defaultdict
from collections.abc import Sequence

from islands.exact.model import Model
from islands.exact.program import Precedence
from islands.exact.slots import Slot
from islands.exact.tasks import equal_lots
from islands.model.instance import Instance
from islands.model.schedule import Schedule, ScheduledOperation


def columns_of(model: Model, schedule: Schedule) -> dict[int, int] | None:
    """The starts and slots of a schedule, which settle the other columns; None if one has no slot."""
    lots: dict[str, dict[int, list[ScheduledOperation]]] = defaultdict(lambda: defaultdict(list))
    for entry in sorted(schedule.operations, key=lambda entry: entry.step):
        lots[entry.job][entry.lot].append(entry)
    values: dict[int, int] = {}
    for group in equal_lots([[placed.task for placed in route] for route in model.routes]):
        routes = [model.routes[index] for index in group]
        # The model numbers equal lots in the order in which they start.
        stated = [lots[model.instance.jobs[first.task.job].id][first.task.lot + 1] for first, *_ in routes]
        for route, entries in zip(routes, sorted(stated, key=lambda steps: steps[0].start), strict=True):
            for placed, entry in zip(route, entries, strict=True):
                fitting = [
                    column
                    for slot, column in placed.slots.items()
                    if _names(model.instance, slot) == (entry.machine, entry.team)
                    and slot.opens <= entry.start <= entry.end <= slot.closes
                    and slot.duration == entry.end - entry.start
                ]
                if not fitting:
                    return None
                values |= {placed.start: entry.start, fitting[0]: 1}
    return values


def schedule_of(model: Model, values: Sequence[float]) -> Schedule | None:
    """The earliest schedule with a solution's choices; None if they contradict each other.

    Only integers are read. The times are worked out again in whole numbers, free of the solver's tolerances.
    """
    times = list(model.program.lower)
    links = [
        link if link.slack is None else link._replace(gap=link.gap - round(values[link.slack]))
        for link in model.program.links
        if link.switch is None or values[link.switch] > 0.5
    ]
    chosen = {}
    for route in model.routes:
        for placed in route:
            slot = chosen[placed] = max(placed.slots.items(), key=lambda item: values[item[1]])[0]
            times[placed.start] = slot.opens
            links.append(Precedence(placed.start, placed.leaves, slot.attended))
            links.append(Precedence(placed.start, placed.end, slot.duration))
            # A limit on the next step's wait may hold this one's end back.
            links.append(Precedence(placed.end, placed.start, -slot.duration))
    links.sort(key=lambda link: values[link.earlier])
    if not _push_later(times, links, passes=3 * len(chosen) + 2):
        return None
    operations = []
    for placed, slot in chosen.items():
        task, start, (machine, team) = placed.task, times[placed.start], _names(model.instance, slot)
        which = model.instance.jobs[task.job].id, task.lot + 1, task.step + 1
        operations.append(
            ScheduledOperation(*which, machine, start, start + slot.duration, task.portions, team)
        )
    return Schedule(operations, instance=model.instance.name, objective=model.objective)


def _names(instance: Instance, slot: Slot) -> tuple[str, str | None]:
    return instance.machines[slot.machine].id, None if slot.team is None else instance.teams[slot.team].id


def _push_later(times: list[int], links: list[Precedence], passes: int) -> bool:
    """Bellman and Ford's longest paths. False if the links form a cycle that never settles."""
    for _ in range(passes):
        settled = True
        for earlier, later, gap, *_ in links:
            if times[later] < times[earlier] + gap:
                times[later] = times[earlier] + gap
                settled = False
        if settled:
            return True
    return False
