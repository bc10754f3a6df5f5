"""The machines and teams, with their windows and the history that still occupies them."""

from collections import defaultdict
from itertools import accumulate, pairwise

import numpy as np

from decode import problem as layout
from decode.problem import LONG_AGO, NEVER
from islands.model import rounding
from islands.model.arrays.history import History, Past
from islands.model.arrays.setups import Setups
from islands.model.instance import Machine, Team
from islands.model.shop.eligibility import Eligibility

_KINDS = {"unit": layout.UNIT, "batch": layout.BATCH, "shared": layout.SHARED}
_LARGEST_CAPACITY = 2**31 - 1
_NO_FAMILY = -1, 0


class Resources:
    def __init__(self, eligibility: Eligibility, history: History, setups: Setups, smallest_lot: int) -> None:
        self._eligibility, self._history, self._setups = eligibility, history, setups
        self._windows: list[tuple[int, int, int]] = []
        self._running: list[tuple[int, int]] = []
        self._at_work: dict[str | None, list[tuple[int, int]]] = defaultdict(list)
        machines = [self._machine(machine, smallest_lot) for machine in eligibility.machines.values()]
        self.machines = np.array(machines, layout.MACHINE)
        self.teams = np.array([self._team(team) for team in eligibility.teams.values()], layout.TEAM)
        self.windows = np.array(self._windows, layout.WINDOW)
        self.running = np.array(self._running, layout.RUNNING)

    def _machine(self, machine: Machine, smallest_lot: int) -> tuple[int, ...]:
        capacity, runs = min(machine.capacity or 0, _LARGEST_CAPACITY), self._history.runs(machine)
        # Where no two lots fit in a run, the moves for unit machines apply: they keep families together.
        kind = "unit" if machine.kind == "batch" and capacity < 2 * smallest_lot else machine.kind
        for run in runs:
            until = run.start + rounding.attended_time(machine, run.end - run.start)
            self._at_work[run.team].append((until, int(machine.people)))
        inside = [(run.end, run.portions) for run in runs] if kind == "shared" else []
        return (
            _KINDS[kind],
            capacity,
            *self._hours(machine.id, machine.pauses),
            *self._still_running(inside),
            int(machine.people),
            machine.pauses,
            NEVER if machine.attended is None else rounding.round_up(machine.attended),
            *self._left_behind(machine, [] if kind == "shared" else runs),
        )

    def _team(self, team: Team) -> tuple[int, ...]:
        return team.size, *self._hours(team.id, False), *self._still_running(self._at_work[team.id])

    def _hours(self, name: str, pauses: bool) -> tuple[int, int, int]:
        # What has no usable window is no operation's option, so any window will do for it.
        usable, first = self._eligibility.windows(name) or [(0, NEVER)], len(self._windows)
        paused = accumulate(
            ((opens - closed) * pauses for (_, closed), (opens, _) in pairwise(usable)), initial=0
        )
        self._windows += [(*window, before) for window, before in zip(usable, paused, strict=True)]
        return first, len(self._windows) - 1, usable[-1][1]

    def _still_running(self, loads: list[tuple[int, int]]) -> tuple[int, int]:
        first = len(self._running)
        self._running += [(end, amount) for end, amount in loads if end > self._history.now]
        return first, len(self._running)

    def _left_behind(self, machine: Machine, runs: list[Past]) -> tuple[int, ...]:
        if not runs:
            return LONG_AGO, *_NO_FAMILY, *_NO_FAMILY
        last = max(runs, key=lambda run: (run.end, run.start))
        return last.end, *self._family(machine, last), *self._family(machine, runs[-1])

    def _family(self, machine: Machine, run: Past) -> tuple[int, int]:
        return self._setups.family_number(run.family), self._setups.place(machine, run.family)[0]
