"""The simulation's loop. The decoder times whatever a machine takes, so every rule holds as it does there."""

import math

from decode.chromosome import Chromosome
from decode.decoder import append, arrive, begin, time_last
from decode.jit import inline, kernel, routine, signed
from decode.measures import RawScore, add_up, rank
from decode.nodes import Record, option_of, terms_of
from decode.problem import BATCH, NEVER, NO_TEAM, Array, Problem
from decode.timing import setup_time
from operators.simulation.alarms import alarm_of, clear_alarms, set_alarm
from operators.simulation.floor import Floor
from operators.simulation.priority import look_ahead
from operators.simulation.queues import (
    LISTED,
    NONE,
    companion,
    count_in,
    enter,
    free_from,
    is_held,
    last_on,
    strongest,
)

_TRIES = 3  # entries that a machine tries at one time before it waits
_OVERRUN_COST = 100
_WORK_AN_OPERATION, _WORK_A_TRY, _LOOKS_A_UNIT = 10, 3, 3


@kernel
def simulate(problem: Problem, floor: Floor, nodes: Array, genes: Chromosome) -> tuple[RawScore, int]:
    """Fill `genes` by the floor's rule. Returns their score, and the work."""
    _begin(problem, floor, nodes, genes)
    listed = arrived = tick = looks = 0
    while listed < len(genes.order):
        if arrived < len(problem.jobs) and problem.jobs[problem.arrivals[arrived]].ready <= floor.alarms[1]:
            arrived = _release(problem, floor, nodes, arrived)
            continue
        machine, now = signed(floor.ringers[1]), int(floor.alarms[1])
        while tick + 1 < len(floor.clock) and floor.clock[tick + 1].time <= now:
            tick += 1
        today = floor.clock[tick].worked + floor.clock[tick].rate * (now - floor.clock[tick].time)
        station = floor.stations[machine]
        if station.chosen == NONE or floor.steps[floor.queues[station.chosen].operation].awaited != 0:
            looks += _bid(problem, floor, nodes, machine, now, today)
        else:
            listed, looked = _serve(problem, floor, nodes, genes, listed, machine, now, today)
            looks += looked
    return rank(problem, add_up(problem, nodes)), _WORK_AN_OPERATION * listed + looks // _LOOKS_A_UNIT


@routine
def _begin(problem: Problem, floor: Floor, nodes: Array, genes: Chromosome) -> None:
    clear_alarms(floor)
    look_ahead(problem, floor)
    for operation in range(len(genes.order)):
        terms = terms_of(problem, operation)
        floor.steps[operation].awaited = 1 + terms.end_awaited - terms.first_awaited
        nodes[operation].deferral = 0
    for index in range(len(genes.order), len(genes.choice)):
        genes.choice[index] = 0
    begin(problem, nodes, genes)
    for station in floor.stations:
        station.end, station.cursor, station.backlog = station.first, 0, 0.0
        station.chosen = station.offered = station.weakest = NONE


@routine
def _release(problem: Problem, floor: Floor, nodes: Array, first: int) -> int:
    """All jobs of one release are counted in before any gets its priority. Returns the next arrival."""
    now, end = problem.jobs[problem.arrivals[first]].ready, first
    while end < len(problem.jobs) and problem.jobs[problem.arrivals[end]].ready == now:
        end += 1
    for counting in (True, False):
        for arrival in range(first, end):
            job = problem.jobs[problem.arrivals[arrival]]
            for operation in range(job.first_operation, job.first_operation + job.operations):
                if problem.operations[operation].step > 0:
                    continue
                if counting:
                    _count_down(problem, floor, operation)
                elif floor.steps[operation].awaited == 0:
                    enter(problem, floor, nodes, operation, now)
    return end


@inline
def _count_down(problem: Problem, floor: Floor, operation: int) -> bool:
    """Whether the operation now waits for no other."""
    floor.steps[operation].awaited -= 1
    if floor.steps[operation].awaited == 0:
        count_in(problem, floor, operation, 1)
    return floor.steps[operation].awaited == 0


@inline
def _bid(problem: Problem, floor: Floor, nodes: Array, machine: int, now: int, today: float) -> int:
    """Machines that are free at one time compete for lots and people: the highest priority goes first."""
    station = floor.stations[machine]
    if problem.machines[machine].holds and is_held(problem, floor, nodes, machine):
        station.chosen = NONE
        set_alarm(floor, machine, math.inf)
        return _LOOKS_A_UNIT
    station.chosen, priority, looked = strongest(problem, floor, nodes, machine, now, today)
    if station.chosen == NONE:
        set_alarm(floor, machine, now + 1.0 if station.end > station.first else math.inf)
    else:
        priority += floor.centres[station.centre].claim
        set_alarm(floor, machine, now + 0.5 - 0.4 * priority / (abs(priority) + 10))
    return looked + _LOOKS_A_UNIT


@inline
def _serve(
    problem: Problem,
    floor: Floor,
    nodes: Array,
    genes: Chromosome,
    listed: int,
    machine: int,
    now: int,
    today: float,
) -> tuple[int, int]:
    """Start the entry bid for, or else a weaker one, or else wait. How many are listed, and the looks."""
    station, wake, looks = floor.stations[machine], NEVER, 0
    index, station.chosen = signed(station.chosen), NONE
    for _ in range(_TRIES):
        entry = floor.queues[index]
        if entry.ready > now:  # worth waiting for
            wake = min(wake, entry.ready)
            break
        node, last = nodes[entry.operation], last_on(problem, nodes, machine)
        _staff(problem, nodes, genes, entry.operation, machine)
        looks += _WORK_A_TRY * _LOOKS_A_UNIT
        booked = last.end + setup_time(problem, last, node)
        if node.team != NO_TEAM:
            booked = min(booked, now + floor.rule[0].booking)
        if node.start <= max(now, booked):
            return _start(problem, floor, nodes, genes, listed, index, now, today), looks
        wake, entry.passed = min(wake, node.start), now
        if node.start <= last.end + setup_time(problem, last, node) or _stops_all(problem, node):
            break
        index, _, looked = strongest(problem, floor, nodes, machine, now, today)
        looks += looked
        if index == NONE:
            break
    set_alarm(floor, machine, wake)
    return listed, looks


@inline
def _stops_all(problem: Problem, node: Record) -> bool:
    """Whether what holds the timed node up would hold up any other: work that pauses need not fit."""
    return problem.machines[node.machine].pauses != 0


@routine
def _staff(problem: Problem, nodes: Array, genes: Chromosome, operation: int, machine: int) -> None:
    """Time it on that machine, with the team that ends first. Counting its time twice spares slow hands."""
    node, lowest, timed = nodes[operation], NEVER, NONE
    for choice in range(problem.operations[operation].options):
        if option_of(problem, operation, choice).machine == machine:
            time_last(problem, nodes, operation, choice)
            cost, timed = node.end + node.duration + _OVERRUN_COST * node.overrun, choice
            if cost < lowest:
                genes.choice[operation], lowest = choice, cost
    if timed != genes.choice[operation]:
        time_last(problem, nodes, operation, genes.choice[operation])


@inline
def _start(
    problem: Problem,
    floor: Floor,
    nodes: Array,
    genes: Chromosome,
    listed: int,
    index: int,
    now: int,
    today: float,
) -> int:
    """List the entry's operation, and all that can join its run."""
    operation, kind = signed(floor.queues[index].operation), floor.queues[index].kind
    machine = signed(nodes[operation].machine)
    while operation != NONE:
        append(problem, nodes, genes, operation)
        if problem.summary[0].has_stays:
            _end_stay(problem, floor, nodes, genes, operation, now)
        genes.order[listed], listed = operation, listed + 1
        floor.steps[operation].awaited = LISTED
        count_in(problem, floor, operation, -1)
        if problem.operations[operation].steps_left and _count_down(problem, floor, operation + 1):
            enter(problem, floor, nodes, operation + 1, now)
        terms = terms_of(problem, operation)
        for link in range(terms.first_dependent, terms.end_dependent):
            if _count_down(problem, floor, problem.links[link]):
                enter(problem, floor, nodes, problem.links[link], now)
        batch = problem.machines[machine].kind == BATCH
        operation = _joiner(problem, floor, nodes, genes, machine, kind, today) if batch else NONE
    set_alarm(floor, machine, max(now, free_from(problem, nodes, machine)))
    return listed


@routine
def _end_stay(
    problem: Problem, floor: Floor, nodes: Array, genes: Chromosome, operation: int, now: int
) -> None:
    node = nodes[operation]
    if node.clash:
        arrive(problem, nodes, genes, operation)
    if node.before < len(genes.order) and problem.machines[nodes[node.before].machine].holds:
        held = nodes[node.before].machine
        set_alarm(floor, held, min(alarm_of(floor, held), float(max(now, node.start))))


@routine
def _joiner(
    problem: Problem, floor: Floor, nodes: Array, genes: Chromosome, machine: int, kind: int, today: float
) -> int:
    last = last_on(problem, nodes, machine)
    for _ in range(_TRIES if last.fill < problem.machines[machine].capacity else 0):
        index = companion(problem, floor, nodes, machine, kind, today)
        if index == NONE:
            break
        entry = floor.queues[index]
        _staff(problem, nodes, genes, entry.operation, machine)
        if nodes[entry.operation].start == last.start:
            return signed(entry.operation)
        entry.passed = -2 - last.start
    return NONE
