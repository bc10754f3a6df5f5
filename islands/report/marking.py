"""Notes on each bar its pauses, its work past closing time, its stay, its wait and its pin."""

from collections.abc import Sequence
from math import floor

from islands.model.instance import FixedOperation, Machine
from islands.model.shop.spans import united
from islands.report.crew import Crew
from islands.report.job_line import JobLine
from islands.report.track import Track


def mark_hours(tracks: Sequence[Track], crews: Sequence[Crew], now: int) -> None:
    for track in tracks:
        machine, hours = track.machine, track.hours
        for bar in track.bars:
            shifts = None if bar.team is None else crews[bar.team].hours
            if machine.pauses:
                away = shifts.breaks(bar.start, bar.end) if shifts and machine.attended is None else []
                bar.pauses = united(hours.breaks(bar.start, bar.end) + away)
            over = [(hours.closing, bar.end)] if bar.end > hours.closing else []
            if shifts and bar.attended_until > shifts.closing:
                over.append((shifts.closing, bar.attended_until))
            if over and bar.start >= now:
                bar.past_closing = max(bar.start, min(over)[0]), over[0][1]


def mark_stays(jobs: Sequence[JobLine], machines: Sequence[Machine]) -> None:
    for line in jobs if any(machine.holds for machine in machines) else ():
        starts = {(bar.lot, bar.step): bar.start for bar in line.bars}
        for bar in (bar for bar in line.bars if machines[bar.machine].holds):
            if (leaves := starts.get((bar.lot, bar.step + 1), bar.end)) > bar.end:
                bar.held_until = leaves


def mark_waits_and_pins(jobs: Sequence[JobLine], fixed: Sequence[FixedOperation], now: int) -> None:
    pins = {(at.job, at.lot, at.step) for at in fixed if at.start >= now}
    for line in jobs:
        limits = [operation.max_wait for operation in line.job.operations]
        if not pins and all(limit is None for limit in limits):
            continue
        ends = {(bar.lot, bar.step): bar.end for bar in line.bars}
        for bar in line.bars:
            bar.pinned = (line.job.id, bar.lot, bar.step) in pins
            limit, ready = limits[bar.step - 1], ends.get((bar.lot, bar.step - 1))
            if limit is not None and ready is not None:
                bar.wait, bar.max_wait = bar.start - ready, floor(limit)
