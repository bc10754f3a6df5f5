"""Annealing the order of jobs that never wait. Such a job is one rigid piece, and only its start is open.

Its times only steer: the decoder times whatever is found here.
"""

import math
from typing import NamedTuple

from decode.jit import inline, kernel
from decode.nodes import Record
from decode.problem import LONG_AGO, Array, record
from operators.randomness import below, chance, log_uniform, uniform

PIECE = record(ready="i8", length="i8", due="i8", flow_rate="f8", late_rate="f8", late_cost="f8")
CLASH = record(low="i4", high="i4")  # a job may not start strictly between so long after another
PLACE = record(job="u4", start="i8", latest_start="i8", latest_end="i8", cost="f8")
"""A position of the order. The last three are of all jobs so far, and `cost` leaves out the makespan."""

_SWAP_CHANCE = 0.2
_CHECKS_A_UNIT = 6


class RigidShop(NamedTuple):
    pieces: Array
    first_clash: Array  # by earlier-listed job x jobs + later-listed job
    clashes: Array
    makespan_rate: float
    reach: int  # how long before the latest start so far a job may start; 0 where none can pass another
    is_tour: bool  # whether the cost is a sum over neighbours in the order, as a flow shop's makespan is


@kernel
def anneal_order(
    shop: RigidShop, line: Array, trial: Array, best: Array, temperature: float, work: int, stream: Array
) -> tuple[int, int]:
    """Advance `line`, and keep the best in `best`: the work and the tries. Place 0 stands before all jobs."""
    jobs, tries = len(shop.pieces), 0
    checks = _time_from(shop, line, 1, math.inf) + _time_from(shop, best, 1, math.inf)
    _copy(line, trial, 0, jobs + 1)
    while checks < work * _CHECKS_A_UNIT:
        first, middle, last = _draw_cuts(jobs, stream)
        allowed = -temperature * math.log(uniform(stream))
        checks, tries = checks + 10, tries + 1
        if shop.is_tour and shop.makespan_rate * _detour(shop, line, first, middle, last) > allowed:
            continue
        if not shop.is_tour and chance(stream, _SWAP_CHANCE):
            trial[first].job, trial[last - 1].job = line[last - 1].job, line[first].job
        else:
            for place in range(first, last):
                source = place + middle - first
                trial[place].job = line[source if source < last else source - last + first].job
        limit = _cost(shop, line[jobs]) + allowed
        checks += _time_from(shop, trial, first, limit) + jobs - first
        if _cost(shop, trial[jobs]) > limit:
            _copy(line, trial, first, jobs + 1)
            continue
        _copy(trial, line, first, jobs + 1)
        if _cost(shop, line[jobs]) < _cost(shop, best[jobs]):
            _copy(line, best, 0, jobs + 1)
    return checks // _CHECKS_A_UNIT, tries


@inline
def _draw_cuts(jobs: int, stream: Array) -> tuple[int, int, int]:
    """Two neighbouring stretches that change places. One is mostly short."""
    one = log_uniform(stream, jobs >> 1) if chance(stream, 0.5) else 1
    other = 1 + below(stream, jobs - one)
    first = 1 + below(stream, jobs + 1 - one - other)
    return first, first + (one if chance(stream, 0.5) else other), first + one + other


@inline
def _detour(shop: RigidShop, line: Array, first: int, middle: int, last: int) -> int:
    new = _lag(shop, line, first - 1, middle) + _lag(shop, line, last - 1, first)
    old = _lag(shop, line, first - 1, first) + _lag(shop, line, middle - 1, middle)
    return new - old + _lag(shop, line, middle - 1, last) - _lag(shop, line, last - 1, last)


@inline
def _lag(shop: RigidShop, line: Array, ahead: int, behind: int) -> int:
    """From the start of the job at one place to that of another right behind it, or to its own end."""
    if ahead == 0:
        return 0
    if behind == len(line):
        return shop.pieces[line[ahead].job].length
    return shop.clashes[shop.first_clash[line[ahead].job * len(shop.pieces) + line[behind].job]].high


@inline
def _time_from(shop: RigidShop, line: Array, first: int, limit: float) -> int:
    """Start each job as early as those listed before allow; the checks made. Beyond `limit` it gives up."""
    checks = 0
    line[0].latest_start, line[0].latest_end = LONG_AGO, LONG_AGO
    for position in range(first, len(line)):
        place, before = line[position], line[position - 1]
        piece = shop.pieces[place.job]
        place.start = max(piece.ready, before.latest_start - shop.reach)
        checks += _avoid_clashes(shop, line, position)
        end = place.start + piece.length
        place.latest_start = max(before.latest_start, place.start)
        place.latest_end = max(before.latest_end, end)
        late = piece.late_rate * (end - piece.due) + piece.late_cost if end > piece.due else 0.0
        place.cost = before.cost + piece.flow_rate * end + late
        if _cost(shop, place) > limit:
            line[len(line) - 1].cost = math.inf
            break
    return checks


@inline
def _avoid_clashes(shop: RigidShop, line: Array, position: int) -> int:
    place, other, checks = line[position], position - 1, 2
    while line[other].latest_end > place.start:
        pair, offset = line[other].job * len(shop.pieces) + place.job, place.start - line[other].start
        other, checks = other - 1, checks + 2
        for index in range(shop.first_clash[pair], shop.first_clash[pair + 1]):
            clash = shop.clashes[index]
            if offset < clash.high:
                if offset > clash.low:
                    place.start += clash.high - offset
                    other = position - 1
                break
            checks += 1
        if shop.reach == 0:
            break  # in a line, whoever is behind the last job is behind all
    return checks


@inline
def _cost(shop: RigidShop, place: Record) -> float:
    return place.cost + shop.makespan_rate * place.latest_end


@inline
def _copy(source: Array, target: Array, first: int, last: int) -> None:
    for position in range(first, last):
        target[position] = source[position]
