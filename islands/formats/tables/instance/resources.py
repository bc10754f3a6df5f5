"""Reads the machines and the teams, from their own tables or from where they are named."""

import re
from collections.abc import Mapping, Sequence
from functools import partial
from itertools import pairwise
from typing import Any

from islands.formats.tables import words
from islands.formats.tables.cells.clock import TableClock
from islands.formats.tables.cells.names import MARK, Names, loose, names_in, read_text
from islands.formats.tables.instance.centres import give_each_machine_a_row
from islands.formats.tables.instance.durations import duration_reader, read_count
from islands.formats.tables.instance.findings import some
from islands.formats.tables.instance.instance_table import InstanceTable, says_none
from islands.formats.tables.instance.settings import choice
from islands.formats.tables.instance.tidying import fill_down, warn_of_blanks
from islands.formats.tables.workbooks.sheet import Cell, CellError
from islands.model.instance import Machine, Team
from islands.model.validation.faults import shown

_KINDS: dict[str, Any] = words.meanings("kinds")
_ANSWERS = dict.fromkeys(words.LISTS["yes"], True) | dict.fromkeys(words.LISTS["no"], False)
_TOGETHER = re.compile(r"[+&]|\s(?:and|et|und|y)\s")
_LARGEST_CREW = 20
_MOST_LEVELS = 50


class Teams:
    """`ids` has the team of each row, and `rows` the first row of each team that has one."""

    def __init__(self, tables: Mapping[str, InstanceTable]) -> None:
        table = tables["teams"]
        self.teams: list[Team] = []
        self.rows: list[int] = []
        if _has_hours(table):
            fill_down(table, "team")
            _cut_into_levels(table)
        self.ids = table.values("team", read_text, "")
        if table:
            self._read(table)
        else:
            self._gather(
                [
                    (tables["machines"], "teams"),
                    (tables["operations"], "team"),
                    (tables["machines"], "setters"),
                ]
            )
        self.names = Names("team", (team.id for team in self.teams), table.findings.levels)

    @classmethod
    def known(cls, teams: Sequence[Team]) -> "Teams":
        """Of an instance that was read before."""
        self = cls.__new__(cls)
        self.teams, self.names = list(teams), Names("team", (team.id for team in teams))
        return self

    def _read(self, table: InstanceTable) -> None:
        """A rota has several rows for one team."""
        first: dict[str, Team] = {}
        has_hours = _has_hours(table)
        for row, size in enumerate(table.values("size", table.notation.whole_number, None)):
            name = self.ids[row]
            if name not in first or not has_hours:
                self.teams.append(first.setdefault(name, Team(name, size=1 if size is None else size)))
                self.rows.append(row)
        warn_of_blanks(table, {"size": "the team is one person"}, self.rows)

    def _gather(self, columns: list[tuple[InstanceTable, str]]) -> None:
        for table, column in columns:
            texts = {str(cell).strip() for cell in table.cells(column) if cell is not None}
            if texts and all(
                text.isdecimal() and len(text) < 3 and int(text) <= _LARGEST_CREW for text in texts
            ):
                mend = "list the teams in a table teams, and give a machine's number of people under people"
                table.leave_unread(
                    column, f"are its numbers names, or how many people are needed? Please {mend}"
                )
            elif texts and all(words.is_one_of(text, "yes") or words.is_one_of(text, "no") for text in texts):
                table.leave_unread(column, "it should name who does the work")
            elif joint := sorted(
                text for text in texts if _TOGETHER.search(text) or words.is_one_of(text, "all")
            ):
                message = f"{shown(joint[0])} is read as the name of one person"
                table.warn(
                    table.column_place(column),
                    f"{message}; list those who can do it with commas, or make them a team",
                )
        cells = (cell for table, column in columns for cell in table.cells(column) if not says_none(cell))
        self.teams = [Team(name) for name in names_in(cells, slash_parts=True)]

    def read_list(self, cell: Cell) -> tuple[str, ...]:
        return () if says_none(cell) and not self.names.matches(str(cell)) else self.names.read_list(cell)

    def read_setters(self, cell: Cell) -> str | None:
        """Of shifts that differ in size, the level with the longest hours."""
        if name := self.names.find(read_text(cell)):
            return name
        if len(names := self.read_list(cell)) > 1:
            raise CellError("one team sets a machine up; name one, or make these people a team")
        return next(iter(names), None)


def _has_hours(table: InstanceTable) -> bool:
    return any(map(table.has, ("days", "opens", "hours", *words.WEEKDAYS)))


def _cut_into_levels(table: InstanceTable) -> None:
    """Shifts of 3 and of 1 become a team of 1 that works both, and a team of 2 that works the first."""
    names, sizes = table.values("team", read_text, ""), list[int]()
    of_team: dict[str, list[int]] = {}
    for name, size in zip(names, table.values("size", table.notation.whole_number, None), strict=True):
        known = of_team.setdefault(name, [])
        sizes.append(size if size is not None else known[0] if known else 1)
        known.append(sizes[-1])
    levels = {name: sorted(set(each) - {0}) for name, each in of_team.items() if len(set(each)) > 1}
    if not levels:
        return
    if max(map(len, levels.values())) > _MOST_LEVELS:
        table.fault(
            0, "size", f"a team has over {_MOST_LEVELS} different sizes, which is the limit; use fewer"
        )
        table.findings.raise_any()
    for name, steps in levels.items():
        ids = table.findings.levels[name] = [name, *(f"{name}-{at}" for at in range(2, len(steps) + 1))]
        for taken in of_team.keys() & ids[1:]:
            fault = (
                f"the shifts of {shown(name)} differ in size, and need this name for a part of it; rename it"
            )
            table.fault(names.index(taken), "team", fault)
        table.findings.notes.append(f"the shifts of {shown(name)} hand over, as the teams {some(ids)}")
    rows: list[tuple[int, Cell, Cell]] = []
    for row, (name, size) in enumerate(zip(names, sizes, strict=True)):
        if name not in levels:
            rows.append((row, table.cells("team")[row], table.cells("size")[row]))
            continue
        parts = zip(table.findings.levels[name], pairwise([0, *levels[name]]), strict=True)
        rows += [(row, part, level - below) for part, (below, level) in parts if level <= size]
    table.keep_rows([row for row, _, _ in rows])
    table.replace("team", [name for _, name, _ in rows])
    table.replace("size", [size for _, _, size in rows])


def read_machines(tables: Mapping[str, InstanceTable], teams: Teams, clock: TableClock) -> list[Machine]:
    """Their `setups` are left for the setups to give."""
    table = tables["machines"]
    machines = (
        listed_machines(table, teams, clock)
        if table
        else [Machine(name) for name in names_in(tables["operations"].cells("machine"))]
    )
    by_id, names = (
        {machine.id: machine for machine in machines},
        Names("machine", (machine.id for machine in machines), table.findings.centres),
    )
    skills = tables["teams"].values("machines", partial(names.read_list, means_all=True), ())
    for team, able in zip(teams.ids, skills, strict=True):
        for machine in (by_id[name] for name in able if team not in by_id[name].teams):
            machine.teams = [*machine.teams, team]
    return machines


def listed_machines(table: InstanceTable, teams: Teams, clock: TableClock) -> list[Machine]:
    centres = give_each_machine_a_row(table)
    for column in () if teams.teams else ("people", "attended"):
        table.leave_unread(column, "no team is named, so say under teams who works each machine")
    answer = partial(choice, words=_ANSWERS, expected="yes or no")
    kind = partial(choice, words=_KINDS, expected="unit, batch or shared")
    if table.is_borrowed("kind") and not table.has("capacity"):
        table.leave_unread_unless("kind", kind)
    kinds = table.values("kind", kind, None)
    columns: dict[str, list[Any]] = {
        "capacity": table.values("capacity", partial(read_count, notation=table.notation), None),
        "mix": table.values("mix", answer, False),
        "pauses": table.values("pauses", answer, False),
        "holds": table.values("holds", answer, False),
        "setters": table.values("setters", teams.read_setters, None),
        "people": table.values("people", table.notation.number, 1),
        "centre": centres,
        "teams": [list(names) for names in table.values("teams", teams.read_list, ())],
    }
    for column, default in (("prep", 0), ("cleanup", 0), ("attended", None)):
        columns[column] = table.values(column, duration_reader(table, column, clock), default)
    machines = []
    for row, (name, typed_kind) in enumerate(
        zip(table.values("machine", read_text, ""), table.cells("kind"), strict=True)
    ):
        values = {key: column[row] for key, column in columns.items()}
        # A kind that is faulty must not make the capacity look wrong too.
        stand_in: Any = "batch" if typed_kind is not None and values["capacity"] is not None else "unit"
        machines.append(Machine(name, kinds[row] or stand_in, **values))
    return machines


def names_in_use(tables: Mapping[str, InstanceTable]) -> set[str]:
    """What the operations and the machines refer to, as `loose` gives it."""
    steps = tables["operations"]
    lists = {
        *steps.cells("machine"),
        *steps.cells("machine 2"),
        *steps.cells("team"),
        *tables["machines"].cells("teams"),
        *tables["machines"].cells("setters"),
    }
    cells = {*steps.cells("job"), *steps.cells("product"), *lists} - {None}
    return {loose(name.lstrip(MARK)) for name in (*map(str, cells), *names_in(lists))}
