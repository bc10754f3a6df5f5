"""Traces a value of an instance back to the cell that it was read from."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from islands.formats.tables.instance.calendars import Calendars
from islands.formats.tables.instance.instance_table import InstanceTable
from islands.formats.tables.instance.setups import Setups
from islands.formats.tables.instance.work import Work
from islands.model.instance import Machine, Team
from islands.model.validation.faults import Place, json_path, shown


@dataclass(frozen=True)
class Places:
    """`_resources` has the machines and the teams, under the names of their tables."""

    _tables: Mapping[str, InstanceTable]
    _work: Work
    _setups: Setups
    _calendars: Calendars
    _resources: Mapping[str, Sequence[Machine | Team]]
    _team_rows: Sequence[int]
    _setting_rows: Mapping[str, int]

    def locate(self, place: Place) -> str:
        tables, work = self._tables, self._work
        match place:
            case ("jobs", int(job), "operations", int(step), *inner):
                return self._step_place(job, step, [str(part) for part in inner])
            case ("jobs", int(job), *inner):
                column = "job" if inner in (["id"], ["operations"]) else str(inner[0]) if inner else None
                has_recipe = inner == ["operations"] and work.orders[job].product is not None
                is_by_product = has_recipe or (column == "job" and "job" not in work.table.columns)
                return work.table.place(work.orders[job].rows[0], "product" if is_by_product else column)
            case ("machines" | "teams" as name, int(index), *inner):
                return self._resource_place(name, index, inner)
            case ("tools", int(row), *inner) if row < len(tables["tools"]):
                return tables["tools"].place(row, "count" if inner == ["count"] else "tool")
            case ("tools", *_):
                return tables["tools" if tables["tools"] else "operations"].label
            case ("jobs",):
                return work.table.label
            case ("machines" | "teams" as name,):
                return tables[name].label if tables[name].columns else tables["operations"].label
            case ("setups", *inner) if tuple(inner) in self._setups.sources:
                table, row = self._setups.sources[tuple(inner)]
                return table.place(row, "time" if inner[1:] else "table")
            case ("fixed", int(row), *inner) if row < len(tables["fixed"]):
                return tables["fixed"].place(row, str(inner[0]) if inner else None)
        row_of_setting = self._setting_rows.get(str(place[0]))
        return (
            json_path(place) if row_of_setting is None else tables["settings"].place(row_of_setting, "value")
        )

    def _step_place(self, job: int, step: int, inner: list[str]) -> str:
        work, table = self._work, self._tables["operations"]
        rows = list(work.routes[job].values())[step]
        if len(inner) > 1 and inner[0] == "times":
            return table.place(next(row for row in rows if inner[1] in work.operations.machines[row]), "time")
        if inner[:1] == ["after"] and all(table.cells("after")[row] is None for row in rows):
            return work.table.place(work.orders[job].rows[0], "after")
        if inner[:1] == ["needs"]:
            return table.place(next(row for row in rows if table.cells("needs")[row] is not None), "needs")
        return table.place(rows[0], inner[0] if inner and inner[0] != "times" else "machine")

    def _resource_place(self, name: str, index: int, inner: list[str | int]) -> str:
        table = self._tables[name]
        resource = (self._resources[name])[index]
        if inner and inner[0] in ("windows", "down"):
            sources = self._calendars.applied(resource.id, str(inner[0]))
            if inner[1:] and int(inner[1]) < len(sources):
                source = sources[int(inner[1])][1]
                return source.table.place(
                    source.row, "to" if source.table.layout.name == "down" else "closes"
                )
        if not table:
            return f"{self._tables['operations'].label} ({name[:-1]} {shown(resource.id)})"
        column = table.layout.columns[0] if inner == ["id"] else str(inner[0]) if inner else None
        return table.place(index if name == "machines" else self._team_rows[index], column)
