"""A scenario's changes to the machines, the teams and the tools."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, TypeVar

from islands.formats.tables.cells.clock import TableClock
from islands.formats.tables.cells.names import Names, read_text
from islands.formats.tables.instance.instance_table import InstanceTable
from islands.formats.tables.instance.opening_spans import expand, read_hours
from islands.formats.tables.instance.resources import Teams, listed_machines
from islands.formats.tables.scenario.hours import days_of
from islands.model import limits, rounding
from islands.model.instance import Instance, Job, Machine, Operation, Team, Tool
from islands.model.shop.centres import centres
from islands.model.validation.faults import shown, suggestion

_MACHINE_KEYS = (
    "kind",
    "capacity",
    "mix",
    "pauses",
    "holds",
    "setters",
    "people",
    "teams",
    "prep",
    "cleanup",
    "attended",
)

Time = TypeVar("Time")


class ShopChanges:
    """`machine_rows` and `team_rows` have the ids that each row of those tables is about."""

    def __init__(self, base: Instance, tables: Mapping[str, InstanceTable], clock: TableClock) -> None:
        self._base, self._tables, self._clock = base, tables, clock
        self._machines = {each.id: replace(each) for each in base.machines}
        self._teams = {each.id: replace(each) for each in base.teams}
        self._models: dict[str, str] = {}  # of each new machine or team: the one whose work it can do
        self._gone, self._centres = set[str](), centres(base)
        self._new: dict[str, tuple[InstanceTable, int]] = {}
        self._note_centres()
        self.team_rows = self._change_teams(tables["teams"])
        self.machine_rows = self._change_machines(tables["machines"])
        self._note_centres()
        self._give_skills(tables["teams"])
        machines, teams = list(self._machines.values()), list(self._teams.values())
        self.instance = replace(base, machines=machines, teams=teams, tools=self._tools(tables["tools"]))

    def _note_centres(self) -> None:
        groups = self._tables["machines"].findings.centres
        groups.clear()
        for name in self._machines:
            like = self._models.get(name, name)
            if (centre := self._centres.get(like, name)) != like:
                groups.setdefault(centre, []).append(name)

    def _change_teams(self, table: InstanceTable) -> list[list[str]]:
        names, rows = Names("team", self._teams), []
        texts, sizes = (
            table.values("team", read_text, ""),
            table.values("size", table.notation.whole_number, None),
        )
        for row, (text, size, hours) in enumerate(
            zip(texts, sizes, read_hours(table, self._clock), strict=True)
        ):
            team = self._teams.get(next(iter(names.matches(text)), text))
            spans = [
                span for span, _ in expand(hours.open or [], self._clock, days_of(self._base, self._clock))
            ]
            if team is None:
                team = self._teams[text] = Team(text, size=1 if size is None else size)
                self._new[text] = table, row
            elif size is not None and _is_relative(table, row, "size"):
                team.size += size
            elif size not in (None, team.size) and spans and not _overlap(spans, team.windows):
                # A shift of another size is a team of its own, with the same skills.
                name = _free_name(team.id, {*self._teams, *self._machines})
                self._models[name], team = team.id, replace(team, id=name, size=size or 0, windows=None)
                self._teams[name] = team
            elif size is not None and f"{team.id}-2" in names and f"{team.id}-2" not in texts:
                mend = f"write +1 for one more on all of them, or give {shown(f'{team.id}-2')} a row too"
                table.fault(row, "size", f"the shifts of {shown(team.id)} differ in size; {mend}")
            elif size is not None:
                team.size = size
            rows.append([team.id])
        for name, model in self._models.items():
            for machine in (each for each in self._machines.values() if model in each.teams):
                machine.teams = [*machine.teams, name]
        for team in [team for team in self._teams.values() if team.size == 0]:
            self._remove_team(team)
        return [[name for name in row if name in self._teams] for row in rows]

    def _remove_team(self, team: Team) -> None:
        """It stays, as the history may name it, but is away for good."""
        team.size, team.down = 1, [*team.down, (rounding.round_up(self._base.now), limits.MAX_TIME)]

    def _give_skills(self, table: InstanceTable) -> None:
        names = Names("machine", self._machines, table.findings.centres)
        skills = table.values("machines", lambda cell: names.read_list(cell, means_all=True), ())
        for teams, able in zip(self.team_rows, skills, strict=True):
            for machine in map(self._machines.__getitem__, able):
                machine.teams = list(dict.fromkeys([*machine.teams, *teams]))

    def _change_machines(self, table: InstanceTable) -> list[list[str]]:
        for column in ("efficiency", "rate"):
            table.leave_unread(column, "give the steps' new times in a table of operations")
        names = Names("machine or centre", self._machines, dict(table.findings.centres))
        counts = table.values("count", table.notation.whole_number, None)
        relative = [_is_relative(table, row, "count") for row in range(len(table))]
        alike = table.values("centre", names.read_list, ())
        for column in ("count", "centre"):
            table.replace(column, [None] * len(table))
        rows, setups = [], table.values("setups", read_text, None)
        for row, stated in enumerate(
            listed_machines(table, Teams.known(list(self._teams.values())), self._clock)
        ):
            if names.matches(stated.id):
                ids = list(table.value(row, "machine", names.read_list) or ())
            else:
                ids = [self._add_machine(stated, alike[row] or _group_of(stated.id, names))]
                self._new[stated.id] = table, row
            count = counts[row]
            if count is not None and ids:
                ids = self._resize(ids, count + len(ids) * relative[row], table, row)
            keys = [key for key in _MACHINE_KEYS if table.cells(key)[row] is not None]
            for machine in map(self._machines.__getitem__, ids):
                for key in keys:
                    setattr(machine, key, getattr(stated, key))
                machine.setups = setups[row] or machine.setups
            rows.append(ids)
        return [[name for name in row if name in self._machines] for row in rows]

    def _add_machine(self, stated: Machine, like: Sequence[str]) -> str:
        model = next((name for name in like if name in self._machines), None)
        self._machines[stated.id] = replace(self._machines[model], id=stated.id) if model else stated
        if model:
            self._models[stated.id] = self._models.get(model, model)
            # It shares the holidays, but not that machine's own stops.
            stops = (set(map(tuple, each.down)) for each in self._base.machines)
            self._machines[stated.id].down = sorted((start, end) for start, end in set.intersection(*stops))
        return stated.id

    def _resize(self, ids: list[str], count: int, table: InstanceTable, row: int) -> list[str]:
        if not 0 <= count <= limits.MAX_MACHINES - len(self._machines):
            table.fault(
                row,
                "count",
                f"that makes {count:,} machines; give 0 or more, within {limits.MAX_MACHINES:,} in all",
            )
            return ids
        used, now = {row.machine for row in self._base.fixed}, rounding.round_up(self._base.now)
        for name in (name for name in ids[count:] if name in self._machines):
            if name in used:
                self._machines[name].down = [*self._machines[name].down, (now, limits.MAX_TIME)]
            else:
                self._gone.add(self._machines.pop(name).id)
        while len(ids) < count:
            name = _free_name(re.sub(r"-[0-9]+$", "", ids[0]), {*self._machines, *self._teams, *self._gone})
            ids.append(self._add_machine(Machine(name), ids))
        return ids[:count]

    def _with_copies(self, step: Operation) -> Operation:
        def extended(times: Mapping[str, Time]) -> dict[str, Time]:
            copies = {name: times[model] for name, model in self._models.items() if model in times}
            return {name: time for name, time in {**times, **copies}.items() if name not in self._gone}

        times = extended(step.times)
        return replace(
            step,
            times={
                name: extended(each) if isinstance(each, Mapping) else each for name, each in times.items()
            },
        )

    def _tools(self, table: InstanceTable) -> list[Tool]:
        tools = {tool.id: tool for tool in self._base.tools}
        names, counts = Names("tool", tools), table.values("count", table.notation.whole_number, 1)
        for row, text in enumerate(table.values("tool", read_text, "")):
            name = next(iter(names.matches(text)), text)
            had = tools[name].count if name in tools and _is_relative(table, row, "count") else 0
            if name not in tools:
                self._new[name] = table, row
            tools[name] = Tool(name, count=had + counts[row])
        return list(tools.values())

    def with_copies(self, job: Job) -> Job:
        """Its steps can be done on the copies of their machines and by those of their teams."""
        if not (self._models or self._gone):
            return job
        return replace(job, operations=list(map(self._with_copies, job.operations)))

    def refuse_idle(self, instance: Instance) -> None:
        """A name that is new and unused is more likely mistyped."""
        used = {name for each in instance.machines for name in (*each.teams, each.setters)}
        for step in (step for job in instance.jobs for step in job.operations) if self._new else ():
            used.update(
                step.times, step.needs, *(each for each in step.times.values() if isinstance(each, Mapping))
            )
        mends = {
            "machines": "name a machine or a centre like it under centre",
            "teams": "list what it can work under machines",
            "tools": "name it under a step's needs",
        }
        known = [
            each.id for listed in (self._base.machines, self._base.teams, self._base.tools) for each in listed
        ]
        for name, (table, row) in self._new.items():
            if name not in used and name not in self._gone:
                mend = suggestion(name, [*known, *table.findings.centres], mends[table.layout.name])
                table.fault(
                    row, table.layout.columns[0], f"{shown(name)} is new, and no step can use it; {mend}"
                )


def _is_relative(table: InstanceTable, row: int, column: str) -> bool:
    """`+1` or `-1`."""
    return str(table.cells(column)[row]).strip().lstrip("'").startswith(("+", "-"))


def _overlap(spans: Sequence[tuple[Any, Any]], windows: Sequence[tuple[Any, Any]] | None) -> bool:
    return windows is None or any(a < d and c < b for a, b in spans[:14] for c, d in windows)


def _free_name(stem: str, taken: set[str]) -> str:
    return next(name for number in range(2, len(taken) + 3) if (name := f"{stem}-{number}") not in taken)


def _group_of(name: str, names: Names) -> Sequence[str]:
    """`mill-3` is like the centre `mill`, or like `mill-2`."""
    match = re.fullmatch(r"(.*?)([ _-]?)([0-9]{1,6})", name)
    if match is None:
        return ()
    stem, mark, digits = match.groups()
    before = f"{stem}{mark}{int(digits) - 1:0{len(digits)}}"
    return next((names.read_list(each) for each in (stem, before) if len(names.matches(each)) == 1), ())
