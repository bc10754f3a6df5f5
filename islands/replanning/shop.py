"""What an instance says about the rows of a plan."""

from islands.model import rounding
from islands.model.instance import FixedOperation, Instance, Operation
from islands.model.schedule import ScheduledOperation
from islands.model.shop.changeovers import Changeovers
from islands.model.shop.eligibility import Eligibility
from islands.model.shop.spans import common_windows, lies_inside, paused_end
from islands.model.validation.faults import shown
from islands.replanning.baseline import Key


def key_of(at: ScheduledOperation | FixedOperation) -> Key:
    return at.job, at.lot, at.step


def step_before(key: Key) -> Key:
    return key[0], key[1], key[2] - 1


def name_of(key: Key) -> str:
    return f"{shown(key[0])} lot {key[1]} step {key[2]}"


class Shop:
    """A row may name a job, a machine or a team that the instance no longer has."""

    def __init__(self, instance: Instance) -> None:
        self.jobs = {job.id: job for job in instance.jobs}
        self._eligibility = Eligibility(instance)
        self.machines, self.teams = self._eligibility.machines, self._eligibility.teams
        self._lots = {job.id: rounding.lot_portions(job) for job in instance.jobs}
        self._changeovers = {name: Changeovers(table) for name, table in instance.setups.items()}

    def step(self, key: Key) -> Operation | None:
        job, lot, step = key
        if (
            job in self.jobs
            and 0 < lot <= len(self._lots[job])
            and 0 < step <= len(self.jobs[job].operations)
        ):
            return self.jobs[job].operations[step - 1]
        return None

    def last_steps(self, job: str) -> list[Key]:
        return [(job, lot, len(self.jobs[job].operations)) for lot in range(1, len(self._lots[job]) + 1)]

    def portions(self, at: ScheduledOperation) -> int:
        return self._lots[at.job][at.lot - 1] if self.step(key_of(at)) else max(at.portions or 1, 1)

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
            return paused_end(common_windows(hours, shifts), at.start, work)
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

    def people(self, at: ScheduledOperation) -> int:
        return self.machines[at.machine].people if at.machine in self.machines else 1

    def family(self, at: ScheduledOperation) -> str:
        step = self.step(key_of(at))
        return rounding.family(self.jobs[at.job], step) if step else at.job

    def setup(self, before: ScheduledOperation, after: ScheduledOperation) -> int:
        name = self.machines[after.machine].setups if after.machine in self.machines else None
        return 0 if name is None else self._changeovers[name].between(self.family(before), self.family(after))

    def in_one_run(self, one: ScheduledOperation, other: ScheduledOperation) -> bool:
        together = (one.machine, one.start, one.end) == (other.machine, other.start, other.end)
        return together and self.kind(one.machine) == "batch"
