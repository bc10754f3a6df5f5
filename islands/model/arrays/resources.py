"""The machines, teams and tools, with their windows and the history that still occupies them."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import accumulate, pairwise

import numpy as np

from decode import problem as layout
from decode.problem import LONG_AGO, NEVER, NO_OPERATION, NO_TEAM
from islands.model import rounding
from islands.model.arrays.history import History, LotKey, Past
from islands.model.arrays.setups import Setups
from islands.model.instance import Machine, Team, Tool
from islands.model.shop.eligibility import Eligibility

_KINDS = {"unit": layout.UNIT, "batch": layout.BATCH, "shared": layout.SHARED}
_LARGEST_CAPACITY = 2**31 - 1
_NO_FAMILY = -1, 0


Load = tuple[int, int, LotKey | None]
"""Until when, how much, and the lot that keeps it after that."""


class Resources:
    """`next_steps` has the first operation of each lot with history."""

    def __init__(
        self,
        eligibility: Eligibility,
        tools: Sequence[Tool],
        history: History,
        next_steps: Mapping[LotKey, int],
        setups: Setups,
        smallest_lot: int,
    ) -> None:
        self._eligibility, self._history, self._setups = eligibility, history, setups
        self._next_steps = next_steps
        self._teams = {name: index for index, name in enumerate(eligibility.teams)}
        self._windows: list[tuple[int, int, int]] = []
        self._running: list[tuple[int, int, int]] = []
        self._at_work: dict[str | None, list[Load]] = defaultdict(list)
        machines = [self._machine(machine, smallest_lot) for machine in eligibility.machines.values()]
        self.machines = np.array(machines, layout.MACHINE)
        teams = [*map(self._team, eligibility.teams.values()), *map(self._tool, tools)]
        self.teams = np.array(teams, layout.TEAM)
        self.windows = np.array(self._windows, layout.WINDOW)
        self.running = np.array(self._running, layout.RUNNING)

    def _machine(self, machine: Machine, smallest_lot: int) -> tuple[int, ...]:
        capacity, runs = min(machine.capacity or 0, _LARGEST_CAPACITY), self._history.runs(machine)
        # Where no two lots fit in a run, the moves for unit machines apply: they keep families together.
        kind = "unit" if machine.kind == "batch" and capacity < 2 * smallest_lot else machine.kind
        for run in runs:
            until = run.start + rounding.attended_time(machine, run.end - run.start)
            self._at_work[run.team].append((until, int(machine.people), None))
        lots = self._history.on_machine(machine)
        inside = [(past.end, past.portions, past.lot) for past in lots if kind == "shared" or past.lot]
        return (
            _KINDS[kind],
            capacity,
            *self._hours(self._eligibility.windows(machine.id), machine.pauses),
            *self._still_running(inside),
            int(machine.people),
            machine.pauses,
            NEVER if machine.attended is None else rounding.round_up(machine.attended),
            machine.holds,
            NO_TEAM if machine.setters is None else self._teams[machine.setters],
            *self._left_behind(machine, [] if kind == "shared" else runs),
        )

    def _team(self, team: Team) -> tuple[int, ...]:
        hours = self._hours(self._eligibility.windows(team.id), False)
        return team.size, *hours, *self._still_running(self._at_work[team.id])

    def _tool(self, tool: Tool) -> tuple[int, ...]:
        return tool.count, *self._hours([], False), *self._still_running(self._history.tools[tool.id])

    def _hours(self, windows: list[tuple[int, int]], pauses: bool) -> tuple[int, int, int]:
        # What has no usable window is no operation's option, so any window will do for it.
        usable, first = windows or [(0, NEVER)], len(self._windows)
        paused = accumulate(
            ((opens - closed) * pauses for (_, closed), (opens, _) in pairwise(usable)), initial=0
        )
        self._windows += [(*window, before) for window, before in zip(usable, paused, strict=True)]
        return first, len(self._windows) - 1, usable[-1][1]

    def _still_running(self, loads: Sequence[Load]) -> tuple[int, int]:
        first = len(self._running)
        self._running += [
            (end, amount, self._next_steps[lot] if lot else NO_OPERATION)
            for end, amount, lot in loads
            if amount and (lot or end > self._history.now)
        ]
        return first, len(self._running)

    def _left_behind(self, machine: Machine, runs: list[Past]) -> tuple[int, ...]:
        if not runs:
            return LONG_AGO, *_NO_FAMILY, *_NO_FAMILY
        lots = self._history.on_machine(machine) if machine.holds else runs
        last = max(lots, key=lambda past: (past.lot is not None, past.left, past.start))
        return max(past.left for past in lots), *self._family(machine, last), *self._family(machine, runs[-1])

    def _family(self, machine: Machine, run: Past) -> tuple[int, int]:
        return self._setups.family_number(run.family), self._setups.place(machine, run.family)[0]
