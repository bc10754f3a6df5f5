"""What an instance says about the rows of a plan."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from decimal import Decimal
from functools import cached_property

from islands.model import rounding
from islands.model.clock import SECONDS_IN
from islands.model.instance import FixedOperation, Instance, Number, Operation, SetupTable
from islands.model.schedule import ScheduledOperation
from islands.model.shop.changeovers import Changeovers
from islands.model.shop.eligibility import Eligibility
from islands.model.shop.progress import number_of, portions_at
from islands.model.shop.spans import FOR_EVER, Span, common_windows, first_room, lies_inside, paused_end
from islands.model.shop.stays import Use, setters_at_work
from islands.model.validation.faults import shown
from islands.replanning.baseline import Key

# Stored instances also have the second word.
_EARLIER_WORK = re.compile(r"(.*) lot \d+ \((?:earlier work|cancelled)(?: \d+)?\)", re.DOTALL)


def key_of(at: ScheduledOperation | FixedOperation) -> Key:
    return at.job, at.lot, at.step


def step_before(key: Key) -> Key:
    return key[0], key[1], key[2] - 1


def step_after(key: Key) -> Key:
    return key[0], key[1], key[2] + 1


def name_of(key: Key) -> str:
    return f"{shown(key[0])} lot {key[1]} step {key[2]}"


def order_of(job_id: str) -> str:
    """The order that a job of earlier work stands for. Any other id is its own."""
    return match[1] if (match := _EARLIER_WORK.fullmatch(job_id)) else job_id


def longest_setups(table: SetupTable) -> dict[str, Number]:
    """By the family that follows, where that is above the default."""
    longest: dict[str, Number] = {}
    for _, after, time in table.pairs:
        if time > longest.get(after, table.default):
            longest[after] = time
    return longest


class Shop:
    """A row may name a job, a machine or a team that the instance no longer has, or a step that is done."""

    def __init__(self, instance: Instance) -> None:
        self.instance, self.jobs = instance, {job.id: job for job in instance.jobs}
        self._eligibility = Eligibility(instance)
        self.machines, self.teams = self._eligibility.machines, self._eligibility.teams
        self._lots = {job.id: rounding.lot_portions(job) for job in instance.jobs}
        self._tables, self._week = instance.setups, 7 * 86_400 // SECONDS_IN[instance.time_unit]
        self._changeovers = {name: Changeovers(table) for name, table in instance.setups.items()}
        self._staffed: dict[tuple[str, str | None], list[tuple[int, int]]] = {}

    def routed(self, key: Key) -> bool:
        """Whether the instance has the step, done or not."""
        job, lot, step = key
        return (
            job in self.jobs
            and 0 < lot <= len(self._lots[job])
            and 0 < step <= len(self.jobs[job].operations)
        )

    def is_done(self, key: Key) -> bool:
        return self.routed(key) and not self.step(key)

    def step(self, key: Key) -> Operation | None:
        """If it is left to plan."""
        if not self.routed(key):
            return None
        step = self.jobs[key[0]].operations[key[2] - 1]
        return None if step.done and not portions_at(self.jobs[key[0]], key[1], key[2]) else step

    def is_first(self, key: Key) -> bool:
        """Of what its lot has left."""
        return key[2] == 1 or self.is_done(step_before(key))

    def name_of(self, key: Key) -> str:
        job, lot, step = key
        return name_of((job, lot, number_of(self.jobs[job], step) if job in self.jobs else step))

    def last_steps(self, job: str) -> list[Key]:
        keys = ((job, lot, len(self.jobs[job].operations)) for lot in range(1, len(self._lots[job]) + 1))
        return list(filter(self.step, keys))

    def portions(self, at: ScheduledOperation) -> int:
        return (
            portions_at(self.jobs[at.job], at.lot, at.step)
            if self.step(key_of(at))
            else max(at.portions or 1, 1)
        )

    def end_of_the_rest(self, at: ScheduledOperation, portions: int, now: int) -> int | None:
        """When a running row on a unit machine ends, if so many portions are left at that time."""
        step = self.step(key_of(at))
        if step is None or at.team not in self.teams_for(key_of(at), at.machine):
            return None
        machine, hours = self.machines[at.machine], self._working_hours(at)
        time = dict(rounding.team_times(machine, step))[at.team]
        work = rounding.duration(machine, replace(step, lot_time=0), time, portions)
        room = first_room(hours, now, 1 if machine.pauses else work)
        return (room and paused_end(hours, room[0], work)) or now + work

    def end_from_before_zero(self, at: ScheduledOperation) -> int | None:
        """Hours before the origin are not known, so those of a week later stand in for them."""
        work = self.duration(at)
        if not (work and -self._week <= at.start < 0 and self.machines[at.machine].pauses):
            return None
        hours = self._working_hours(at)
        if not hours or hours[-1][1] < self._week:
            return None
        before = [
            (opens - self._week, min(closes - self._week, 0)) for opens, closes in hours if opens < self._week
        ]
        room = first_room(hours := before + list(hours), at.start, 1)
        return room and paused_end(hours, room[0], work)

    def _working_hours(self, at: ScheduledOperation) -> Sequence[Span]:
        hours = self._eligibility.windows(at.machine)
        if at.team is None or self.machines[at.machine].attended is not None:
            return hours
        return common_windows(hours, self._eligibility.windows(at.team))

    def kind(self, machine: str) -> str:
        return self.machines[machine].kind if machine in self.machines else "unit"

    def teams_for(self, key: Key, machine: str) -> list[str | None]:
        """Who can do the step there: nobody if the list is empty, and the machine alone if it is [None]."""
        step = self.step(key)
        if step is None or machine not in step.times:
            return []
        return [team for team, _ in rounding.team_times(self.machines[machine], step)]

    def duration(self, at: ScheduledOperation) -> int | None:
        """None if the row's machine or team cannot do the step."""
        step = self.step(key_of(at))
        if step is None or at.team not in self.teams_for(key_of(at), at.machine):
            return None
        machine = self.machines[at.machine]
        time = dict(rounding.team_times(machine, step))[at.team]
        return rounding.duration(machine, step, time, self.portions(at))

    def end(self, at: ScheduledOperation) -> int | None:
        """When the row would end by the rules. None if its machine or team cannot do it from its start."""
        work = self.duration(at)
        if work is None or not rounding.fits(machine := self.machines[at.machine], self.portions(at)):
            return None
        hours = self._eligibility.windows(at.machine)
        shifts = None if at.team is None else self._eligibility.windows(at.team)
        if not (machine.pauses and work):
            end = at.start + work if lies_inside(hours, at.start, at.start + work) else None
        elif shifts is not None and machine.attended is None:
            if (pair := (at.machine, at.team)) not in self._staffed:
                self._staffed[pair] = common_windows(hours, shifts)
            return paused_end(self._staffed[pair], at.start, work)
        else:
            end = paused_end(hours, at.start, work)
        if end is None or shifts is None:
            return end
        return (
            end
            if lies_inside(shifts, at.start, at.start + rounding.attended_time(machine, end - at.start))
            else None
        )

    def attended_until(self, at: ScheduledOperation) -> int:
        if at.machine not in self.machines:
            return at.end
        return at.start + rounding.attended_time(self.machines[at.machine], at.end - at.start)

    def held_until(self, at: ScheduledOperation, resource: str) -> int:
        """When the row lets go of its machine or its team."""
        return at.end if resource == at.machine else self.attended_until(at)

    def people(self, at: ScheduledOperation) -> int | Decimal:
        return rounding.people(self.machines[at.machine]) if at.machine in self.machines else 1

    def family(self, at: ScheduledOperation) -> str:
        """A job's family is lost with it, and its own name stands in."""
        name = at.job if at.job in self.jobs else order_of(at.job)
        if not self.routed((name, 1, at.step)) or name != at.job:
            return name
        return rounding.family(self.jobs[name], self.jobs[name].operations[at.step - 1])

    def setup(self, before: ScheduledOperation, after: ScheduledOperation) -> int:
        """After a family that is lost comes the longest setup that may be needed."""
        name = self.machines[after.machine].setups if after.machine in self.machines else None
        if name is None:
            return 0
        if self.family(before) not in self.families:
            table = self._tables[name]
            return rounding.round_up(longest_setups(table).get(self.family(after), table.default))
        return self._changeovers[name].between(self.family(before), self.family(after))

    def setters(self, machine: str) -> str | None:
        return self.machines[machine].setters if machine in self.machines else None

    def first_setup(self, machine: str, since: int, length: int) -> int:
        """When the machine's setters can first begin one of that length."""
        room = first_room(self._eligibility.windows(self.setters(machine) or ""), since, length)
        return room[0] if room else FOR_EVER

    def setups_by_hand(self, rows: Iterable[ScheduledOperation]) -> list[Use]:
        known = [at for at in rows if self.setters(at.machine) and self.routed(key_of(at))]
        return list(setters_at_work(self.instance, known))

    @cached_property
    def families(self) -> set[str]:
        listed = {family for table in self._tables.values() for pair in table.pairs for family in pair[:2]}
        return listed | {rounding.family(job, step) for job in self.jobs.values() for step in job.operations}

    def in_one_run(self, one: ScheduledOperation, other: ScheduledOperation) -> bool:
        together = (one.machine, one.start, one.end) == (other.machine, other.start, other.end)
        return together and self.kind(one.machine) == "batch"
