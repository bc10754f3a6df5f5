"""The ways to do a step: a machine, and a team if it needs one."""

from decode.problem import NO_TEAM
from islands.model import rounding
from islands.model.arrays.setups import Setups
from islands.model.instance import FixedOperation, Job
from islands.model.schedule import ScheduledOperation
from islands.model.shop.eligibility import Eligibility


class Options:
    def __init__(self, eligibility: Eligibility, setups: Setups) -> None:
        self.rows: list[tuple[int, ...]] = []
        self._eligibility, self._setups = eligibility, setups
        self.machine_numbers = {name: index for index, name in enumerate(eligibility.machines)}
        self._teams = {name: index for index, name in enumerate(eligibility.teams)}
        self._groups: dict[tuple[object, int], int] = {}

    def add(
        self, job: Job, step: int, portions: int, pin: FixedOperation | None, old: ScheduledOperation | None
    ) -> tuple[int, int, int]:
        """The step's family, its first option and their number. `old` is its place in the previous plan."""
        operation = job.operations[step]
        family = rounding.family(job, operation)
        rows = []
        for machine, team, duration in self._eligibility.options(operation, portions):
            team_id = team and team.id
            if pin and (pin.machine != machine.id or pin.team not in (None, team_id)):
                continue
            number, group = self._teams[team.id] if team else NO_TEAM, 0
            if machine.kind == "batch":
                alike = family if machine.mix else (job.id, step)
                group = self._groups.setdefault((alike, number), len(self._groups))
            change = old is not None and (old.machine, old.team) != (machine.id, team_id)
            setup = self._setups.place(machine, family)
            rows.append((self.machine_numbers[machine.id], duration, group, *setup, number, change))
        if not rows:
            raise ValueError(f"step {step + 1} of job {job.id!r} fits no machine")
        first = len(self.rows)
        self.rows += sorted(rows, key=lambda row: (row[1], row[0]))
        return self._setups.family_number(family), first, len(rows)
