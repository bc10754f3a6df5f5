"""The machines' queues. A step enters those of all its machines once the step before it has started.

An entry goes stale when another machine takes its operation, and is dropped when it is next seen.
"""

import math

from decode.jit import inline, routine, signed
from decode.nodes import Record, option_of
from decode.problem import BATCH, SHARED, Array, Problem
from decode.timing import readiness, setup_time
from operators.simulation.alarms import alarm_of, set_alarm
from operators.simulation.floor import KINDS, Floor
from operators.simulation.priority import priority_of, urgency_of

NONE = -1
LISTED = -1  # in `awaited`
# Of a long queue, a machine looks at the front, and at as many of the others in turn. The strongest of
# those takes the place of the front's weakest.
_LOOKED_AT = 48


@inline
def count_in(problem: Problem, floor: Floor, operation: int, change: int) -> None:
    """Add it to its machines' backlogs and counts of kinds, or with a `change` of -1 take it off."""
    stated = problem.operations[operation]
    for choice in range(stated.options):
        option = option_of(problem, operation, choice)
        floor.stations[option.machine].backlog += change * floor.steps[operation].work / stated.options
        floor.alike[_kind(problem, option, stated.family)] += change


@routine
def enter(problem: Problem, floor: Floor, nodes: Array, operation: int, now: int) -> None:
    rule, step, stated = floor.rule[0], floor.steps[operation], problem.operations[operation]
    ready = readiness(problem, nodes, operation)[0]
    blocks = stated.step > 0 and problem.machines[nodes[operation - 1].machine].holds != 0
    base, latest = urgency_of(problem, floor, operation, ready, blocks)
    for choice in range(stated.options):
        option = option_of(problem, operation, choice)
        station, slowness = floor.stations[option.machine], option.duration - step.work
        kind = _kind(problem, option, stated.family)
        if station.offered == operation:  # with another team
            continue
        station.offered, centre = operation, floor.centres[station.centre]
        entry = floor.queues[_new_entry(floor, station)]
        entry.operation, entry.family, entry.kind, entry.passed = operation, stated.family, kind, NONE
        entry.setup_column, entry.same_setup = option.setup_column, option.same_setup
        entry.ready, entry.latest = ready + int(rule.reluctance * slowness), latest - option.duration
        entry.base = base - centre.duration * math.log(option.duration + 0.5) - rule.slowness * slowness
        entry.next_machine = (
            floor.steps[operation + 1].machine if stated.steps_left else len(problem.machines)
        )
        station.chosen = NONE
        wake = max(now, entry.ready, free_from(problem, nodes, option.machine))
        if wake < alarm_of(floor, option.machine):
            set_alarm(floor, option.machine, wake)


@inline
def last_on(problem: Problem, nodes: Array, machine: int) -> Record:
    return nodes[nodes[len(problem.operations) + machine].previous]


@inline
def free_from(problem: Problem, nodes: Array, machine: int) -> int:
    last = last_on(problem, nodes, machine)
    return last.start if problem.machines[machine].kind == SHARED else last.end


@routine
def is_held(problem: Problem, floor: Floor, nodes: Array, machine: int) -> bool:
    """By a lot that is sure to move on. Others could wait in a circle, so `decode.deadlocks` sees to them."""
    start, inside = last_on(problem, nodes, machine).start, signed(nodes[len(floor.steps) + machine].previous)
    while (
        inside < len(floor.steps)
        and nodes[inside].start == start
        and problem.machines[machine].kind != SHARED
    ):
        if problem.operations[inside].steps_left and floor.steps[inside + 1].awaited == 0:
            for choice in range(problem.operations[inside + 1].options):
                if not problem.machines[option_of(problem, inside + 1, choice).machine].holds:
                    return True
        inside = signed(nodes[inside].previous)
    return False


@inline
def strongest(
    problem: Problem, floor: Floor, nodes: Array, machine: int, now: int, today: float
) -> tuple[int, float, int]:
    """The entry with the highest priority, or NONE; that priority; and how many were looked at."""
    station, last = floor.stations[machine], last_on(problem, nodes, machine)
    centre, free = floor.centres[station.centre], free_from(problem, nodes, machine)
    best, highest, lowest, riser = NONE, -math.inf, math.inf, NONE
    index, front, looked = signed(station.first), station.first + _LOOKED_AT, 0
    while index < station.end and looked < 2 * _LOOKED_AT:
        entry = floor.queues[index]
        if floor.steps[entry.operation].awaited == LISTED:
            station.end -= 1
            floor.queues[index] = floor.queues[station.end]
            continue
        set_up = max(now, free + setup_time(problem, last, entry))
        priority = priority_of(floor, centre, entry, set_up - now, max(0, entry.ready - set_up), today)
        if index < front and priority < lowest:
            station.weakest, lowest = index, priority
        if index >= front and priority > lowest:
            riser, lowest = index, priority
        if priority > highest and entry.passed != now:
            best, highest = index, priority
        index, looked = index + 1, looked + 1
        if index == front and station.end > front + _LOOKED_AT:
            index = station.cursor if front < station.cursor < station.end else front
    station.cursor = index
    if riser != NONE and station.end > front + _LOOKED_AT:
        weakest, station.weakest = signed(station.weakest), NONE
        _swap(floor, weakest, riser)
        best = weakest if best == riser else riser if best == weakest else best
    return best, highest, looked


@inline
def _swap(floor: Floor, one: int, other: int) -> None:
    spare = len(floor.queues) - 1
    floor.queues[spare] = floor.queues[one]
    floor.queues[one] = floor.queues[other]
    floor.queues[other] = floor.queues[spare]


@inline
def companion(problem: Problem, floor: Floor, nodes: Array, machine: int, kind: int, today: float) -> int:
    """The strongest entry of that kind that is ready for the machine's last run, or NONE."""
    station, start = floor.stations[machine], last_on(problem, nodes, machine).start
    best, highest = NONE, -math.inf
    for index in range(station.first, min(station.end, station.first + 8 * _LOOKED_AT)):
        entry = floor.queues[index]
        waits = (
            entry.kind == kind and entry.passed != -2 - start and floor.steps[entry.operation].awaited == 0
        )
        if waits and nodes[nodes[entry.operation].before].end <= start:
            priority = priority_of(floor, floor.centres[station.centre], entry, 0, 0, today)
            if priority > highest:
                best, highest = index, priority
    return best


@inline
def _kind(problem: Problem, option: Record, family: int) -> int:
    alike = option.group if problem.machines[option.machine].kind == BATCH else family
    return signed(option.machine) * KINDS + (alike & (KINDS - 1))


@inline
def _new_entry(floor: Floor, station: Record) -> int:
    """In a long queue a newcomer takes the place of the weakest, so that it is looked at."""
    if station.end == station.limit:
        _drop_stale(floor, station)
    index = signed(station.end)
    station.end += 1
    if index < station.first + 2 * _LOOKED_AT or station.weakest == NONE:
        return index
    floor.queues[index] = floor.queues[station.weakest]
    index, station.weakest = station.weakest, NONE
    return index


@routine
def _drop_stale(floor: Floor, station: Record) -> None:
    end, station.end = station.end, station.first
    for index in range(station.first, end):
        if floor.steps[floor.queues[index].operation].awaited != LISTED:
            floor.queues[station.end] = floor.queues[index]
            station.end += 1
