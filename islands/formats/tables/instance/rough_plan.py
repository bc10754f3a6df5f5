"""A quick, first-come-first-served plan, which tells for how many days the hours must repeat."""

import heapq
import math
from collections import Counter
from collections.abc import Collection

from islands.model import rounding
from islands.model.instance import Instance, Job, Machine, Operation, Team
from islands.model.shop.changeovers import longest_setup
from islands.model.shop.eligibility import Eligibility, Option
from islands.model.shop.progress import steps_done
from islands.model.shop.spans import FOR_EVER, Span, first_room
from islands.model.validation.sizes import largest_lot

_OPTIONS_TRIED = 8
MANY_STEPS = 10_000
_MOST_PLACES = 64

Entry = tuple[int, rounding.Number, int, int, int, int]
"""When a lot is ready and due, then its job, number, portions and next step."""


class _OutOfHours(Exception):
    pass


class RoughPlan:
    """It errs on the long side: lots never share a run, and every changeover is the table's longest.
    A lot that keeps a machine or a tool goes on before any other is looked at.

    After `run`, `end` is when its last operation ends, and `is_late` whether it misses a due time.
    """

    def __init__(self, instance: Instance, repeating: Collection[str]) -> None:
        self.end, self.is_late = 0, False
        self._instance, self._repeating = instance, repeating
        self._eligibility = Eligibility(instance)
        self._free = {machine.id: [0] for machine in instance.machines}
        self._free |= {team.id: [0] * min(team.size, _MOST_PLACES) for team in instance.teams}
        self._counts = {tool.id: tool.count for tool in instance.tools}
        self._tools = {name: [0] * min(count, _MOST_PLACES) for name, count in self._counts.items()}
        self._kept: list[tuple[list[int], int]] = []  # places that a lot took until then, and has not left
        is_large = sum(len(job.operations) for job in instance.jobs) > MANY_STEPS
        self._options_tried = 1 if is_large else _OPTIONS_TRIED
        self._family: dict[str, str] = {}
        self._setups = {
            name: (
                rounding.round_up(table.same),
                longest_setup(table),
            )
            for name, table in instance.setups.items()
        }
        largest = max(map(largest_lot, instance.jobs))
        for machine in (machine for machine in instance.machines if machine.kind == "shared"):
            self._free[machine.id] *= max(1, min((machine.capacity or 1) // largest, _MOST_PLACES))

    def run(self) -> bool:
        """False if hours that repeat end before the work does."""
        try:
            self._dispatch()
        except _OutOfHours:
            return False
        return True

    def _dispatch(self) -> None:
        instance, jobs = self._instance, self._instance.jobs
        now = max([rounding.round_up(instance.now), *(row.end or row.start for row in instance.fixed)])
        begun = {(row.job, row.lot, row.step - 1) for row in instance.fixed if row.start < instance.now}
        queue = [
            (
                max(now, rounding.round_up(job.release)),
                FOR_EVER if job.due is None else job.due,
                index,
                lot,
                portions,
                steps_done(job, lot),
            )
            for index, job in enumerate(jobs)
            for lot, portions in enumerate(rounding.lot_portions(job), 1)
            if steps_done(job, lot) < len(job.operations)
        ]
        heapq.heapify(queue)
        lots_left, complete = Counter(jobs[entry[2]].id for entry in queue), dict[str, int]()
        waiting: dict[str, list[Entry]] = {}
        going_on: list[Entry] = []
        while queue or going_on:
            ready, due, index, lot, portions, step = entry = heapq.heappop(going_on or queue)
            job = jobs[index]
            operation = job.operations[step]
            ready = max(ready, rounding.round_up(operation.not_before))
            if operation.after:
                if blocker := next((name for name in operation.after if lots_left[name]), None):
                    waiting.setdefault(blocker, []).append(entry)
                    continue
                ready = max(ready, *(complete.get(name, 0) for name in operation.after))
            end = (
                ready
                if begun and (job.id, lot, step) in begun
                else self._place(job, operation, portions, ready)
            )
            if step + 1 < len(job.operations):
                rest = rounding.round_up(job.operations[step + 1].min_wait)
                heapq.heappush(
                    going_on if self._kept else queue, (end + rest, due, index, lot, portions, step + 1)
                )
                continue
            self._kept = []
            self.end, self.is_late = max(self.end, end), self.is_late or end > due
            complete[job.id] = max(end, complete.get(job.id, 0))
            lots_left[job.id] -= 1
            for blocked in () if lots_left[job.id] else waiting.pop(job.id, ()):
                heapq.heappush(queue, blocked)

    def _options(self, operation: Operation, portions: int) -> list[Option]:
        """The first few that are free. Floats are exact enough here, and much faster."""
        eligibility, times, options = self._eligibility, operation.times, list[Option]()
        for name in sorted(times, key=self._first_free) if len(times) > 1 else times:
            machine = eligibility.machines[name]
            crews = rounding.team_times(machine, operation) if rounding.fits(machine, portions) else []
            if len(crews) > 1:
                crews.sort(key=lambda crew: self._first_free(str(crew[0])))
            for team, time in crews:
                work = float(time) * (portions if machine.kind == "unit" else 1) + float(operation.lot_time)
                if (duration := math.ceil(work - 1e-6)) <= eligibility.longest(name, team):
                    options.append((machine, None if team is None else eligibility.teams[team], duration))
                    if len(options) == self._options_tried:
                        return options
        return options

    def _first_free(self, name: str) -> int:
        return self._free[name][0]

    def _place(self, job: Job, operation: Operation, portions: int, ready: int) -> int:
        family, free, best = rounding.family(job, operation), self._free, None
        shares = {
            name: -(-count * len(self._tools[name]) // self._counts[name])
            for name, count in operation.needs.items()
        }
        ready = max(
            [ready, *(heapq.nsmallest(count, self._tools[name])[-1] for name, count in shares.items())]
        )
        for machine, team, duration in self._options(operation, portions):
            tried = self._try(machine, team, duration, family, ready)
            best = tried if best is None or tried[0] < best[0] else best
        if best is None:
            return ready
        end, leaves, machine, team = best
        if machine.setters and self._family.get(machine.id, family) != family:
            setter = self._window(machine.setters, self._first_free(machine.setters), 1)[0]
            heapq.heapreplace(free[machine.setters], setter + self._setups[machine.setups or ""][1])
        self._family[machine.id] = family
        for places, until in self._kept:
            at = places.index(until) if until in places else 0
            places[at] = max(places[at], end)
            heapq.heapify(places)
        self._kept = [(free[machine.id], end)] if machine.holds else []
        heapq.heapreplace(free[machine.id], end)
        for name, count in shares.items():
            for _ in range(count):
                heapq.heapreplace(self._tools[name], end)
                self._kept.append((self._tools[name], end))
        if team is not None:
            for _ in range(min(math.ceil(machine.people), _MOST_PLACES)):
                heapq.heapreplace(free[team.id], leaves)
        return end

    def _try(
        self, machine: Machine, team: Team | None, duration: int, family: str, ready: int
    ) -> tuple[int, int, Machine, Team | None]:
        """When the operation would end, and when its people would leave."""
        free = self._free[machine.id][0]
        if machine.setups is not None and machine.id in self._family:
            setup = self._setups[machine.setups][self._family[machine.id] != family]
            if setup and machine.setters:
                free = self._window(machine.setters, max(free, self._first_free(machine.setters)), setup)[0]
            free += setup
        start = max(ready, free)
        if team is None and not machine.pauses:
            end = self._window(machine.id, start, duration)[0] + duration
            return end, end, machine, None
        if team is not None:
            start = max(start, heapq.nsmallest(math.ceil(machine.people), self._free[team.id])[-1])
        attended = rounding.attended_time(machine, duration)
        if not machine.pauses:
            start = self._start(machine, duration, team, attended, start)
            return start + duration, start + attended, machine, team
        if team is not None and attended < duration:
            start = self._start(machine, 1, team, attended, start)
            return self._paused_end(machine, None, start, duration), start + attended, machine, team
        end = self._paused_end(machine, team, start, duration)
        return end, end, machine, team

    def _start(self, machine: Machine, duration: int, team: Team | None, attended: int, start: int) -> int:
        start = self._window(machine.id, start, duration)[0]
        while team is not None and (staffed := self._window(team.id, start, attended)[0]) > start:
            start = self._window(machine.id, staffed, duration)[0]
        return start

    def _paused_end(self, machine: Machine, team: Team | None, time: int, work: int) -> int:
        while work > 0:
            time = self._start(machine, 1, team, 1, time)
            until = min(self._window(each.id, time, 1)[1] for each in (machine, team) if each is not None)
            time, work = min(until, time + work), work - (until - time)
        return time

    def _window(self, name: str, start: int, length: int) -> Span:
        """The earliest start with that much room, and its closing. Dated hours may be overrun."""
        if room := first_room(self._eligibility.windows(name), start, length):
            return room
        if name in self._repeating:
            raise _OutOfHours
        return start, FOR_EVER
