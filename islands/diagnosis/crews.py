"""Which teams can do each step on each machine. A *crew* is such a list of teams, held once."""

from collections.abc import Mapping, Sequence
from itertools import chain

import numpy as np

from islands.diagnosis.ragged import Floats, Ints, offsets_of
from islands.model.instance import Instance, Operation


class Crews:
    """`machine`, `time` and `crew` have an entry for each machine of each step. The quickest team counts."""

    def __init__(self, instance: Instance, operations: Sequence[Operation]) -> None:
        index = {machine.id: position for position, machine in enumerate(instance.machines)}
        names = chain.from_iterable(operation.times for operation in operations)
        self.machine: Ints = np.fromiter(map(index.__getitem__, names), np.int64)
        crews: dict[tuple[str, ...], int] = {(): 0}
        usual = [crews.setdefault(tuple(machine.teams), len(crews)) for machine in instance.machines]
        self.crew: Ints = np.array(usual, dtype=np.int64)[self.machine]
        times = list(chain.from_iterable(operation.times.values() for operation in operations))
        if instance.teams:
            for position, time in enumerate(times):
                if not isinstance(time, int | float) and isinstance(time, Mapping):
                    self.crew[position] = crews.setdefault(tuple(time), len(crews))
                    times[position] = min(time.values())
        self.time: Floats = np.fromiter(times, float, len(times))
        team_index = {team.id: position for position, team in enumerate(instance.teams)}
        self.offsets = offsets_of(list(map(len, crews)))
        self.teams: Ints = np.array([team_index[team] for crew in crews for team in crew], dtype=np.int64)

    def staff(self) -> dict[int, frozenset[int]]:
        """For each machine that needs people for all its steps, every team that may work there."""
        if not len(self.teams):
            return {}
        found: dict[int, set[int]] = {}
        for pair in np.unique(self.machine * len(self.offsets) + self.crew).tolist():
            machine, crew = divmod(pair, len(self.offsets))
            teams = self.teams[self.offsets[crew] : self.offsets[crew + 1]]
            found.setdefault(machine, set()).update(teams.tolist())
        unstaffed = set(np.unique(self.machine[self.crew == 0]).tolist())
        return {machine: frozenset(teams) for machine, teams in found.items() if machine not in unstaffed}
